import { randomUUID } from 'node:crypto'
import type * as acp from '@agentclientprotocol/sdk'
import { isTerminal, type Message, Permissions, TenutoError } from '@tenuto/contracts'
import { everyItem, everyPage } from '../connection/pages.ts'
import { watchArrivals } from './arrivals.ts'
import { Choices } from './choices.ts'
import { runFlow } from './flow-plan.ts'
import { readPrompt } from './prompt-content.ts'
import { ReplyRelay, replayMessage } from './reply-relay.ts'
import { Review } from './review.ts'
import { literal, type Thread } from './thread.ts'
import { attendTurn } from './turn.ts'

const SLASH_COMMAND = /^\/([\w:-]+)(?:\s+(.*))?$/s
const PATHS = { hint: 'files (default: all)' }

interface SlashCommand extends acp.AvailableCommand {
  run(rest: string, cancelled: AbortSignal): Promise<unknown>
}

/** A chat that is open in the editor: what a prompt means there, and which agent answers it. */
export class Session {
  readonly #thread: Thread
  readonly #review: Review
  readonly #working = new Set<Promise<unknown>>()
  /** The tasks that the thread has shown or is showing. */
  readonly #shown = new Set<string | null>()
  #choices: Choices
  #cancel = new AbortController()
  #title = ''

  constructor(thread: Thread, choices: Choices) {
    this.#thread = thread
    this.#choices = choices
    this.#review = new Review(thread)
  }

  /** Gives the options. The rest follows the answer, since an editor drops updates of a session that it does not know. */
  async begin(afterSeq: number): Promise<acp.SessionConfigOption[]> {
    const options = await this.#options()
    let showing = Promise.resolve()
    setImmediate(() => {
      this.#thread.inBackground(Promise.all([this.#advertise(), this.#noteDistrust()]))
      watchArrivals(this.#thread, afterSeq, (taskId) => {
        showing = showing.catch(() => {}).then(() => this.#showArrival(taskId))
        this.#thread.inBackground(showing)
      })
    })
    return options
  }

