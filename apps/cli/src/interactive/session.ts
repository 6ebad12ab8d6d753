import type { Api } from '@tenuto/client'
import type { Task } from '@tenuto/contracts'
import {
  type AgentInfo,
  type Chat,
  guardWarning,
  isManager,
  type Message,
  PLAN_MODE,
  readShell,
  readSlash,
  senderOf,
  type TurnChoice,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { warnOf } from '../agents/agents.ts'
import { waitForAutoApply } from '../changes/auto-apply.ts'
import { stagedSummary } from '../changes/hints.ts'
import { printMessages } from '../chats/history.ts'
import { type AttachedFile, type ChatOptions, deleteIfUnused } from '../chats/start.ts'
import type { Connection } from '../connection/connect.ts'
import { showRun } from '../flows/flow.ts'
import { titleOf } from '../lookup/chat.ts'
import { showError } from '../terminal/failure.ts'
import { color, note } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { dotted, shortId } from '../terminal/words.ts'
import { turnAfterLimit } from '../turns/after-limit.ts'
import { answerCutOff } from '../turns/cut-off.ts'
import { isOpen, lastReply, latestMessages, MESSAGES_RECALLED } from '../turns/latest.ts'
import { watchTurn } from '../turns/watch.ts'
import type { Input } from './input.ts'

const URGENT = ['steer', 'interrupt']

/** One run of `tenuto chat`: the chat that is open, and what the next message will be sent with. */
export class Session {
  readonly api: Api
  readonly attachments: AttachedFile[] = []
  chat: Chat
  agent: AgentInfo
  model: string | undefined
  mode: string | undefined
  readonly #invocation: Invocation
  /** The tasks of what was sent during the turn that is being shown. */
  readonly #sentMeanwhile: Promise<string | undefined>[] = []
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
    input.typeAhead.takeNow = (line) => this.#sendIfUrgent(line)
    // The message itself will be told of whatever is wrong.
    input.onTyping = () => void this.api.warmChat({ id: this.chat.id, agent: this.agent.name }).catch(() => {})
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
    const facts = dotted(
      project.name,
      chat.folder,
      chat.branch,
      chat.auto_apply && 'auto-apply',
      shortId(chat.id),
      guardWarning(this.agent),
    )
    note(`${color.bold(isNew ? 'New chat' : printableLine(titleOf(chat)))}  ${color.dim(printableLine(facts))}`)
    note(color.dim(dotted('/help lists commands', '!command runs in the worktree', 'Ctrl-D leaves')))
    warnOf(this.agent)
    if (next_cursor) note(color.dim('\n/history shows the earlier messages.'))
    this.input.remember(
      items.filter(({ role, origin }) => role === 'user' && !senderOf(origin)).map(({ text }) => text),
    )
    for (const message of items) {
      if (!isOpen(message) || message.role === 'user') printMessages([message])
      if (isOpen(message) && message.role === 'user' && message.task_id) await this.watch(message.task_id)
    }
    const reply = lastReply(items)
    if (reply?.state === 'interrupted' && !items.some(isOpen)) await this.#offerToGoOn(reply)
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
    const sent = await this.api.sendInput({
      id,
      text,
      ...this.#choice,
      attachment_ids: attached.map((file) => file.id),
    })
    if (!sent.attachments_unsent) this.attachments.length = 0
    if (sent.message) note(color.dim(printableLine(sent.message)))
    if (sent.task_id && readSlash(text)?.name === 'approve') await this.#followPlan(sent.task_id)
    if (sent.task_id) await this.watch(sent.task_id, { wholeOutput: readShell(text) !== null })
    else if (sent.run_id) await showRun(this.connection, this.invocation, sent.run_id)
    else this.chat = await this.api.getChat({ id })
  }

  async watch(taskId: string, { wholeOutput = false } = {}): Promise<void> {
    const { id } = this.chat
    const before = await this.api.getChat({ id })
    const place = { chatId: id, taskId, wholeOutput, typeAhead: this.input.typeAhead }
    const task = await watchTurn(this.connection, this.#invocation, place)
    const [chat, { items }] = await Promise.all([
      this.api.getChat({ id }),
      this.api.listMessages({ id, limit: MESSAGES_RECALLED }),
    ])
    this.chat = chat
    const next = await this.#nextSentMeanwhile()
    if (next) return this.watch(next)
    const changed = items.some((message) => message.task_id === taskId && message.changed_files > 0)
    if (chat.auto_apply && changed) await this.#showAutoApply(task)
    else if (chat.changed_files > 0 && (changed || chat.changed_files !== before.changed_files))
      await this.#showStaged(taskId)
    const carriedOn = await turnAfterLimit(this.api, task)
    if (carriedOn) return this.#followLimit(carriedOn)
    if (task.kind === 'turn' && (task.state === 'failed' || task.state === 'interrupted'))
      await this.#offerToGoOn(items.some(isOpen) ? undefined : lastReply(items))
  }

  /** Checks and a review are not waited for, so that the user can go on typing. */
  async #showAutoApply(task: Task): Promise<void> {
    const { items } = await this.api.listTaskReviews({ id: task.id })
    const waitsFor = items.length > 0 ? 'review' : this.chat.checks === 'running' && 'checks'
    if (waitsFor) note(color.dim(`It is applied once it has passed its ${waitsFor}.`))
    else await waitForAutoApply(this.api, this.#invocation, task)
  }

  get #choice(): TurnChoice {
    return { agent: this.agent.name, model: this.model, mode: this.mode }
  }

  /** A line that is refused comes back at the next prompt. */
  #sendIfUrgent(text: string): boolean {
    if (!URGENT.includes(readSlash(text)?.name ?? '')) return false
    const { typeAhead } = this.input
    const giveBack = (error: unknown): undefined => {
      showError(error)
      typeAhead.draft = [text, typeAhead.draft].filter(Boolean).join('\n')
    }
    const sending = this.api.sendInput({ id: this.chat.id, text, ...this.#choice })
    this.#sentMeanwhile.push(sending.then(({ task_id }) => task_id, giveBack))
    return true
  }

  async #nextSentMeanwhile(): Promise<string | undefined> {
    let taskId: string | undefined
    while (!taskId && this.#sentMeanwhile.length > 0) taskId = await this.#sentMeanwhile.shift()
    return taskId
  }

  /** Later messages go to whoever carries the plan out, and are not plans. */
  async #followPlan(taskId: string): Promise<void> {
    const { agent: name } = await this.api.getTask({ id: taskId })
    if (this.mode === PLAN_MODE) this.mode = undefined
    await this.#takeAgent(name)
  }

  /** A turn that waits for a time is not waited for, so that the user can go on typing. */
  async #followLimit(taskId: string): Promise<void> {
    const { agent, not_before } = await this.api.getTask({ id: taskId })
    const when = not_before ? ` at ${new Date(not_before).toLocaleString()}, unless you send a message first` : ''
    note(color.dim(printableLine(`${agent} carries on${when}.`)))
    if (not_before) return
    await this.#takeAgent(agent)
    await this.watch(taskId)
  }

  /** Plan mode is the one choice that holds for every agent. */
  async #takeAgent(name: string): Promise<void> {
    if (name === this.agent.name || isManager(this.agent.name)) return
    this.agent = await this.api.getAgent({ name, project_id: this.chat.project_id })
    this.model = undefined
    if (this.mode !== PLAN_MODE) this.mode = undefined
  }

  async #offerToGoOn(reply: Message | undefined): Promise<void> {
    const next = await answerCutOff(this.api, this.#invocation, reply)
    if (next) return this.watch(next)
    note(color.dim('/continue goes on from there; /retry sends the message again.'))
  }

  async #showStaged(taskId?: string): Promise<void> {
    const staged = await stagedSummary(this.api, this.chat.id, 8, taskId)
    if (staged) note(`\n${staged}\n${color.dim(dotted('/diff', '/apply', '/apply -p', '/discard'))}`)
  }
}
