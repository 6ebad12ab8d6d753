import type { Lease, Room, SummaryRequest } from '@tenuto/agents'
import { readSlash, sumUsage, type Usage } from '@tenuto/contracts'
import type { Core } from '../../store/core.ts'
import { saveSession } from '../agent-sessions.ts'
import type { Turn } from '../agent-turn.ts'
import type { TurnHookEvents } from '../turn-hook-events.ts'
import SUMMARISE from './summarise.md?raw'
import { openContext } from './turn-context.ts'

/** What agents call their own command. */
const OWN_NAMES = ['compact', 'compress']
/** In tokens. An agent does not say how large its window is, and this fits any that can code. */
const LONGEST_SOURCE = 24_000
/** With this much room for each token of a hand-off, the summaries come to its half. */
const ROOM_PER_TOKEN = 1.6
const WORDS_PER_TOKEN = 0.5

interface Compaction {
  turn: Turn
  cwd: string
  hooks: TurnHookEvents
  /** A session that knows nothing, in place of the chat's. */
  newSession(): Promise<Lease>
}

/** A space before the slash makes it plain text. */
export function asksToCompact(text: string): boolean {
  return !text.startsWith(' ') && readSlash(text)?.name === 'compact'
}

/** A `/compact` as the agent's own command, or null if it has none. */
export async function ownCompaction(lease: Lease, text: string): Promise<string | null> {
  for (const name of OWN_NAMES) {
    const command = `/${name} ${readSlash(text)?.rest}`.trimEnd()
    if (await lease.isCommand(command)) return command
  }
  return null
}

/** `/compact` for an agent that cannot: the chat is summarised, and the agent gets a new session, which is told of it next. */
export async function compactSession(
  deps: Pick<Core, 'sql' | 'config' | 'settings' | 'withRetry'>,
  compaction: Compaction,
): Promise<void> {
  const { turn, cwd, hooks, newSession } = compaction
  const { task, signal, stream } = turn
  const context = await openContext(deps, turn, null, hooks)
  const comfortable = deps.config.turns.handoff_tokens * ROOM_PER_TOKEN
  const summarise = summariser(compaction)
  await context.compact({ comfortable, most: Infinity, longestSource: LONGEST_SOURCE, summarise, signal })
  const lease = await newSession()
  await stream.commit(saveSession(task, cwd, lease, 0)).finally(lease.release)
  turn.origin = 'new'
  const text = `${task.agent} goes on in a new session, which is given the chat in short with the next message.`
  stream.emit({ type: 'notice', level: 'info', code: 'session_renewed', text })
}

/** The agent writes each summary, so that the chat goes to no other provider. Its own session may be too full to. */
function summariser({ turn, newSession }: Compaction): Room['summarise'] {
  const { task, signal, stream } = turn
  const focus = readSlash(turn.text)?.rest
  let total: Usage = {}
  let previous: Promise<unknown> = Promise.resolve()

  async function write({ source, tokens }: SummaryRequest): Promise<string> {
    const length = `Use at most ${Math.floor(tokens * WORDS_PER_TOKEN)} words.`
    const before = total
    const lease = await newSession()
    let summary = ''
    const answered = lease.prompt({
      preamble: null,
      text: [SUMMARISE.trim(), source, focus && `The user adds: ${focus}`, length].filter(Boolean).join('\n\n'),
      attachments: [],
      model: task.model,
      mode: null,
      signal,
      emit: (event) => {
        if (event.type === 'delta') summary += event.text
        if (event.type !== 'usage') return
        total = sumUsage([before, event])
        stream.emit({ type: 'usage', ...total })
      },
      ask: async ({ options }) => ({ optionId: options.find(({ kind }) => kind === 'reject_once')?.id ?? null }),
    })
    await answered.finally(lease.release)
    signal.throwIfAborted()
    return summary
  }

  // A chat has one session of an agent at a time.
  return (request) => {
    const written = previous.then(() => write(request))
    previous = Promise.allSettled([written])
    return written
  }
}
