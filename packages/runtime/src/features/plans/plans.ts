import { hasCode, isSameAgent, optionTo, PLAN_MODE, type PlanAnswer, planOf, TenutoError } from '@tenuto/contracts'
import { ensure, failedCheck } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { namedUser } from '../../store/access/people.ts'
import { type Actor, through } from '../../store/actor.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import { readReplyParts, readRunningReply } from '../../store/reply.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import APPROVED from './approved.md?raw'

type Plan = NonNullable<ReturnType<typeof planOf>> & { task: TaskRow }

/** A plan is read from its turn's reply. That turn has ended, or waits with a request to leave plan mode. */
export class Plans {
  constructor(private readonly deps: Pick<Kernel, 'sql' | 'host' | 'tasks' | 'access'>) {}

  async require(taskId: string): Promise<Plan> {
    const plan = await this.#read(await loadTask(this.deps.sql, taskId))
    if (plan) return plan
    throw new TenutoError('not_found', 'That turn has no plan that waits. Ask for one with the mode "plan".')
  }

  /** That of the chat's latest turn. */
  async latestIn(chatId: string): Promise<Plan | null> {
    const [task] = await this.deps.sql<TaskRow[]>`
      select * from tasks where chat_id = ${chatId} and kind = 'turn' and started_at is not null
      order by position desc limit 1`
    return task ? this.#read(task) : null
  }

  /** Gives the task that goes on: the plan's own if it only needed leave to, and else a new one. */
  async answer(taskId: string, answer: PlanAnswer, actor: Actor): Promise<string> {
    const { host } = this.deps
    const comment = answer.text?.trim() ?? ''
    if (!answer.approved && !comment) throw new TenutoError('invalid_request', 'Say what to change in the plan.')
    const plan = await this.require(taskId)
    const { task, request } = plan
    const reply = (verb: 'allow' | 'reject', { request_id, options }: NonNullable<Plan['request']>): Promise<void> =>
      host.answer(request_id, {
        option_id: optionTo(verb, { options }) ?? '',
        scope: 'chat',
        actor: namedUser(this.deps.access, actor),
      })
    const isSame = isSameAgent(answer.agent ?? task.agent, task.agent) && (answer.model ?? task.model) === task.model
    if (request && answer.approved && isSame && !comment) return reply('allow', request).then(() => taskId)
    const next = await this.#send(plan, { ...answer, text: comment }, actor)
    if (!request) return next
    await reply('reject', request).catch((error: unknown) => {
      if (hasCode(error, 'invalid_request')) return host.cancel(taskId)
      if (!hasCode(error, 'already_answered')) throw error
    })
    return next
  }

  #send({ task, text: plan, request }: Plan, answer: PlanAnswer, actor: Actor): Promise<string> {
    const { approved, text: comment = '', agent = task.agent } = answer
    const id = newId()
    const message = {
      text: approved
        ? [APPROVED.trim(), plan, comment && `The user adds: ${comment}`].filter(Boolean).join('\n\n')
        : comment,
      agent,
      model: answer.model,
      mode: approved ? undefined : PLAN_MODE,
      delivery: request ? ('steer' as const) : undefined,
      review: task.review ?? undefined,
      system_prompt: task.system_prompt ?? undefined,
    }
    const alongside = approved ? approvedOnce(task, id, message.text) : {}
    return this.deps.tasks
      .send(task.chat_id, message, approved ? through('tenuto', actor) : actor, { id, alongside, keepsManager: true })
      .catch((error: unknown) => {
        if (failedCheck(error) !== 'unapproved') throw error
        throw new TenutoError('already_answered', 'That plan has been approved already.')
      })
  }

  async #read(task: TaskRow): Promise<Plan | null> {
    const { sql } = this.deps
    const parts =
      task.state === 'running' ? (await readRunningReply(sql, task)).parts : await readReplyParts(sql, task.id)
    const plan = planOf(parts)
    return plan && { ...plan, task }
  }
}

/** A second click must not have the plan carried out twice. An approval that was withdrawn or failed can be given again. */
function approvedOnce({ chat_id, position }: TaskRow, nextId: string, text: string): ChatWrite {
  return {
    statements: (sql) => [
      ensure(
        sql,
        sql`not exists (select from tasks join messages on task_id = tasks.id and role = 'user'
          where tasks.chat_id = ${chat_id} and tasks.position > ${position} and tasks.id <> ${nextId}
            and state in ('pending', 'running', 'completed') and text = ${text})`,
        'unapproved',
      ),
    ],
  }
}
