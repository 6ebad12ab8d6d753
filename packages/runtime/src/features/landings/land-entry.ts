import {
  type CheckResult,
  errorStatuses,
  hasCode,
  LANDING_WORDS,
  type LandingEntry,
  TenutoError,
} from '@tenuto/contracts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import type { Kernel } from '../feature.ts'
import { endEntry, type LandingOptions, type Outcome } from './landing-rows.ts'

/** How often an entry is checked again, because the checkout changed while its checks ran. */
const MOST_TRIES = 5

interface Turn {
  id: string
  options: LandingOptions
  entry: LandingEntry
  signal: AbortSignal
}

/** Applies one chat if its merge with the checkout passes the checks, and records what became of it. */
export async function landEntry(kernel: Kernel, turn: Turn): Promise<void> {
  const outcome = await tryToLand(kernel, turn).catch((error: unknown) => {
    turn.signal.throwIfAborted()
    return outcomeOf(error)
  })
  if (!outcome) return
  const { chat_id } = turn.entry
  const cause = outcome.status === 'checks_failed' ? 'The checks failed on the merged result.' : outcome.output
  const text = `Not landed (${LANDING_WORDS[outcome.status]}); the changes stay staged. ${cause}`
  const notice = systemMessage(chat_id, { level: 'warning', code: 'not_landed', text, refs: { landing_id: turn.id } })
  await kernel.log.write(chat_id, together(notice, entryWrite(turn, outcome)))
}

/** Null once it has landed, which is recorded in the same commit as its apply. */
async function tryToLand({ changes, scratch }: Kernel, turn: Turn): Promise<Outcome | null> {
  const { entry, options, signal } = turn
  const { chat_id, revision } = entry
  for (let tries = 1; ; tries++) {
    signal.throwIfAborted()
    const { project, commit, origin, checkoutTree } = await changes.applies.rehearse(chat_id, { revision, ...options })
    const results = await scratch.check({ project, commit, origin, user: chat_id, signal })
    const failed = results.filter(({ exit_code }) => exit_code !== 0)
    if (failed.length > 0) return { status: 'checks_failed', output: failed.map(describe).join('\n\n') }
    signal.throwIfAborted()
    try {
      const alongside = (apply_id: string): ChatWrite => entryWrite(turn, { status: 'landed', apply_id })
      await changes.applies.apply(chat_id, { revision, ...options }, { checkoutTree, alongside })
      return null
    } catch (error) {
      if (!hasCode(error, 'stale_revision') || !error.details.checkout_moved || tries === MOST_TRIES) throw error
    }
  }
}

/** Throws what is worth another pass. */
function outcomeOf(error: unknown): Outcome {
  if (!(error instanceof TenutoError) || errorStatuses[error.code] === 503) throw error
  const output = error.message
  if (hasCode(error, 'stale_revision', 'no_changes', 'turn_running')) return { status: 'stale', output }
  const { code, details }: TenutoError = error
  if (code !== 'conflict') return { status: 'refused', output }
  const paths = details.in_edits && Array.isArray(details.paths) ? details.paths.map(String) : []
  return { status: 'conflict', output, paths }
}

function entryWrite({ id, entry }: Turn, outcome: Outcome): ChatWrite {
  return { statements: (sql) => [endEntry(sql, id, entry.chat_id, outcome)] }
}

function describe({ command, exit_code, output }: CheckResult): string {
  return `$ ${command}\n${output.trimEnd()}\n[${exit_code === null ? 'did not finish' : `exit code ${exit_code}`}]`
}
