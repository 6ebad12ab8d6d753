import type { Api } from '@tenuto/client'
import {
  type AgentInfo,
  type Chat,
  guardWarning,
  type Message,
  type MessagePage,
  readShell,
  senderOf,
  type Task,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { warnOf } from '../agents/agents.ts'
import { stagedSummary } from '../changes/hints.ts'
import { printMessages } from '../chats/history.ts'
import { type AttachedFile, type ChatOptions, deleteIfUnused } from '../chats/start.ts'
import type { Connection } from '../connection/connect.ts'
import { attendRun } from '../flows/flow.ts'
import { titleOf } from '../lookup/chat.ts'
import { color, note } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { dotted, shortId } from '../terminal/words.ts'
import { attendTurn } from '../turns/attend.ts'
import type { Input } from './input.ts'

const MESSAGES_RECALLED = 6

/** One run of `tenuto chat`: the chat that is open, and what the next message will be sent with. */
export class Session {
  readonly api: Api
  readonly attachments: AttachedFile[] = []
  chat: Chat
  agent: AgentInfo
  model: string | undefined
  mode: string | undefined
  readonly #invocation: Invocation
  #isNew = false

  constructor(
    readonly connection: Connection,
    invocation: Invocation,
    private readonly input: Input,
    start: { chat: Chat; agent: AgentInfo },
    options: ChatOptions,
  ) {
    this.api = connection.api
    this.#invocation = invocation
    this.chat = start.chat
    this.agent = start.agent
    this.model = options.model
    this.mode = options.mode
  }

  /** For running any other command as a slash command of this chat. */
  get invocation(): Invocation {
    return { ...this.#invocation, chatId: this.chat.id }
  }

  get label(): string {
    const { name, scripted } = this.agent
    return printableLine(
      dotted(scripted ? `${name} (scripted)` : name, this.mode, this.chat.access === 'read_only' && 'ask'),
    )
  }

  /** Shows where the chat stands, and joins any turn that is under way in it. */
  async enter(chat: Chat, isNew: boolean): Promise<void> {
    this.chat = chat
    this.#isNew = isNew
    const [project, { items, next_cursor }] = await Promise.all([
      this.api.getProject({ id: chat.project_id }),
      latestMessages(this.api, chat.id),
    ])
    const facts = dotted(project.name, chat.branch, shortId(chat.id), guardWarning(this.agent))
    note(`${color.bold(isNew ? 'New chat' : printableLine(titleOf(chat)))}  ${color.dim(printableLine(facts))}`)
    note(color.dim(dotted('/help lists commands', '!command runs in the worktree', 'Ctrl-D leaves')))
    warnOf(this.agent)
    if (next_cursor) note(color.dim('\n/history shows the earlier messages.'))
    this.input.remember(
      items.filter(({ role, origin }) => role === 'user' && !senderOf(origin)).map(({ text }) => text),
    )
    for (const message of items) {
      if (!isOpen(message) || message.role === 'user') printMessages([message])
      if (isOpen(message) && message.role === 'user' && message.task_id) await this.attend(message.task_id)
    }
    if (items.findLast(({ role }) => role === 'assistant')?.state === 'interrupted') adviseOnRetry()
    if (chat.changed_files > 0 && chat.status === 'idle') await this.#showStaged()
  }

  /** False if the chat was never used, and so is gone. */
  async leave(): Promise<boolean> {
    return !(this.#isNew && (await deleteIfUnused(this.api, this.chat.id)))
  }

  /** The daemon reads the text, which may be a message, a `!command` or a `/command`. */
  async send(text: string): Promise<void> {
    const { id } = this.chat
    const attached = await Promise.all(this.attachments.map((file) => this.api.uploadAttachment({ id, ...file })))
    const choice = { agent: this.agent.name, model: this.model, mode: this.mode }
    const sent = await this.api.sendInput({ id, text, ...choice, attachment_ids: attached.map((file) => file.id) })
    if (!sent.attachments_unsent) this.attachments.length = 0
    if (sent.message) note(color.dim(printableLine(sent.message)))
    if (sent.task_id) await this.attend(sent.task_id, { wholeOutput: readShell(text) !== null })
    else if (sent.run_id) await attendRun(this.connection, this.invocation, sent.run_id)
    else this.chat = await this.api.getChat({ id })
  }

  async attend(taskId: string, { wholeOutput = false } = {}): Promise<Task> {
    const { id } = this.chat
    const before = await this.api.getChat({ id })
    const place = { chatId: id, taskId, wholeOutput, typeAhead: this.input.typeAhead }
    const task = await attendTurn(this.connection, this.#invocation, place)
    const [chat, { items }] = await Promise.all([
      this.api.getChat({ id }),
      this.api.listMessages({ id, limit: MESSAGES_RECALLED }),
    ])
    this.chat = chat
    const changed = items.some((message) => message.task_id === taskId && message.changed_files > 0)
    if (chat.changed_files > 0 && (changed || chat.changed_files !== before.changed_files))
      await this.#showStaged(taskId)
    if (task.kind === 'turn' && (task.state === 'failed' || task.state === 'interrupted')) adviseOnRetry()
    return task
  }

  async #showStaged(taskId?: string): Promise<void> {
    const staged = await stagedSummary(this.api, this.chat.id, 8, taskId)
    if (staged) note(`\n${staged}\n${color.dim(dotted('/diff', '/apply', '/apply -p', '/discard'))}`)
  }
}

/** The last few, and with them every turn that is not over, however long the queue is. */
async function latestMessages(api: Api, id: string): Promise<MessagePage> {
  let page = await api.listMessages({ id, limit: MESSAGES_RECALLED })
  const reachesEndedTurn = (): boolean => page.items.some((message) => message.role === 'assistant' && !isOpen(message))
  while (page.next_cursor && !reachesEndedTurn()) {
    const older = await api.listMessages({ id, limit: MESSAGES_RECALLED, cursor: page.next_cursor })
    page = { ...older, items: [...older.items, ...page.items] }
  }
  return page
}

function isOpen({ state }: Message): boolean {
  return state === 'pending' || state === 'running'
}

function adviseOnRetry(): void {
  note(color.dim('/continue goes on from there; /retry sends the message again.'))
}
