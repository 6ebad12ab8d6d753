import type * as acp from '@agentclientprotocol/sdk'
import {
  type ErrorCode,
  isLimitNotice,
  type Message,
  type PlanEntry,
  type Run,
  type RunStep,
  stepTitle,
  type Task,
  TenutoError,
} from '@tenuto/contracts'
import { followRun } from '../flows/progress.ts'
import { shortId } from '../terminal/words.ts'
import { explainWait, followTurn } from '../turns/follow.ts'
import { planUpdate, type ReplyRelay } from './reply-relay.ts'
import { Requests } from './requests.ts'
import { literal, type Thread } from './thread.ts'

/** Shows a task in the editor until it ends. Throws if it failed or was interrupted. */
export async function watchTurn(
  thread: Thread,
  taskId: string,
  relay: ReplyRelay,
  cancelled: AbortSignal,
): Promise<acp.StopReason> {
  const { api, connection, chatId } = thread
  const requests = new Requests(thread)
  const stop = (): void => thread.inBackground(api.cancelTask({ id: taskId }))
  const stopExplaining = explainWait(api, { chatId, taskId }, (reason) => thread.remark(reason))
  const show = (reply: Message): void => {
    stopExplaining()
    relay.show(reply)
    requests.update(reply)
  }
  if (cancelled.aborted) stop()
  cancelled.addEventListener('abort', stop)
  try {
    const reply = await followTurn(connection, { chatId, taskId }, show, thread.left)
    if (thread.left.aborted) return 'cancelled'
    if (reply) show(reply)
    await relay.sent
    return cancelled.aborted ? 'cancelled' : stopReason(reply ?? { ...(await api.getTask({ id: taskId })), parts: [] })
  } finally {
    cancelled.removeEventListener('abort', stop)
    stopExplaining()
    requests.withdraw()
  }
}

function stopReason({ state, error, parts }: Pick<Message, 'state' | 'parts'> & Pick<Task, 'error'>): acp.StopReason {
  if (state === 'cancelled') return 'cancelled'
  if (state !== 'completed') {
    throw new TenutoError((error?.code ?? 'internal') as ErrorCode, error?.message ?? `The turn was ${state}.`)
  }
  const has = (code: string): boolean => parts.some((part) => part.type === 'notice' && part.code === code)
  if (has('refusal')) return 'refusal'
  if (has('context_full')) return 'max_tokens'
  const limit = parts.findLast(isLimitNotice)
  return !limit ? 'end_turn' : limit.code === 'max_tokens' ? 'max_tokens' : 'max_turn_requests'
}

/** Shows a run until it ends. Its steps are the editor's plan, and its report is the answer. */
export async function showRun(thread: Thread, id: string, cancelled: AbortSignal): Promise<void> {
  const { api } = thread
  let run = await api.getRun({ id })
  const show = (next: Run): void => {
    run = next
    thread.send(planUpdate(next.steps.filter(({ status }) => status !== 'skipped').map(entryOf)))
  }
  const stop = (): void => thread.inBackground(api.cancelRun({ id }))
  if (!run.os_enforced)
    thread.remark('Not OS-enforced: this run is read-only because its agent is given no tool that writes.')
  show(run)
  if (cancelled.aborted) stop()
  cancelled.addEventListener('abort', stop)
  await followRun(thread.connection, run, show, thread.left).finally(() => cancelled.removeEventListener('abort', stop))
  if (run.report) thread.remark(run.report.trimEnd())
  if (run.status !== 'failed') return
  const advice = `\`tenuto flow retry ${shortId(id)}\` goes on from the steps that completed.`
  thread.remark(`${literal(run.error?.message ?? 'The run failed.')} ${advice}`)
}

/** A plan has no word for a step that ended badly, so its text says so. */
function entryOf(step: RunStep): PlanEntry {
  const [label, status] = [stepTitle(step), step.status]
  if (status === 'waiting') return { text: `${label} (waits for \`tenuto flow approve\`)`, status: 'in_progress' }
  if (status === 'running') return { text: label, status: 'in_progress' }
  if (status === 'pending' || status === 'completed') return { text: label, status }
  return { text: `${label} (${status})`, status: 'pending' }
}
