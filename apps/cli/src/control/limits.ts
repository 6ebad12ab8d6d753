import { type AgentQuota, type Continuation, type Message, quotaLeft, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { connectToChat } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success } from '../terminal/output.ts'
import { fields, table } from '../terminal/table.ts'
import { ago } from '../terminal/words.ts'
import { lastTurn, watchNext } from './last-turn.ts'

export async function continueTurn(
  invocation: Invocation,
  typed: string | undefined,
  options: Continuation,
): Promise<void> {
  const last = await lastTurn(invocation, typed)
  const { agent, model } = options
  const at = options.at === undefined ? undefined : timeOf(options.at, last.reply)
  const { task_id } = await last.connection.api.continueTask({ id: last.taskId, agent, model, at })
  if (at) report(invocation, { task_id, at }, () => success(`It goes on at ${new Date(at).toLocaleString()}.`))
  else await watchNext(invocation, last, task_id)
}

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const row = (quota: AgentQuota): string[] => {
    const resets = quota.resets_at ? new Date(quota.resets_at).toLocaleString() : ''
    return [quota.agent, quota.name, quotaLeft(quota), resets, ago(quota.reported_at)]
  }
  report(invocation, await everyItem(api.listQuotas), (quotas) =>
    quotas.length === 0
      ? 'No agent has said what is left of its subscription.'
      : table(quotas.map(row), { head: ['Agent', 'Allowance', 'Left', 'Resets', 'Reported'] }),
  )
}

export async function set(
  invocation: Invocation,
  typed: string,
  options: { fallback?: string; resume?: string },
): Promise<void> {
  const { fallback, resume } = options
  const { api, id } = await connectToChat(invocation, typed)
  const names = fallback === 'none' ? [] : fallback?.split(',').flatMap((name) => name.trim() || [])
  const chat = await api.updateChat({
    id,
    fallback_agents: fallback === 'default' ? null : names,
    resume_at_reset: resume === 'default' ? null : resume === undefined ? undefined : resume === 'yes',
  })
  const usual = 'as the settings say'
  report(invocation, chat, ({ fallback_agents: agents, resume_at_reset: resumes }) =>
    fields({
      'Falls back on': agents ? agents.join(', ') || 'nobody' : usual,
      'Goes on at the reset': resumes === null ? usual : resumes ? 'yes' : 'no',
    }),
  )
}

function timeOf(typed: string, { error }: Message): string {
  if (typed === 'reset' && error?.resets_at) return error.resets_at
  if (typed === 'reset')
    throw new TenutoError('invalid_state', 'The last turn names no end of a limit. Give --at a time.')
  const time = /^\d{4}-\d\d-\d\d[T ]\d\d?:\d\d/.test(typed) ? Date.parse(typed) : Number.NaN
  if (Number.isNaN(time)) throw new UsageError('--at takes "reset", or a date and time such as "2031-05-04 15:00".')
  return new Date(time).toISOString()
}
