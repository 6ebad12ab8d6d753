import { CHECKS_WORDS, checksWarning, messageOf, TenutoError } from '@tenuto/contracts'
import { failedCheck } from '../../base/ensure.ts'
import { isOutage } from '../../base/retry.ts'
import { systemMessage } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import type { Notifications } from '../notifications/notifications.ts'
import { isRoundDue, sendFailures } from './fixes.ts'
import { type CheckRun, NOT_CHECKED } from './run-row.ts'

export interface FollowUpDependencies extends Pick<Kernel, 'sql' | 'log' | 'tasks'> {
  notifications: Notifications
}

/**
 * Sends an ended run's failure back to the agent if a round is due, and else tells the user. False while that must wait
 * for the turn's review, whose rejection takes the place of a round.
 */
export async function followUp(deps: FollowUpDependencies, run: CheckRun): Promise<boolean> {
  const { sql } = deps
  if (run.task_id === null || run.fix_task_id !== null || run.status === 'stopped') return true
  const task = await loadTask(sql, run.task_id)
  if (run.status === 'failed' && task.state === 'completed' && task.kind !== 'command') {
    const [{ due, in_review }] = await sql<[{ due: boolean; in_review: boolean }]>`
      select ${isRoundDue(sql, run, task)} as due,
        exists (select from reviews where task_id = ${task.id} and outcome is null) as in_review`
    if (due && in_review) return false
    if (due && (await sendRound(deps, run, task))) return true
  }
  await notify(deps, run, task)
  return true
}

async function sendRound(deps: FollowUpDependencies, run: CheckRun, task: TaskRow): Promise<boolean> {
  try {
    await sendFailures(deps, run, task.actor, task)
    return true
  } catch (error) {
    if (failedCheck(error) === 'wanted') return false
    if (isOutage(error) || !(error instanceof TenutoError)) throw error
    const text = `The failed checks were not sent back to the agent. ${messageOf(error)}`
    await deps.log.write(run.chat_id, systemMessage(run.chat_id, { level: 'warning', code: 'fix_not_sent', text }))
    return false
  }
}

/** The browser has a pass from its chats already. */
async function notify({ sql, notifications }: FollowUpDependencies, run: CheckRun, task: TaskRow): Promise<void> {
  const { id, project_id, title } = await loadChat(sql, run.chat_id)
  const status = run.status === 'passed' ? 'passed' : 'failed'
  await notifications.raise({
    key: `checks:${run.id}`,
    projectId: project_id,
    path: `/chats/${id}`,
    event: status === 'passed' ? 'finished' : 'failed',
    title: `${CHECKS_WORDS[status]}: ${title}`,
    body: checksWarning({ ...NOT_CHECKED, status, items: run.items }) ?? run.commands.join('; '),
    unattended: task.unattended,
    onlyWebhooks: status === 'passed',
  })
}
