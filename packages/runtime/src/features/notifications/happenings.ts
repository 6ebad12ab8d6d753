import { type ProjectEvent, type TaskError, type TerminalState, WAKE_KEY } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import type { Clock } from '../../base/wall-clock.ts'
import { accountOf, spentBudget } from '../budgets/spending.ts'
import type { News, Notifications } from './notifications.ts'
import type { Webhooks } from './webhooks.ts'

interface Dependencies {
  sql: Sql
  now: Clock
  notifications: Notifications
  webhooks: Webhooks
}

interface Ended {
  key: string
  project_id: string
  path: string
  name: string
  text: string | null
  error: TaskError | null
  completed: boolean
  /** Why its last review did not approve it. */
  objection: string | null
  unattended: boolean
}

/** Turns the ends of turns and runs, and open requests, into notifications. It may be told of anything twice. */
export class Happenings {
  readonly #deps: Dependencies

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  /** Tells of what ended in the last day and a crash left untold. */
  async reconcile(): Promise<void> {
    const { sql, webhooks } = this.#deps
    await webhooks.reconcile()
    if (!this.#isWanted()) return
    const recent = (): Statement =>
      sql`ended_at > greatest(now() - interval '1 day', (select max(since) from webhooks))`
    await this.#tellOfTurns(recent())
    await this.#tellOfRuns(recent())
  }

  async afterTask(taskId: string, state: TerminalState): Promise<void> {
    if (state === 'failed') await this.#tellOfBudget(taskId)
    if (this.#isWanted()) await this.#tellOfTurns(this.#deps.sql`tasks.id = ${taskId}`)
  }

  /** The browser hears of an objection too, so this does not depend on there being a webhook. */
  afterReview(taskId: string): Promise<void> {
    return this.#tellOfTurns(this.#deps.sql`tasks.id = ${taskId}`)
  }

  async afterEvent(event: ProjectEvent): Promise<void> {
    if (!this.#isWanted()) return
    if (event.type === 'chat_updated' && event.chat.status === 'needs_you') await this.#tellOfRequests(event.chat)
    if (event.type === 'flow_run_step_updated' && event.run_status) {
      await this.#tellOfRuns(this.#deps.sql`id = ${event.run_id}`)
    }
  }

  #isWanted(): boolean {
    return this.#deps.webhooks.list().length > 0
  }

  /**
   * A wake that went well is not news, nor is a turn that the user stopped or judged. Work that is reviewed is told of
   * once, when its last review has an outcome.
   */
  async #tellOfTurns(which: Statement): Promise<void> {
    const { sql } = this.#deps
    await this.#tellOfEnds(sql`
      select 'task:' || tasks.id as key, project_id, '/chats/' || chats.id as path, title as name, error, unattended,
        state = 'completed' as completed, case when outcome <> 'approved' then reason end as objection,
        (select left(text, 2000) from messages where task_id = tasks.id and role = 'assistant') as text
      from tasks join chats on chats.id = tasks.chat_id left join reviews on reviews.task_id = tasks.id
      where ${which} and not hidden and kind <> 'command' and error->>'code' is distinct from 'budget_exceeded'
        and (reviews.id is null or (decided_by <> 'user' and continuation_task_id is null))
        and state in ('completed', 'failed', 'interrupted')
        and (state <> 'completed' or outcome <> 'approved' or starts_with(idempotency_key, ${WAKE_KEY}) is not true)`)
  }

  /** A run that is retried ends again, so its key holds the time. */
  async #tellOfRuns(which: Statement): Promise<void> {
    await this.#tellOfEnds(this.#deps.sql`
      select 'run:' || id || ':' || extract(epoch from ended_at) as key, project_id, '/runs/' || id as path,
        flow_name || ' ' || left(input->>'question', 2000) as name, error, true as unattended,
        status = 'completed' as completed, 'The report is ready.' as text, null as objection
      from flow_runs where ${which} and status in ('completed', 'failed')`)
  }

  async #tellOfEnds(ends: Statement): Promise<void> {
    const { sql, notifications } = this.#deps
    const untold = await sql<Ended[]>`
      select * from (${ends}) as ended where not exists (select from notifications where key = ended.key)`
    for (const ended of untold) {
      const { key, project_id: projectId, path, unattended, objection } = ended
      await notifications.raise({
        ...wordsFor(ended),
        key,
        projectId,
        path,
        unattended,
        onlyWebhooks: objection === null,
      })
    }
  }

  async #tellOfRequests(chat: { id: string; project_id: string; title: string }): Promise<void> {
    const { sql, notifications } = this.#deps
    const open = await sql<{ id: string; asked: string | null; unattended: boolean }[]>`
      select id, exists (select from tasks where chat_id = ${chat.id} and state = 'running' and unattended) as unattended,
        (select event->>'title' from frames where chat_id = request.chat_id and event->>'request_id' = request.id
          order by seq desc limit 1) as asked
      from permission_requests as request
      where chat_id in (select id from chats where ${chat.id} in (id, owner_id)) and resolved_at is null`
    for (const { id, asked, unattended } of open) {
      const about = { key: `request:${id}`, projectId: chat.project_id, path: `/chats/${chat.id}`, unattended }
      const text = { title: `Needs you: ${chat.title}`, body: asked ?? '' }
      await notifications.raise({ ...about, ...text, event: 'needs_you', onlyWebhooks: true })
    }
  }

  async #tellOfBudget(taskId: string): Promise<void> {
    const { sql, now, notifications } = this.#deps
    const [task] = await sql<{ project_id: string; hidden: boolean }[]>`
      select project_id, hidden and owner_id is null as hidden from tasks join chats on chats.id = chat_id
      where tasks.id = ${taskId} and error->>'code' = 'budget_exceeded'`
    const account = task && (await accountOf(sql, taskId))
    const spent = account && (await spentBudget(sql, account, now()))
    if (!spent) return
    const path = task.hidden && account.scope === 'chat' ? '/schedules' : `/${account.scope}s/${account.id}`
    await notifications.tellOfBudget({ ...spent, projectId: task.project_id, path })
  }
}

function wordsFor({ name, text, error, completed, objection }: Ended): Pick<News, 'event' | 'title' | 'body'> {
  if (!completed) return { event: 'failed', title: `Failed: ${name}`, body: error?.message ?? '' }
  if (objection !== null) return { event: 'failed', title: `Not approved: ${name}`, body: objection }
  return { event: 'finished', title: `Finished: ${name}`, body: text ?? '' }
}
