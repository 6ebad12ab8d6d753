import {
  type Continuation,
  isSameAgent,
  isTerminal,
  MAX_MESSAGE_BYTES,
  type NewMessage,
  type Part,
  PLAN_MODE,
  type Task,
  TenutoError,
} from '@tenuto/contracts'
import { ensure, failedCheck } from '../base/ensure.ts'
import { found, newId } from '../base/ids.ts'
import { namedUser, preferencesOf } from '../store/access/people.ts'
import { type Actor, through } from '../store/actor.ts'
import { describeAttachments } from '../store/attachments.ts'
import { type ChatWrite, together } from '../store/chat-log.ts'
import { type ChatRow, chatArchived } from '../store/chat-row.ts'
import type { Core } from '../store/core.ts'
import { loadTask, readTask, type TaskRow } from '../store/task-row.ts'
import CONTINUE from './continue.md?raw'
import AFTER_LIMIT from './queue/after-limit.md?raw'
import { type Move, moveTask, noLongerQueued } from './queue/move.ts'
import { type NewTask, queued } from './queue/new-task.ts'
import { reorder, usualPlace, withQueue } from './queue/order.ts'
import { consultManager, type Route } from './queue/routing.ts'

export { type NewTask, titleFrom } from './queue/new-task.ts'

/** Stands as the agent of a user's `!command`. */
export const SHELL = 'shell'

type Extras = Partial<Pick<NewTask, 'id' | 'ahead' | 'alongside' | 'notBefore' | 'access'>> & {
  /** The message names an agent only because it follows from that agent's turn. */
  keepsManager?: boolean
}

export type Sending = Pick<NewTask, 'agent' | 'text' | 'actor'> & { chat: ChatRow }

/** A worker has no `access`. */
type Dependencies = Pick<Core, 'sql' | 'log' | 'host' | 'pool' | 'hooks'> & Partial<Pick<Core, 'access'>>

/** Puts tasks in a chat's queue. Each method that gives a task's id has committed it. */
export class Tasks {
  readonly #expecting: ((sending: Sending) => void)[] = []
  #route: Route = async () => null

  constructor(private readonly deps: Dependencies) {}

  routeThrough(route: Route): void {
    this.#route = route
  }

  /** Hears a message just before its commit, to begin what its turn would wait for. It may still be refused. */
  onSending(listener: (sending: Sending) => void): void {
    this.#expecting.push(listener)
  }

  get(id: string): Promise<Task> {
    return readTask(this.deps.sql, id)
  }

