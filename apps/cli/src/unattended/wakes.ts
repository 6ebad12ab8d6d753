import {
  describeWakeRules,
  type HeartbeatInfo,
  inZone,
  localTimeZone,
  type SessionHealth,
  WAKE_REASONS,
  type WakeDecision,
} from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { findChat, latestChat } from '../lookup/chat.ts'
import { color, report, success } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { ago, dotted, shortId } from '../terminal/words.ts'

export async function status(invocation: Invocation, chat: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  if (chat !== undefined) {
    const { id } = await findChat(api, chat)
    return report(invocation, await api.getSessionHealth({ id }), (health) => healthTable([health]))
  }
  report(invocation, await api.getWakeStatus({}), ({ heartbeats, sessions }) => {
    if (heartbeats.length === 0) return `No agent is woken. Write ${invocation.home}/agents/AGENT/HEARTBEAT.md for one.`
    return [
      ...heartbeats.map(describeHeartbeat),
      '',
      sessions.length > 0 ? healthTable(sessions) : 'No recent sessions.',
    ].join('\n')
  })
}

export async function now(invocation: Invocation, chat = invocation.chatId): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await (chat === undefined ? latestChat(api, invocation) : findChat(api, chat))
  const decision = await api.wakeChat({ id })
  if (decision.outcome !== 'sent' && decision.outcome !== 'coalesced') process.exitCode = 1
  report(invocation, decision, (shown) =>
    shown.outcome === 'sent' ? success(`Woke ${shown.agent} in ${shortId(id)}.`) : `Not sent: ${whyOf(shown)}.`,
  )
}

export async function log(invocation: Invocation, chat: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const chat_id = chat === undefined ? undefined : (await findChat(api, chat)).id
  report(invocation, await api.listWakes({ chat_id, limit: 50 }), ({ items }) => {
    const rows = items.map((each) => [
      ago(each.decided_at),
      shortId(each.chat_id),
      each.agent ?? '',
      each.outcome,
      whyOf(each),
    ])
    return rows.length > 0
      ? table(rows, { head: ['WHEN', 'CHAT', 'AGENT', 'OUTCOME', 'WHY'], elastic: 4 })
      : 'No wakes yet.'
  })
}

function whyOf({ reason, detail }: WakeDecision): string {
  return dotted(WAKE_REASONS[reason], detail)
}

function healthTable(sessions: SessionHealth[]): string {
  const rows = sessions.map(({ chat_id, title, agent, state, last_active_at, next_wake_at, ineligible }) => [
    shortId(chat_id),
    agent ?? '',
    state ?? '',
    last_active_at ? ago(last_active_at) : '',
    next_wake_at ? inZone(next_wake_at, localTimeZone()) : '',
    ineligible ? `no: ${WAKE_REASONS[ineligible]}` : 'yes',
    title,
  ])
  return table(rows, { head: ['CHAT', 'AGENT', 'STATE', 'ACTIVE', 'NEXT WAKE', 'ELIGIBLE', 'TITLE'], elastic: 6 })
}

export async function validate(invocation: Invocation, file: string): Promise<void> {
  const { validateHeartbeat } = await import('@tenuto/server')
  const heartbeat = validateHeartbeat(typedPath(file), invocation.home)
  if (heartbeat.problem) process.exitCode = 1
  report(invocation, heartbeat, describeHeartbeat)
}

export function describeHeartbeat(heartbeat: HeartbeatInfo): string {
  const { file, problem, enabled, notices } = heartbeat
  if (problem) return `${color.red('✗')} ${file}: ${problem}`
  const rules = enabled ? describeWakeRules(heartbeat) : 'off'
  return [success(`${file}: ${rules}`), ...notices.map((text) => color.yellow(`  ${text}`))].join('\n')
}