  /** For a chat with a past. A turn that is under way is joined, since it may be waiting for an answer. */
  async catchUp({ replay }: { replay: boolean }): Promise<void> {
    const thread = this.#thread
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
        if (task_id) await this.#attend(task_id, cancelled, known).catch((error) => this.#remarkOn(error))
      }
    }
    setImmediate(() => thread.inBackground(this.#track(join)))
  }

  prompt(blocks: acp.ContentBlock[]): Promise<acp.StopReason> {
    return this.#track(async (cancelled) => {
      const reason = await this.#act(blocks, cancelled)
      return cancelled.aborted ? 'cancelled' : reason
    })
  }

  async choose(option: string, value: string): Promise<acp.SessionConfigOption[]> {
    const { api, chatId, project } = this.#thread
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
    this.#thread.leave()
  }

  #track<Result>(work: (cancelled: AbortSignal) => Promise<Result>): Promise<Result> {
    const working = work(this.#cancel.signal).finally(() => this.#working.delete(working))
    this.#working.add(working)
    return working
  }

  async #act(blocks: acp.ContentBlock[], cancelled: AbortSignal): Promise<acp.StopReason> {
    const { api, chatId: id, project } = this.#thread
    const { text, files } = await readPrompt(blocks, project.path)
    const [, name, rest = ''] = SLASH_COMMAND.exec(text.trim()) ?? []
    const command = name && (await this.#commands()).find((each) => each.name === name.toLowerCase())
    if (command) {
      await command.run(rest.trim(), cancelled).catch((error) => this.#remarkOn(error))
      return 'end_turn'
    }
    // An image in Markdown starts with the same mark.
    if (/^!(?!\[)\s*\S/.test(text)) {
      return this.#attend((await api.runCommand({ id, command: text.slice(1).trim() })).task_id, cancelled)
    }
    const attachment_ids: string[] = []
    for (const file of files) attachment_ids.push((await api.uploadAttachment({ id, ...file })).id)
    if (cancelled.aborted) return 'cancelled'
    const { agent, model } = this.#choices
    const message = { text: text.replace(/^\/(?=\/\w)/, ''), agent: agent.name, model, attachment_ids }
    return this.#attend((await api.sendMessage({ id, ...message, idempotency_key: randomUUID() })).task_id, cancelled)
  }

  async #attend(taskId: string, cancelled: AbortSignal, relay = new ReplyRelay(this.#thread)): Promise<acp.StopReason> {
    const thread = this.#thread
    this.#shown.add(taskId)
    try {
      return await attendTurn(thread, taskId, relay, cancelled)
    } finally {
      await Promise.all([this.#review.showNew(), this.#sendTitle()]).catch((error) => this.#remarkOn(error))
    }
  }

  /**
   * A turn sent from elsewhere, such as the browser or a review. The editor's stop does not reach it, and its diffs wait
   * for `/diff` or `/apply`, so that nothing counts as seen while nobody is looking.
   */
  async #showArrival(taskId: string): Promise<void> {
    const thread = this.#thread
    // A message of the editor's own is known as such only once the daemon has answered.
    await Promise.allSettled(this.#working)
    if (this.#shown.has(taskId) || thread.left.aborted) return
    const { items } = await thread.api.listMessages({ id: thread.chatId })
    const message = items.find(({ role, task_id }) => role === 'user' && task_id === taskId)
    if (!message) return
    replayMessage(thread, message)
    const never = new AbortController().signal
    await attendTurn(thread, taskId, new ReplyRelay(thread), never).catch((error) => this.#remarkOn(error))
  }

  /** A refusal, such as a conflict, is an answer to read and no fault of the protocol. */
  #remarkOn(error: unknown): void {
    if (!(error instanceof TenutoError)) throw error
    this.#thread.remark(error.message)
  }

  async #commands(): Promise<SlashCommand[]> {
    const thread = this.#thread
    const review = this.#review
    const own: SlashCommand[] = [
      { name: 'diff', description: 'Show the staged changes', input: PATHS, run: (rest) => review.diff(rest) },
      { name: 'apply', description: 'Merge them into your checkout', input: PATHS, run: (rest) => review.apply(rest) },
      { name: 'discard', description: 'Drop the staged changes', input: PATHS, run: (rest) => review.discard(rest) },
      { name: 'undo', description: 'Take back the latest apply or discard', run: () => review.undo() },
      { name: 'agent', description: 'Switch the agent', input: { hint: 'name' }, run: (rest) => this.#switch(rest) },
    ]
    const flows = await everyItem((page) => thread.api.listFlows({ project_id: thread.project.id, ...page }))
    const launchers = flows.map(
      ({ name, description }): SlashCommand => ({
        name,
        description,
        input: { hint: 'question or focus' },
        run: (question, cancelled) => runFlow(thread, this.#choices, { name, question }, cancelled),
      }),
    )
    return [...own, ...launchers]
  }

  async #advertise(): Promise<void> {
    const all: acp.AvailableCommand[] = [...(await this.#commands()), ...this.#choices.agent.commands]
    const availableCommands = all
      .filter(({ name }, at) => all.findIndex((each) => each.name === name) === at)
      .map(({ name, description, input }) => ({ name, description, input }))
    this.#thread.send({ sessionUpdate: 'available_commands_update', availableCommands })
  }

  async #switch(name: string): Promise<void> {
    if (name)
      this.#thread.send({ sessionUpdate: 'config_option_update', configOptions: await this.choose('agent', name) })
    const { agent, agentNames } = this.#choices
    const others = name ? '' : ` You can choose ${agentNames.join(', ')}.`
    this.#thread.remark(literal(`${agent.name} answers the next message.${others}`))
  }

  async #options(): Promise<acp.SessionConfigOption[]> {
    return this.#choices.options((await this.#thread.api.getChat({ id: this.#thread.chatId })).permissions)
  }

  async #sendTitle(): Promise<void> {
    const { title } = await this.#thread.api.getChat({ id: this.#thread.chatId })
    if (title !== this.#title) this.#thread.send({ sessionUpdate: 'session_info_update', title })
    this.#title = title
  }

  async #noteDistrust(): Promise<void> {
    const { trust } = await this.#thread.api.getProject({ id: this.#thread.project.id })
    if (trust !== 'untrusted' && trust !== 'changed') return
    this.#thread.remark('What `.tenuto/` sets up is ignored until you run `tenuto project trust`.')
  }
}

function isUnfinished({ state }: Message): boolean {
  return state !== null && !isTerminal(state)
}
