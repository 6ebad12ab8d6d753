import { setTimeout as sleep } from 'node:timers/promises'
import type { AssistantMessage, Part, PermissionRequest, QuestionRequest } from '@opencode-ai/sdk/v2/client'
import { awakeTimeout, type Logger, TenutoError } from '@tenuto/contracts'
import { deferred, finishesWithin, onAbort } from '../abortable.ts'
import { OVERSIZED_NOTICE, STOP_NOTICES, type Turn } from '../backend.ts'
import type { AgentDefinition } from '../definitions.ts'
import type { PromptResult, SessionSpec } from '../session.ts'
import { refusalStatus, type ServerEvent, THROW } from './client.ts'
import { endsSoon, explain, type ReplyError, replyError } from './errors.ts'
import type { Folder } from './folder.ts'
import type { PreparedPrompt } from './prompt.ts'
import { Reply } from './reply.ts'
import { type AskingTool, Requests } from './requests.ts'

interface TurnOptions {
  turn: Turn
  prompt: PreparedPrompt
  agent: AgentDefinition
  spec: SessionSpec
  folder: Folder
  sessionID: string
  logger: Logger
}

const REPEAT_MS = 250
const CATCH_UP_MS = 10_000
const FIRST_PAGE = 8
/** A prompt's answer often overtakes its last events. Waiting for them costs less than reading the messages back. */
const LAST_EVENTS_MS = 100

/**
 * One prompt in flight. The answer to the prompt's own request ends it. `session.idle` is never used, since it names
 * no prompt, and a stopped turn sends a second one late.
 */
export class OpencodeTurn {
  /** Resolves when opencode no longer works on the prompt. */
  readonly over = deferred()
  readonly #reply: Reply
  readonly #requests: Requests
  /** The session and those of its sub-agents, each with the opencode agent that runs in it. */
  readonly #family = new Map<string, string | undefined>()
  readonly #openTools = new Map<string, AskingTool>()
  #lastError: ReplyError | undefined
  #hasLeftOut = false
  #stopping: Promise<void> | null = null

  constructor(private readonly options: TurnOptions) {
    const { turn, spec, folder, prompt, sessionID } = options
    this.#reply = new Reply(turn, folder, prompt.id)
    this.#requests = new Requests(turn, folder, spec)
    this.#family.set(sessionID, prompt.mode)
  }