  /** Without an agent the chat's latest is used, or its manager. An agent keeps its model unless another is named. */
  async send(chatId: string, message: NewMessage, actor: Actor, more: Extras = {}): Promise<string> {
    const { sql, pool } = this.deps
    checkText(message.text)
    const chat = await this.#visibleChat(chatId)
    const { routed, isManaged } = await consultManager(this.#route, chat, message, actor, more.keepsManager)
    const usual = chat.agent ?? preferencesOf(this.deps.access, actor.id).default_agent ?? undefined
    const choice = {
      agent: routed?.agent ?? message.agent ?? usual,
      model: message.model,
      mode: message.mode,
    }
    const { name: agent, definition } = await pool.choose({
      ...choice,
      access: chat.access,
      projectId: chat.project_id,
    })
    const text = await this.#submit(chat, agent, routed?.text ?? message.text, actor)
    for (const listener of this.#expecting) listener({ chat, agent, text, actor })
    return this.#queueIn(chat, {
      chatId,
      kind: 'turn',
      access: definition?.permissions === 'read_only' ? 'read_only' : chat.access,
      agent,
      text,
      actor,
      routing: routed?.routing,
      isManaged,
      review: message.review,
      model: message.model ?? (agent === chat.agent ? chat.model : null),
      mode: message.mode?.trim().toLowerCase() === PLAN_MODE ? PLAN_MODE : message.mode,
      systemPrompt: message.system_prompt,
      delivery: message.delivery,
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
    return this.#queueIn(chat, { chatId, actor, kind: 'command', access: 'write', agent: SHELL, text, idempotencyKey })
  }

  async queue(task: NewTask): Promise<string> {
    const { chatId, kind, agent, model = null, id = newId() } = task
    const toStart = { id, chat_id: chatId, kind, agent, model, holder: null }
    try {
      await this.deps.host.enqueue(
        toStart,
        together(task.ahead ?? {}, queued(id, task, namedUser(this.deps.access, task.actor)), task.alongside ?? {}),
      )
      return id
    } catch (error) {
      const check = failedCheck(error)
      const first = check && (await this.#withKey(task))
      if (first) return first
      if (check === 'open') throw chatArchived()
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
        // Its parts were made from the old text.
        sql`update tasks set routing = null where id = ${id} and json_array_length(routing->'parts') > 0`,
      ],
    })
    await write.catch((error: unknown) => {
      if (failedCheck(error) !== 'queued') throw error
      throw noLongerQueued()
    })
    return this.get(id)
  }

  async move(id: string, move: Move): Promise<Task> {
    await moveTask(this.deps, id, move)
    return this.get(id)
  }

  /** The words are still those of whoever wrote them. */
  async retry(id: string, actor: Actor): Promise<string> {
    const task = await this.#endedTask(id)
    if (task.kind === 'background') return this.continue(id, actor)
    const { text, parts } = await this.#messageOf(id)
    if (task.kind === 'command') return this.runCommand(task.chat_id, commandOf(text), actor)
    const attachment_ids = attachmentsIn(parts)
    return this.send(task.chat_id, { ...choicesOf(task), text, attachment_ids }, through(task.actor.origin, actor), {
      keepsManager: true,
    })
  }

  continue(id: string, actor: Actor, how: Continuation = {}): Promise<string> {
    return this.carryOn(id, through('tenuto', actor), how)
  }

  /** As `continue`, with the actor's own origin. Another agent keeps plan mode, but no other choice of the first one's. */
  async carryOn(
    id: string,
    actor: Actor,
    { at, agent, model }: Continuation,
    more: Extras & Pick<NewTask, 'unattended'> = {},
  ): Promise<string> {
    const task = await this.#endedTask(id)
    if (task.kind === 'command') throw new TenutoError('invalid_state', 'A command cannot be continued. Retry it.')
    const own = choicesOf(task)
    const other = { agent, model: undefined, mode: task.mode === PLAN_MODE ? PLAN_MODE : undefined }
    const choices = { ...own, ...(agent && !isSameAgent(agent, task.agent) && other), ...(model && { model }) }
    // A limit can refuse a message before any agent has seen it.
    const wasRefused = task.error?.code === 'usage_limit'
    const attachment_ids = wasRefused ? attachmentsIn((await this.#messageOf(id)).parts) : []
    const message = { ...choices, attachment_ids, text: (wasRefused ? AFTER_LIMIT : CONTINUE).trim() }
    return this.send(task.chat_id, message, actor, { ...more, notBefore: at ? new Date(at) : undefined })
  }

  /** Gives the task its place in the queue. An idle chat has no queue to read, and no turn to steer. */
  async #queueIn(chat: ChatRow, asked: NewTask): Promise<string> {
    const given = { ...asked, actor: this.#atWork(asked.actor, chat) }
    if (chat.status !== 'working' && chat.status !== 'needs_you') return this.queue({ ...given, delivery: 'queue' })
    const { id = newId(), delivery = 'queue', notBefore = null, actor } = given
    const mode =
      given.mode ?? (delivery !== 'queue' && actor.origin !== 'tenuto' ? await this.#planMode(chat.id) : null)
    let queuedId = id
    let replaced: string[] = []
    await withQueue(this.deps.sql, chat.id, async (queue) => {
      const ids = queue.map((each) => each.id)
      const place = usualPlace(queue, { delivery, not_before: notBefore })
      const moved: ChatWrite = place < ids.length ? reorder(chat.id, [...ids, id], ids.toSpliced(place, 0, id)) : {}
      queuedId = await this.queue({ ...given, id, mode, alongside: together(moved, given.alongside ?? {}) })
      // Once a person has moved on, Tenuto does not come back to the old work unasked.
      const isPersons = given.kind === 'turn' && (actor.origin === 'person' || actor.origin === 'tenuto')
      replaced = queue.flatMap((each) => (isPersons && each.not_before && each.origin === 'limit' ? each.id : []))
    })
    if (queuedId === id) for (const old of replaced) await this.deps.host.cancel(old)
    return queuedId
  }

  /** A feature follows up on behalf of a stored actor, who may have lost rights since. */
  #atWork(actor: Actor, chat: ChatRow): Actor {
    const now = this.deps.access ? this.deps.access.atWork(actor, chat.project_id) : actor
    if (now) return now
    throw new TenutoError('forbidden', `${actor.name} can no longer work in this project, so this was not sent.`)
  }

  /** A steer or an interruption corrects a plan that is being made, and does not approve it. */
  async #planMode(chatId: string): Promise<string | null> {
    const planning = await this.deps.sql`
      select from tasks where chat_id = ${chatId} and state = 'running' and mode = ${PLAN_MODE}`
    return planning.length > 0 ? PLAN_MODE : null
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

function choicesOf(task: TaskRow): Pick<NewMessage, 'agent' | 'model' | 'mode' | 'review' | 'system_prompt'> {
  return {
    agent: task.agent,
    model: task.model ?? undefined,
    mode: task.mode ?? undefined,
    review: task.review ?? undefined,
    system_prompt: task.system_prompt ?? undefined,
  }
}

function attachmentsIn(parts: Part[]): string[] {
  return parts.flatMap((part) => (part.type === 'attachment' ? part.id : []))
}

function checkText(text: string): void {
  if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) {
    throw new TenutoError('too_large', 'A message can be at most 1 MiB. Attach the text as a file instead.')
  }
  if (text.trim() === '') throw new TenutoError('invalid_request', 'The message is empty. Write what you want done.')
}
