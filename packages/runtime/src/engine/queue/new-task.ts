import {
  type Access,
  type Attachment,
  excerpt,
  type MessageDelivery,
  type NamedUser,
  type ReviewPolicy,
  type Routing,
  type TaskKind,
} from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'
import { ensure } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import type { Actor } from '../../store/actor.ts'
import { type ChatWrite, nextSeq } from '../../store/chat-log.ts'

const TITLE_LENGTH = 80

export interface NewTask {
  chatId: string
  actor: Actor
  kind: TaskKind
  access: Access
  agent: string
  text: string
  /** For a caller that must store the id before the task exists. */
  id?: string
  model?: string | null
  mode?: string | null
  systemPrompt?: string | null
  delivery?: MessageDelivery
  notBefore?: Date
  attachments?: Attachment[]
  parentId?: string
  snapshot?: string
  group?: string
  unattended?: boolean
  review?: ReviewPolicy
  routing?: Routing
  /** Whether the manager chooses for the chat's later messages. Without it, that stays as it is. */
  isManaged?: boolean
  /** A repeated key in a chat gives the first task. */
  idempotencyKey?: string
  /** Commits together with the task, or not at all. */
  alongside?: ChatWrite
  /** The same, for an entry that stands before the message in the transcript. */
  ahead?: ChatWrite
}

/** A title travels to webhooks and other chats, so a secret is hidden before a cut can make it unrecognisable. */
export function titleFrom(text: string): string {
  return excerpt(redactSecrets(text.trimStart().slice(0, 2000)).replace(/\n.*/s, ''), TITLE_LENGTH)
}

/** The task, its message and their frame. */
export function queued(id: string, task: NewTask, user?: NamedUser): ChatWrite {
  const { chatId, actor, kind, agent, text, attachments = [], model = null } = task
  const facts = { id, chat_id: chatId, kind, agent, parent_id: task.parentId ?? null, task_group: task.group ?? null }
  const messageId = newId()
  const at = new Date().toISOString()
  const parts = [{ type: 'text', text }, ...attachments.map((file) => ({ ...file, type: 'attachment' }))]
  return {
    events: [
      {
        type: 'user_message',
        task_id: id,
        message_id: messageId,
        text,
        agent,
        model,
        origin: actor.origin,
        ...(user && actor.origin === 'person' && { actor: user }),
        attachments,
        at,
      },
    ],
    announce: [{ type: 'task.queued', data: facts }],
    statements: (sql) => [
      sql`with task as (
          insert into tasks (id, chat_id, position, kind, access, parent_id, snapshot, task_group, agent, model, mode,
            unattended, actor, review, idempotency_key, created_at, system_prompt, delivery, not_before, prior_agent,
            prior_model, routing)
          select ${id}, ${chatId}, ${nextSeq(sql, chatId)} + ${task.ahead?.events?.length ?? 0}, ${kind}, ${task.access}, ${facts.parent_id},
            ${task.snapshot ?? null}, ${facts.task_group}, ${agent}, ${model}, ${task.mode ?? null},
            ${task.unattended ?? false}::boolean, ${JSON.stringify(actor)}::text::jsonb,
            ${task.review ? JSON.stringify(task.review) : null}::text::json,
            ${task.idempotencyKey ?? null}, ${at}::text::timestamptz, ${task.systemPrompt || null}, ${task.delivery ?? 'queue'},
            ${task.notBefore?.toISOString() ?? null}::text::timestamptz, chats.agent, chats.model,
            ${task.routing ? JSON.stringify(storable(task.routing)) : null}::text::json
          from chats where id = ${chatId} returning *
        ), message as (
          insert into messages (id, chat_id, position, role, task_id, text, parts, created_at)
          select ${messageId}, chat_id, 2 * position, 'user', id, ${text}, ${JSON.stringify(parts)}::text::json, created_at from task
        ), chosen as (
          update chats set agent = task.agent, model = task.model, title = coalesce(nullif(title, ''), ${titleFrom(text)}),
            is_managed = coalesce(${task.isManaged ?? null}::boolean, is_managed)
          from task where chats.id = chat_id and kind not in ('command', 'background')
            and (title = '' or is_managed <> ${task.isManaged ?? null}::boolean
              or (chats.agent, chats.model) is distinct from (task.agent, task.model))
        )
        ${ensure(sql, sql`(select archived_at is null from chats where id = ${chatId})`, 'open')}`,
    ],
  }
}
