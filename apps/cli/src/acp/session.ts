import { randomUUID } from 'node:crypto'
import type * as acp from '@agentclientprotocol/sdk'
import {
  hasCode,
  type InputResult,
  isTerminal,
  type Message,
  type MessageDelivery,
  messageOf,
  type NewInput,
  Permissions,
  readShell,
  readSlash,
  TenutoError,
} from '@tenuto/contracts'
import type { AttachedFile } from '../chats/start.ts'
import { everyItem, everyPage } from '../connection/pages.ts'
import { Choices } from './choices.ts'
import { readPrompt } from './prompt-content.ts'
import { ReplyRelay, replayMessage } from './reply-relay.ts'
import { askCutOff, chooseAlone } from './requests.ts'
import { Review } from './review.ts'
import { literal, type Thread, watchArrivals } from './thread.ts'
import { showRun, watchTurn } from './turn.ts'

/** A chat that is open in the editor: what a prompt means there, and which agent answers it. */
export class Session {
  readonly #review: Review
  readonly #working = new Set<Promise<unknown>>()
  /** The tasks that the thread has shown or is showing. */
  readonly #shown = new Set<string | null>()
  /** What steers the prompt that is open, which answers only once these have ended too. Null if none is open. */
  #steers: Promise<acp.StopReason>[] | null = null
  /** An answer takes only words, so its files wait for the next message. */
  readonly #waitingFiles: AttachedFile[] = []
  #choices: Choices
  #cancel = new AbortController()
  /** Withdraws the request of a turn that was cut off, once the user has sent something else. */
  readonly #movedOn = new AbortController()
  #title = ''

  constructor(
    private readonly thread: Thread,
    choices: Choices,
  ) {
    this.#choices = choices
    this.#review = new Review(thread)
  }

