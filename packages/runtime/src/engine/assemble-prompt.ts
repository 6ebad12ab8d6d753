import type { Prompt } from '@tenuto/agents'
import { senderOf } from '@tenuto/contracts'
import { readAttachment } from '../store/attachments.ts'
import { together } from '../store/chat-log.ts'
import { saveSession } from './agent-sessions.ts'
import type { AgentTurnDependencies, LeasedTurn } from './agent-turn.ts'
import START_FOLDER from './context/start-folder.md?raw'
import { fromLine } from './context/view.ts'
import { readHandoff } from './handoff.ts'
import PLANNING from './plan/planning.md?raw'
import STEERED from './queue/steered.md?raw'

export interface Assembled extends Pick<Prompt, 'system' | 'preamble' | 'text' | 'attachments'> {
  /** False if something that the agent is due to be told has to wait for its next turn. */
  isWhole: boolean
}

/** The message, after the agent's role, its memory and what it missed. A slash command of the agent's goes alone. */
export async function assemblePrompt(
  deps: AgentTurnDependencies,
  leased: LeasedTurn,
  message: string,
): Promise<Assembled> {
  const { sql, config, withRetry } = deps
  const { turn, hooks, lease, seenSeq } = leased
  const { task } = turn
  const isCommand = await lease.isCommand(message)
  const isNewSession = seenSeq === 0
  const brief = async (): Promise<string | null> => {
    const read = (): Promise<string | null> => readHandoff(sql, task, seenSeq, config.turns.handoff_tokens)
    const mayBeCutOff = lease.origin !== 'warm' || ['tenuto', 'limit'].includes(task.actor.origin)
    const knowsAll = !isNewSession && !mayBeCutOff && !turn.session?.has_missed && deps.log.isLatest(turn.chat)
    const missed = lease.readsHistory || knowsAll ? null : await withRetry(read)
    await recordSession(leased, isCommand ? null : missed)
    return missed
  }
  const [additions, handoff] = await Promise.all([
    deps.preamble.gather({ ...turn, nativeId: lease.nativeId, isNewSession, storesPreamble: lease.readsHistory }),
    brief(),
  ])
  // The built-in agent has its definition's prompt among its instructions.
  const role = isNewSession && !lease.readsHistory ? lease.profile?.prompt : null
  const place = leased.folder && placeNote(leased.cwd, leased.folder)
  const sender = lease.readsHistory || turn.chat.hidden ? null : senderOf(task.actor.origin)
  const steer = task.delivery === 'steer' && !isCommand && STEERED.trim()
  const system = [lease.readsHistory && place, task.system_prompt, turn.isPlanning && PLANNING.trim()]
    .filter(Boolean)
    .join('\n\n')
  const due =
    [
      role,
      isNewSession && !lease.readsHistory && place,
      ...additions.map(({ text }) => text),
      handoff,
      steer,
      sender && fromLine(sender),
    ]
      .filter(Boolean)
      .join('\n\n') || null
  const { preamble, text } = await hooks.patchPrompt({ preamble: isCommand ? null : due, text: message })
  turn.additions = additions
  const attachments = await Promise.all(turn.attachmentIds.map((id) => withRetry(() => readAttachment(sql, id))))
  return { system: isCommand ? null : system, preamble, text, attachments, isWhole: !isCommand || due === null }
}

function placeNote(top: string, folder: string): string {
  return START_FOLDER.trim().replace(/\{\{(folder|top)\}\}/g, (_, name) => (name === 'top' ? top : folder))
}

/** Records the session and its hand-off. A warm session that missed nothing costs no write. */
async function recordSession({ turn, cwd, lease, seenSeq }: LeasedTurn, handoff: string | null): Promise<void> {
  const { task, session, stream } = turn
  const moved = lease.origin === 'new' && !lease.readsHistory && session?.access === task.access
  const origin = moved ? 'lost' : lease.origin
  turn.origin = origin
  if (origin === 'lost') {
    const text = `${task.agent} could not resume its earlier session, so it starts a new one and is given the chat so far.`
    stream.emit({ type: 'notice', level: 'warning', code: 'session_lost', text })
  }
  if (origin === 'warm' && handoff === null && lease.nativeId === session?.native_id) return
  await stream.commit(
    together(saveSession(task, cwd, lease, seenSeq), {
      statements: (sql) => [
        sql`update tasks set handoff = ${handoff}, session_origin = ${origin} where id = ${task.id}`,
      ],
    }),
  )
}