  async run(): Promise<PromptResult> {
    const { turn, prompt, agent, folder } = this.options
    const answered = prompt.send().catch((error) => this.#pollForEnd(error))
    const forgetStop = onAbort(turn.signal, () => this.stop())
    try {
      const last = await answered
      if (!(await finishesWithin(this.#reply.completion(last.id), LAST_EVENTS_MS))) await this.#readMessages()
      if (!turn.signal.aborted) this.#check(last)
      return { state: 'completed', model: this.#reply.model }
    } catch (error) {
      // The answer to a failed request says little; the event that went with it has the cause.
      if (this.#lastError && refusalStatus(error) !== null) throw replyError(this.#lastError, agent)
      throw await explain(error, agent, folder.server)
    } finally {
      forgetStop()
      this.over.resolve()
      await this.#stopping
    }
  }

  /** An abort that arrives before the turn has begun does nothing, so it is repeated until the turn is over. */
  stop(): void {
    const { folder, sessionID } = this.options
    const repeat = async (): Promise<void> => {
      do await this.#attempt(folder.client.session.abort({ directory: folder.directory, sessionID }, THROW))
      while (!(await finishesWithin(this.over.promise, REPEAT_MS)))
    }
    this.#stopping ??= repeat()
  }

  onEvent(event: ServerEvent): void {
    if (event.type === 'session.created' || event.type === 'session.updated') {
      const { id, parentID, agent } = event.properties.info
      if (parentID && this.#family.has(parentID)) this.#family.set(id, agent)
    }
    const sessionID = 'properties' in event && 'sessionID' in event.properties ? event.properties.sessionID : null
    if (typeof sessionID !== 'string' || !this.#family.has(sessionID)) return
    this.options.turn.progress()
    const isOwn = sessionID === this.options.sessionID
    if (event.type === 'message.part.updated') this.#part(event.properties.part, isOwn)
    if (event.type === 'permission.asked') this.#permission(event.properties)
    if (event.type === 'question.asked') this.#question(event.properties)
    if (event.type === 'session.status') this.#reply.status(event.properties.status)
    if (event.type === 'oversized') this.#oversized(event.properties.type)
    if (!isOwn) return
    if (event.type === 'message.part.delta') this.#reply.delta(event.properties.partID, event.properties.delta)
    if (event.type === 'message.updated') this.#reply.message(event.properties.info)
    if (event.type === 'todo.updated') this.#reply.plan(event.properties.todos)
    if (event.type === 'session.error') this.#lastError = event.properties.error
  }

  /** Reads back what a break in the event stream lost: text, tool calls, sub-agents and open requests. */
  async catchUp(): Promise<void> {
    const { client, directory } = this.options.folder
    const bounded = { ...THROW, signal: awakeTimeout(CATCH_UP_MS) }
    await this.#readMessages()
    for (const sessionID of this.#family.keys()) {
      const children = await client.session.children({ directory, sessionID }, bounded)
      for (const { id, agent } of children.data) this.#family.set(id, agent)
    }
    const isOurs = ({ sessionID }: { sessionID: string }): boolean => this.#family.has(sessionID)
    for (const open of (await client.permission.list({ directory }, bounded)).data.filter(isOurs))
      this.#permission(open)
    for (const open of (await client.question.list({ directory }, bounded)).data.filter(isOurs)) this.#question(open)
  }

  /** Throws if the turn failed. An error that only an event told of counts if no answer came. */
  #check(last: AssistantMessage): void {
    const { turn, agent } = this.options
    const isUnanswered = !this.#reply.hasAnswered && !last.summary && this.#lastError?.name !== 'MessageAbortedError'
    const error = last.error ?? (isUnanswered ? this.#lastError : undefined)
    if (error?.name === 'ContentFilterError') {
      turn.emit({ type: 'notice', level: 'warning', code: 'refusal', text: STOP_NOTICES.refusal })
    } else if (error) throw replyError(error, agent)
  }

  #part(part: Part, isOwn: boolean, isStored = false): void {
    if (part.type === 'tool') {
      if (part.state.status === 'completed' || part.state.status === 'error') this.#openTools.delete(part.callID)
      else this.#openTools.set(part.callID, { name: part.tool, input: part.state.input })
    }
    if (isOwn) this.#reply.part(part, isStored)
    else if (part.type === 'step-finish') this.#reply.count(part, false)
  }

  /** opencode would wait for ever for the answer to a request. It sends a part whole at each change, so one notice does. */
  #oversized(type: string): void {
    const { turn, agent } = this.options
    if (type === 'permission.asked' || type === 'question.asked') {
      const message = `${agent.name} made a request that is too large to show. Ask it to work in smaller steps.`
      turn.fail?.(new TenutoError('agent_error', message))
    } else if (!this.#hasLeftOut && (type.startsWith('message.part.') || type === 'todo.updated')) {
      this.#hasLeftOut = true
      turn.emit(OVERSIZED_NOTICE)
    }
  }

  #permission(request: PermissionRequest): void {
    const tool = this.#openTools.get(request.tool?.callID ?? '')
    void this.#attempt(this.#requests.permission(request, this.#family.get(request.sessionID), tool))
  }

  #question(request: QuestionRequest): void {
    void this.#attempt(this.#requests.question(request))
  }

  /** Reads the stored messages from the prompt on, and gives the last reply among them. */
  async #readMessages(): Promise<AssistantMessage | undefined> {
    const { folder, sessionID, prompt } = this.options
    const bounded = { ...THROW, signal: awakeTimeout(CATCH_UP_MS) }
    this.#reply.breakOff()
    for (let limit = FIRST_PAGE; ; limit *= 8) {
      const { data } = await folder.client.session.messages({ directory: folder.directory, sessionID, limit }, bounded)
      const start = data.findIndex(({ info }) => info.id === prompt.id)
      if (start === -1 && data.length === limit) continue
      const messages = start === -1 ? [] : data.slice(start)
      for (const { info, parts } of messages) {
        this.#reply.message(info)
        for (const part of parts) this.#part(part, true, true)
      }
      return messages.map(({ info }) => info).findLast((info) => info.role === 'assistant')
    }
  }

  /** The prompt's connection broke. If the server lives, so does the turn, and its end is found by asking. */
  async #pollForEnd(error: unknown): Promise<AssistantMessage> {
    const { folder, sessionID } = this.options
    const { client, directory, server } = folder
    if (error instanceof TenutoError || refusalStatus(error) !== null || (await endsSoon(server))) throw error
    const isWorking = async (): Promise<boolean> =>
      ((await client.session.status({ directory }, THROW)).data[sessionID]?.type ?? 'idle') !== 'idle'
    while (await isWorking()) await sleep(REPEAT_MS)
    const last = await this.#readMessages()
    if (!last) throw error
    return last
  }

  /** For a call that is expected to fail once the turn or the request is over. */
  async #attempt(call: Promise<unknown>): Promise<void> {
    await call.catch((err) => this.options.logger.debug({ err }, 'opencode did not take an answer or a stop'))
  }
}