  /** Gives the options. The rest follows the answer, since an editor drops updates of a session that it does not know. */
  async begin(afterSeq: number): Promise<acp.SessionConfigOption[]> {
    const options = await this.#options()
    let showing = Promise.resolve()
    setImmediate(() => {
      for (const warning of this.#choices.warnings) this.thread.remark(literal(warning))
      this.thread.inBackground(Promise.all([this.#advertise(), this.#noteDistrust()]))
      watchArrivals(this.thread, afterSeq, (taskId) => {
        showing = showing.catch(() => {}).then(() => this.#showArrival(taskId))
        this.thread.inBackground(showing)
      })
    })
    return options
  }

  /** For a chat with a past. A turn that is under way is joined, since it may be waiting for an answer. */
  async catchUp({ replay }: { replay: boolean }): Promise<void> {
    const thread = this.thread
    const { api, chatId: id } = thread
    const messages = replay
      ? (await everyPage((page) => api.listMessages({ id, ...page }))).reverse().flat()
      : (await api.listMessages({ id })).items
    for (const { task_id } of messages) this.#shown.add(task_id)
    const relay = new ReplyRelay(thread)
    const running = messages.find((message) => message.role === 'assistant' && isUnfinished(message))
    if (replay) for (const message of messages) replayMessage(thread, message, message === running ? relay : undefined)
    else if (running) relay.skip(running)
    await (replay ? this.#review.showNew() : this.#review.takeAsSeen())
    const open = messages.filter((message) => message.role === 'user' && isUnfinished(message))
    const join = async (cancelled: AbortSignal): Promise<void> => {
      for (const { task_id } of open) {
        const known = task_id === running?.task_id ? relay : undefined
        if (task_id) await this.#watch(task_id, cancelled, known).catch((error) => this.#remarkOn(error))
      }
    }
    setImmediate(() => thread.inBackground(this.#track(join)))
    const last = messages.findLast(({ role }) => role !== 'system')
    if (last) setImmediate(() => thread.inBackground(askCutOff(thread, last, this.#movedOn.signal)))
  }

  async prompt(blocks: acp.ContentBlock[]): Promise<acp.StopReason> {
    const { typedAnswers, project } = this.thread
    const answer = typedAnswers.isWaiting && (await readPrompt(blocks, project.path, this.thread.folder))
    if (answer && !readSlash(answer.text) && typedAnswers.isWaiting) {
      this.#waitingFiles.push(...answer.files)
      if (answer.files.length > 0)
        this.thread.remark('An answer takes only words, so what you attached goes with your next message.')
      return typedAnswers.answer(answer.text)
    }
    this.#movedOn.abort()
    const turn = this.#track(async (cancelled) => {
      const steers: Promise<acp.StopReason>[] = []
      this.#steers = steers
      try {
        let reason = await this.#act(blocks, cancelled)
        for (const steer of steers) reason = await steer
        return cancelled.aborted ? 'cancelled' : reason
      } finally {
        if (this.#steers === steers) this.#steers = null
      }
    })
    return typedAnswers.hold(turn)
  }

  /** Answers at once. The reply follows as updates, and a refusal as a remark. */
  steer(blocks: acp.ContentBlock[]): 'injected' | 'startedNewTurn' {
    const steering = this.#track((cancelled) => this.#act(blocks, cancelled, 'steer')).catch((error) => {
      this.thread.remark(literal(messageOf(error)))
      return 'end_turn' as const
    })
    return this.#steers?.push(steering) ? 'injected' : 'startedNewTurn'
  }

  async choose(option: string, value: string): Promise<acp.SessionConfigOption[]> {
    const { api, chatId, project } = this.thread
    const permissions = Permissions.safeParse(value).data
    if (option === 'model') this.#choices = this.#choices.withModel(value)
    else if (option === 'permissions' && permissions) await api.updateChat({ id: chatId, permissions })
    else if (option !== 'agent') throw new TenutoError('invalid_request', `There is no ${option} "${value}" to choose.`)
    else if (value !== this.#choices.agent.name) {
      this.#choices = await Choices.read(api, project.id, { agent: value })
      await this.#advertise()
    }
    return this.#options()
  }

  cancel(): void {
    this.#cancel.abort()
    this.#cancel = new AbortController()
  }

  /** The protocol has a close stop the work too. */
  async close(): Promise<void> {
    this.cancel()
    await Promise.allSettled(this.#working)
    this.leave()
  }

  leave(): void {
    this.thread.leave()
  }

  #track<Result>(work: (cancelled: AbortSignal) => Promise<Result>): Promise<Result> {
    const working = work(this.#cancel.signal).finally(() => this.#working.delete(working))
    this.#working.add(working)
    return working
  }

  async #act(blocks: acp.ContentBlock[], cancelled: AbortSignal, delivery?: MessageDelivery): Promise<acp.StopReason> {
    const { api, chatId: id, project } = this.thread
    const { text, files } = await readPrompt(blocks, project.path, this.thread.folder)
    const slash = readSlash(text)
    const own = slash && this.#ownCommand(slash.name)
    if (!slash && !readShell(text)) files.unshift(...this.#waitingFiles.splice(0))
    const attachment_ids: string[] = []
    if (!own) for (const file of files) attachment_ids.push((await api.uploadAttachment({ id, ...file })).id)
    else if (files.length > 0) this.thread.remark('Attachments go only with a message, so they were not sent.')
    if (cancelled.aborted) return 'cancelled'
    const { agent, model } = this.#choices
    const input = { text, agent: agent.name, model, delivery, attachment_ids, idempotency_key: randomUUID() }
    const sent = await (own ? own(slash.rest).then(() => null) : this.#send(input)).catch((error) => {
      if (!slash) throw error
      this.#remarkOn(error)
      return null
    })
    if (sent?.message) this.thread.remark(literal(sent.message))
    // A plan that was approved within its turn goes on where it is being shown.
    if (sent?.task_id && slash?.name === 'approve' && this.#shown.has(sent.task_id)) return 'end_turn'
    if (sent?.task_id && slash?.name === 'approve' && slash.rest) await this.#switch(slash.rest)
    if (sent?.task_id) return this.#watch(sent.task_id, cancelled)
    if (sent?.run_id) await showRun(this.thread, sent.run_id, cancelled).catch((error) => this.#remarkOn(error))
    else if (sent) await Promise.all([this.#review.showNew(), this.#sendTitle()])
    return 'end_turn'
  }

  /** These show diffs in the thread, or change the session's options. The daemon has the rest. */
  #ownCommand(name: string): ((rest: string) => Promise<void>) | undefined {
    const commands = new Map<string, (rest: string) => Promise<void>>([
      ['diff', (files) => this.#review.diff(files)],
      ['apply', (files) => this.#review.apply(files)],
      ['agent', (agent) => this.#switch(agent)],
      ['model', (model) => this.#switch(model, 'model')],
    ])
    return commands.get(name)
  }

  async #send(input: NewInput): Promise<InputResult> {
    try {
      return await this.thread.api.sendInput({ id: this.thread.chatId, ...input })
    } catch (error) {
      if (!hasCode(error, 'branch_changed') || input.confirm_branch) throw error
      const chosen = await chooseAlone(this.thread, { toolCallId: randomUUID(), title: error.message }, [
        { optionId: 'undo', name: 'Undo it here', kind: 'allow_once' },
        { optionId: 'keep', name: 'Keep it applied', kind: 'reject_once' },
      ])
      if (chosen !== 'undo') return { kind: 'done', message: 'Nothing was undone.' }
      return this.#send({ ...input, confirm_branch: true })
    }
  }

  async #watch(taskId: string, cancelled: AbortSignal, relay = new ReplyRelay(this.thread)): Promise<acp.StopReason> {
    const thread = this.thread
    this.#shown.add(taskId)
    try {
      return await watchTurn(thread, taskId, relay, cancelled)
    } finally {
      await Promise.all([this.#review.showNew(), this.#sendTitle()]).catch((error) => this.#remarkOn(error))
    }
  }

  /**
   * A turn sent from elsewhere, such as the browser or a review. The editor's stop does not reach it, and its diffs wait
   * for `/diff` or `/apply`, so that nothing counts as seen while nobody is looking.
   */
  async #showArrival(taskId: string): Promise<void> {
    const thread = this.thread
    // A message of the editor's own is known as such only once the daemon has answered.
    await Promise.allSettled(this.#working)
    if (this.#shown.has(taskId) || thread.left.aborted) return
    const { items } = await thread.api.listMessages({ id: thread.chatId })
    const message = items.find(({ role, task_id }) => role === 'user' && task_id === taskId)
    if (!message) return
    replayMessage(thread, message)
    const never = new AbortController().signal
    await watchTurn(thread, taskId, new ReplyRelay(thread), never).catch((error) => this.#remarkOn(error))
  }

  /** A refusal, such as a conflict, is an answer to read and no fault of the protocol. */
  #remarkOn(error: unknown): void {
    if (!(error instanceof TenutoError)) throw error
    this.thread.remark(literal(error.message))
  }

  async #advertise(): Promise<void> {
    const { api, chatId: id } = this.thread
    const all = await everyItem((page) => api.listSlashCommands({ id, agent: this.#choices.agent.name, ...page }))
    const availableCommands = all.map(({ name, description, takes }) => ({
      name,
      description,
      input: takes ? { hint: takes } : undefined,
    }))
    this.thread.send({ sessionUpdate: 'available_commands_update', availableCommands })
  }

  async #switch(name: string, option = 'agent'): Promise<void> {
    if (name)
      this.thread.send({ sessionUpdate: 'config_option_update', configOptions: await this.choose(option, name) })
    const { agent, agentNames } = this.#choices
    const choices = option === 'agent' ? agentNames : agent.models.map(({ id }) => id)
    const others = name || choices.length === 0 ? '' : ` You can choose ${choices.join(', ')}.`
    this.thread.remark(literal(`${agent.name} answers the next message.${others}`))
  }

  async #options(): Promise<acp.SessionConfigOption[]> {
    return this.#choices.options((await this.thread.api.getChat({ id: this.thread.chatId })).permissions)
  }

  async #sendTitle(): Promise<void> {
    const { title } = await this.thread.api.getChat({ id: this.thread.chatId })
    if (title !== this.#title) this.thread.send({ sessionUpdate: 'session_info_update', title })
    this.#title = title
  }

  async #noteDistrust(): Promise<void> {
    const { trust } = await this.thread.api.getProject({ id: this.thread.project.id })
    if (trust !== 'untrusted' && trust !== 'changed') return
    this.thread.remark('What `.tenuto/` sets up is ignored until you run `tenuto project trust`.')
  }
}

function isUnfinished({ state }: Message): boolean {
  return state !== null && !isTerminal(state)
}
