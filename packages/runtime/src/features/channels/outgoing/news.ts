import { hasCode, type NotificationEvent, type NotificationText, type Run, shortId } from '@tenuto/contracts'
import type { Statement } from '../../../base/ensure.ts'
import type { Actor } from '../../../store/actor.ts'
import type { Kernel, Registry } from '../../feature.ts'
import type { Bots } from '../bots/bots.ts'
import { type ConversationRow, readConversations, readerOf } from '../store/conversations.ts'
import { about, type Item } from '../store/outbox.ts'
import { askOfStep } from './asks.ts'
import { describeChecks } from './changes.ts'
import type { Outbox } from './outbox.ts'

/** All that a group is told of work that is not its own, whose title and words may be personal. */
const FOR_GROUPS: Record<NotificationEvent, string> = {
  finished: 'Some work has finished.',
  failed: 'Some work has failed.',
  needs_you: 'Some work waits for an answer.',
  message: 'An agent has left a message.',
  budget: 'A budget has stopped unattended work.',
  limit: 'An agent has met a usage limit.',
}
/** A conversation hears of these in its own chats and runs anyway. */
const SHOWN_ANYWAY: NotificationEvent[] = ['finished', 'failed', 'needs_you', 'limit']

interface Dependencies extends Pick<Kernel, 'sql' | 'access' | 'router' | 'config'> {
  bots: Bots
  outbox: Outbox
}

type Notification = NotificationText & { key: string; user_id: string; chat_id: string | null; run_id: string | null }
type Compose = (conversation: ConversationRow, reader: Actor) => Promise<Item[]>

/** Tells conversations of what is not in a transcript: checks, flows, schedules and notifications. */
export class News {
  constructor(private readonly deps: Dependencies) {}

