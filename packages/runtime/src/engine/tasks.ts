import {
  type Access,
  type Attachment,
  excerpt,
  isTerminal,
  MAX_MESSAGE_BYTES,
  type NewMessage,
  type Part,
  type ReviewPolicy,
  type Task,
  type TaskKind,
  TenutoError,
} from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'
import { ensure, failedCheck } from '../base/ensure.ts'
import { found, newId } from '../base/ids.ts'
import { type Actor, through } from '../store/actor.ts'
import { describeAttachments } from '../store/attachments.ts'
import { type ChatWrite, nextSeq, together } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { Core } from '../store/core.ts'
import { loadTask, readTask, type TaskRow } from '../store/task-row.ts'
import CONTINUE from './continue.md?raw'

/** Stands as the agent of a user's `!command`. */
export const SHELL = 'shell'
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
  attachments?: Attachment[]
  parentId?: string
  snapshot?: string
  group?: string
  unattended?: boolean
  review?: ReviewPolicy
  /** A repeated key in a chat gives the first task. */
  idempotencyKey?: string
  /** Commits together with the task, or not at all. */
  alongside?: ChatWrite
}

type Dependencies = Pick<Core, 'sql' | 'log' | 'host' | 'pool' | 'hooks'>

/** Puts tasks in a chat's queue. Each method that gives a task's id has committed it. */
export class Tasks {
  constructor(private readonly deps: Dependencies) {}

  get(id: string): Promise<Task> {
    return readTask(this.deps.sql, id)
  }

  /** Without an agent the chat's latest is used, and that one keeps its model unless another is named. */
  async send(
    chatId: string,
    message: NewMessage,
    actor: Actor,
    more: Pick<NewTask, 'id' | 'alongside'> = {},
  ): Promise<string> {
    const { sql, pool } = this.deps
    checkText(message.text)
    const chat = await this.#visibleChat(chatId)
    const choice = { agent: message.agent ?? chat.agent ?? undefined, model: message.model, mode: message.mode }
    const { name: agent, definition } = await pool.choose({
      ...choice,
      access: chat.access,
      projectId: chat.project_id,
    })
    const text = await this.#submit(chat, agent, message.text, actor)
    return this.queue({
      chatId,
      kind: 'turn',
      access: definition?.permissions === 'read_only' ? 'read_only' : chat.access,
      agent,
      text,
      actor,
      review: message.review,
      model: message.model ?? (agent === chat.agent ? chat.model : null),
      mode: message.mode,
      attachments: await describeAttachments(sql, chatId, message.attachment_ids ?? []),
      unattended: message.unattended,
      idempotencyKey: message.idempotency_key,
      ...more,
    })
  }

  async runCommand(chatId: string, command: string, actor: Actor, idempotencyKey?: string): Promise<string> {
    const chat = await this.#visibleChat(chatId)
    if (chat.access === 'read_only') throw noCommandsInAskMode()
    const text = `!${command}`
    return this.queue({ chatId, actor, kind: 'command', access: 'write', agent: SHELL, text, idempotencyKey })
  }

  async queue(task: NewTask): Promise<string> {
    const { chatId, kind, agent, model = null, id = newId() } = task
    const toStart = { id, chat_id: chatId, kind, agent, model, holder: null }
    try {
      await this.deps.host.enqueue(toStart, together(queued(id, task), task.alongside ?? {}))
      return id
    } catch (error) {
      const check = failedCheck(error)
      const first = check && (await this.#withKey(task))
      if (first) return first
      if (check === 'open') throw new TenutoError('chat_archived', 'This chat is archived. Unarchive it to go on.')
      throw error
    }
  }

  async edit(id: string, given: string, actor: Actor): Promise<Task> {
    const { sql, log } = this.deps
    checkText(given)
    const task = await loadTask(sql, id)
    const text = await this.#submit(await this.#visibleChat(task.chat_id), task.agent, given, actor)
    const { parts } = await this.#messageOf(id)
    const edited = JSON.stringify(parts.with(0, { type: 'text', text }))
    const write = log.write(task.chat_id, {
      events: [{ type: 'user_message_edited', task_id: id, text }],
      statements: (sql) => [
        ensure(sql, sql`(select state = 'pending' from tasks where id = ${id})`, 'queued'),
        sql`update messages set text = ${text}, parts = ${edited}::text::json where task_id = ${id} and role = 'user'`,
      ],
    })
    await write.catch((error: unknown) => {
      if (failedCheck(error) !== 'queued') throw error
      throw new TenutoError('invalid_state', 'That message is no longer queued. Send a new one instead.')
    })
    return this.get(id)
  }

  /** The words are still those of whoever wrote them. */
  async retry(id: string, actor: Actor): Promise<string> {
    const task = await this.#endedTask(id)
    if (task.kind === 'background') return this.continue(id, actor)
    const { text, parts } = await this.#messageOf(id)
    if (task.kind === 'command') return this.runCommand(task.chat_id, commandOf(text), actor)
    const attachment_ids = parts.flatMap((part) => (part.type === 'attachment' ? part.id : []))
    return this.send(task.chat_id, { ...choicesOf(task), text, attachment_ids }, through(task.actor.origin, actor))
  }

  async continue(id: string, actor: Actor): Promise<string> {
    const task = await this.#endedTask(id)
    if (task.kind === 'command') throw new TenutoError('invalid_state', 'A command cannot be continued. Retry it.')
    return this.send(task.chat_id, { ...choicesOf(task), text: CONTINUE.trim() }, through('tenuto', actor))
  }

  /** The text as hooks leave it. */
  async #submit(chat: ChatRow, agent: string, given: string, actor: Actor): Promise<string> {
    const scope = { project_id: chat.project_id, chat_id: chat.id, agent_name: agent, depth: actor.hook_depth }
    const { text } = await this.deps.hooks.fire('input.pre_submit', { ...scope, text: given })
    checkText(text)
    return text
  }

  async #endedTask(id: string): Promise<TaskRow> {
    const task = await loadTask(this.deps.sql, id)
    if (!isTerminal(task.state)) throw new TenutoError('invalid_state', 'That turn has not ended yet. Wait or stop it.')
    return task
  }

  async #visibleChat(chatId: string): Promise<ChatRow> {
    const chat = await this.deps.log.read(chatId)
    if (!chat.hidden) return chat
    throw new TenutoError(
      'invalid_state',
      'This chat belongs to a step, a reviewer or a sub-agent. Write in one of your own.',
    )
  }

  async #messageOf(taskId: string): Promise<{ text: string; parts: Part[] }> {
    const rows = await this.deps.sql<{ text: string; parts: Part[] }[]>`
      select text, parts from messages where task_id = ${taskId} and role = 'user'`
    return found(rows, 'task', taskId)
  }

  async #withKey({ chatId, idempotencyKey }: NewTask): Promise<string | undefined> {
    if (idempotencyKey === undefined) return undefined
    const [first] = await this.deps.sql<{ id: string }[]>`
      select id from tasks where chat_id = ${chatId} and idempotency_key = ${idempotencyKey}`
    return first?.id
  }
}

export function noCommandsInAskMode(): TenutoError {
  return new TenutoError('invalid_state', 'Commands run in a worktree. Leave Ask mode to run one.')
}

export function commandOf(text: string): string {
  return text.replace(/^!/, '')
}

function choicesOf(task: TaskRow): Pick<NewMessage, 'agent' | 'model' | 'mode' | 'review'> {
  return {
    agent: task.agent,
    model: task.model ?? undefined,
    mode: task.mode ?? undefined,
    review: task.review ?? undefined,
  }
}

function checkText(text: string): void {
  if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) {
    throw new TenutoError('too_large', 'A message can be at most 1 MiB. Attach the text as a file instead.')
  }
  if (text.trim() === '') throw new TenutoError('invalid_request', 'The message is empty. Write what you want done.')
}

/** A title travels to webhooks and other chats, so a secret is hidden before a cut can make it unrecognisable. */
export function titleFrom(text: string): string {
  return excerpt(redactSecrets(text.trimStart().slice(0, 2000)).replace(/\n.*/s, ''), TITLE_LENGTH)
}

/** The task, its message and their frame. */
function queued(id: string, task: NewTask): ChatWrite {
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
        attachments,
        at,
      },
    ],
    announce: [{ type: 'task.queued', data: facts }],
    statements: (sql) => [
      sql`with task as (
          insert into tasks (id, chat_id, position, kind, access, parent_id, snapshot, task_group, agent, model, mode,
            unattended, actor, review, idempotency_key, created_at)
          values (${id}, ${chatId}, ${nextSeq(sql, chatId)}, ${kind}, ${task.access}, ${facts.parent_id},
            ${task.snapshot ?? null}, ${facts.task_group}, ${agent}, ${model}, ${task.mode ?? null},
            ${task.unattended ?? false}::boolean, ${JSON.stringify(actor)}::text::jsonb,
            ${task.review ? JSON.stringify(task.review) : null}::text::json,
            ${task.idempotencyKey ?? null}, ${at}::text::timestamptz) returning *
        ), message as (
          insert into messages (id, chat_id, position, role, task_id, text, parts, created_at)
          select ${messageId}, chat_id, 2 * position, 'user', id, ${text}, ${JSON.stringify(parts)}::text::json, created_at from task
        ), chosen as (
          update chats set agent = task.agent, model = task.model, title = coalesce(nullif(title, ''), ${titleFrom(text)})
          from task where chats.id = chat_id and kind not in ('command', 'background')
            and (title = '' or (chats.agent, chats.model) is distinct from (task.agent, task.model))
        )
        ${ensure(sql, sql`(select archived_at is null from chats where id = ${chatId})`, 'open')}`,
    ],
  }
}