  listen(register: Registry): void {
    const { sql, router, bots } = this.deps
    const on: Registry['on'] = (type, handle) =>
      register.on(type, (data, scope) => bots.areConfigured && handle(data, scope))
    on('checks.ended', ({ chat_id = null, revision, status }, { project_id }) =>
      this.#tell(this.#ofChat(chat_id), { project_id, chat_id }, async (_, reader) => {
        const checks = await router.call('getChecks', { id: chat_id ?? '' }, reader)
        const text = describeChecks(checks, { withOutput: true })
        return checks.revision === revision && text
          ? [{ key: `checks ${chat_id} ${revision} ${status} ${checks.proof}`, text }]
          : []
      }),
    )
    on('flow.step_updated', ({ run_id, step_id, status }, { project_id }) =>
      status === 'waiting' ? this.#tellOfRun(run_id, project_id) : this.#closeStep(run_id, step_id),
    )
    on('flow.ended', async ({ run_id, project_id }) => {
      await this.deps.outbox.close(about(sql, run_id), 'The run has ended.')
      await this.#tellOfRun(run_id, project_id)
    })
    on('schedule.skipped', ({ schedule_id, schedule_name, reason, project_id }) =>
      this.#tell(sql`${schedule_id} = any(schedule_ids)`, { project_id }, async () => {
        const [firing] = await sql<{ id: string }[]>`
          select id from schedule_firings where schedule_id = ${schedule_id} and reason is not null order by place desc limit 1`
        return [{ key: `firing ${firing?.id}`, text: `The schedule ${schedule_name} did not run. ${reason}` }]
      }),
    )
    on('notification.raised', ({ id }, { project_id }) => this.#notify(id, project_id))
  }

  /** A schedule's chats become its conversation's before any agent starts, so that a group is told nothing personal. */
  adoptFiring(scheduleId: string, firingId: string): Statement[] {
    const { sql, bots } = this.deps
    if (!bots.areConfigured) return []
    return [
      sql`update chats set conversation_id = conversation.id, in_group = is_group
        from channel_conversations as conversation, schedule_firings as firing
        where ${scheduleId} = any(schedule_ids) and firing.id = ${firingId}
          and chats.id in (select firing.chat_id union all select chat_id from flow_steps where run_id = firing.run_id)`,
      sql`insert into channel_chats select id, conversation_id, 0 from chats where id = ${firingId} and conversation_id is not null
        on conflict do nothing`,
    ]
  }

  async #tell(
    which: Statement,
    scope: { project_id: string; chat_id?: string | null },
    compose: Compose,
  ): Promise<void> {
    const { sql, access, outbox } = this.deps
    for (const conversation of await readConversations(sql, which)) {
      const reader = readerOf(access, conversation, scope.project_id)
      if (!reader) continue
      const items = await compose(conversation, reader).catch((error: unknown) =>
        hasCode(error, 'not_found', 'forbidden') ? [] : Promise.reject(error),
      )
      await outbox.add({ conversationId: conversation.id, projectId: scope.project_id, chatId: scope.chat_id }, items)
    }
  }

  #ofChat(chatId: string | null): Statement {
    return this.deps.sql`conversation.id in (select conversation_id from channel_chats where chat_id = ${chatId})`
  }

  /** The conversation that a run was started from, or that had its schedule then. */
  #ofRun(runId: string | null): Statement {
    return this.deps.sql`(conversation.id in (
      select conversation_id from channel_chats join flow_runs using (chat_id) where flow_runs.id = ${runId})
      or exists (select from schedule_firings where run_id = ${runId} and schedule_id = any(schedule_ids)) and not exists (
        select from flow_steps join chats on chats.id = flow_steps.chat_id where run_id = ${runId} and is_group and not in_group))`
  }

  async #tellOfRun(id: string, project_id: string): Promise<void> {
    const { sql, router } = this.deps
    const [{ chat_id = null } = {}] = await sql<
      { chat_id: string | null }[]
    >`select chat_id from flow_runs where id = ${id}`
    await this.#tell(this.#ofRun(id), { project_id, chat_id }, async (_, reader) =>
      itemsOfRun(await router.call('getRun', { id }, reader)),
    )
  }

  /** An event can come again, when the step may be waiting in its next round. */
  #closeStep(runId: string, stepId: string): Promise<void> {
    const { sql, outbox } = this.deps
    const isOver = sql`not exists (select from flow_steps where run_id = ${runId} and step_id = ${stepId}
      and status = 'waiting' and round = coalesce((ask->>'round')::integer, round))`
    return outbox.close(sql`${about(sql, runId)} and ask->>'stepId' = ${stepId} and ${isOver}`, 'It has been answered.')
  }

  async #notify(id: string, project_id: string): Promise<void> {
    const { sql, access, router } = this.deps
    const [notification] = await sql<Notification[]>`select * from notifications where id = ${id}`
    if (!notification) return
    const { event, chat_id, run_id } = notification
    const hasIt = SHOWN_ANYWAY.includes(event) ? sql`${this.#ofChat(chat_id)} or ${this.#ofRun(run_id)}` : sql`false`
    const wanting = sql`${event} = any(notify) and (not is_group or conversation.project_id = ${project_id}) and not (${hasIt})`
    await this.#tell(wanting, { project_id, chat_id }, async (conversation, reader) => {
      if (conversation.is_group) return [this.#forGroup(notification, conversation)]
      if (reader.id !== notification.user_id) return []
      await access.check(reader, 'read notification', { id })
      const waits = event === 'needs_you' && run_id
      if (waits) return itemsOfRun(await router.call('getRun', { id: run_id }, reader))
      return [{ key: `notification ${id}`, text: this.#wordsFor(notification, conversation) }]
    })
  }

  /** A group hears of everybody's work, and once of what several admins are each told. */
  #forGroup(notification: Notification, conversation: ConversationRow): Item {
    const { key, user_id, event, chat_id } = notification
    const isForIt = event === 'message' && chat_id !== null && chat_id === conversation.chat_id
    const text = isForIt
      ? this.#wordsFor(notification, conversation)
      : [FOR_GROUPS[event], this.#linkTo(notification)].filter(Boolean).join('\n')
    return { key: `notification ${key.replace(`${user_id}:`, '')}`, text }
  }

  #wordsFor(notification: Notification, conversation: ConversationRow): string {
    const { title, body, chat_id } = notification
    const way = chat_id && chat_id !== conversation.chat_id && `/chat ${shortId(chat_id)} goes on with it here.`
    return [title, body, way, this.#linkTo(notification)].filter(Boolean).join('\n')
  }

  #linkTo({ path }: Notification): string | undefined {
    const { public_url } = this.deps.config
    return public_url && `${public_url.replace(/\/+$/, '')}${path}`
  }
}

function itemsOfRun(run: Run): Item[] {
  const { id, flow_name, status, report, error, ended_at, steps } = run
  if (status === 'running') return steps.filter((step) => step.status === 'waiting').map((step) => askOfStep(run, step))
  const ending = { completed: 'has finished', failed: 'has failed', cancelled: 'was stopped' }[status]
  const text = [`The flow ${flow_name} ${ending}.`, error?.message, report].filter(Boolean).join('\n\n')
  return [{ key: `run ${id} ${ended_at}`, text }]
}
