import { hasCode, type Message, messageOf, type Task } from '@tenuto/contracts'
import type { Connection } from '../connection/connect.ts'
import { isInterrupt, listenToKeys } from '../terminal/keyboard.ts'
import { color } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk } from '../terminal/prompts.ts'
import { explainWait, followTurn, type TurnPlace } from './follow.ts'
import { ReplyView } from './reply-view.ts'
import { type Answer, askUser, type Request, refusalOf } from './requests.ts'
import { TypeAhead } from './type-ahead.ts'

interface WatchOptions extends TurnPlace {
  wholeOutput?: boolean
  /** Ctrl-C leaves the turn running, and with no terminal its requests are left for someone else. */
  onlyWatches?: boolean
  /** Where a chat wants what is typed meanwhile. */
  typeAhead?: TypeAhead
}

/** Shows a task until it ends, puts its requests to the user, and stops it on Ctrl-C. A second Ctrl-C stops waiting. */
export async function watchTurn(
  connection: Connection,
  invocation: { json: boolean },
  options: WatchOptions,
): Promise<Task> {
  await new TurnTerminal(connection, invocation, options).run()
  return connection.api.getTask({ id: options.taskId })
}

class TurnTerminal {
  readonly #interactive: boolean
  readonly #view: ReplyView
  readonly #typed: TypeAhead
  readonly #left = new AbortController()
  readonly #handled = new Set<string>()
  #reply: Message | undefined
  /** The request being dealt with. Nothing is drawn meanwhile, since it would land in the prompt. */
  #current: { id: string; settled: AbortController; done: Promise<void> } | null = null
  #stopListening: (() => void) | null = null

  constructor(
    private readonly connection: Connection,
    invocation: { json: boolean },
    private readonly options: WatchOptions,
  ) {
    this.#interactive = canAsk(invocation)
    this.#typed = options.typeAhead ?? new TypeAhead()
    this.#view = new ReplyView({
      json: invocation.json,
      wholeOutput: options.wholeOutput,
      footer: () => this.#footer(),
    })
  }

  async run(): Promise<void> {
    const interrupt = (): void => this.#interrupt()
    process.on('SIGINT', interrupt).on('SIGTERM', interrupt)
    this.#takeTerminal()
    const stopExplaining = explainWait(this.connection.api, this.options, (reason) => this.#warn(reason))
    const onReply = (reply: Message): void => {
      stopExplaining()
      this.#update(reply)
    }
    try {
      this.#reply = (await followTurn(this.connection, this.options, onReply, this.#left.signal)) ?? this.#reply
    } finally {
      stopExplaining()
      this.#left.abort()
      this.#current?.settled.abort()
      await this.#current?.done
      this.#freeTerminal()
      this.#view.finish(this.#reply)
      process.off('SIGINT', interrupt).off('SIGTERM', interrupt)
    }
  }

  #update(reply: Message): void {
    if (this.#left.signal.aborted) return
    this.#reply = reply
    const open = reply.parts.filter((part): part is Request => part.type === 'permission' && !part.resolution)
    if (this.#current) {
      if (!open.some(({ request_id }) => request_id === this.#current?.id)) this.#current.settled.abort()
      return
    }
    this.#view.update(reply)
    const request = open.find(({ request_id }) => !this.#handled.has(request_id))
    if (!request || this.#view.stopping) return
    const settled = new AbortController()
    const done = this.#settle(request, settled.signal).then(() => {
      this.#current = null
      this.#update(this.#reply ?? reply)
    })
    this.#handled.add(request.request_id)
    this.#current = { id: request.request_id, settled, done }
  }

  async #settle(request: Request, settled: AbortSignal): Promise<void> {
    try {
      const answer = this.#interactive ? await this.#ask(request, settled) : this.#refuse(request)
      if (settled.aborted) return
      if (answer) await this.connection.api.answerPermission({ id: request.request_id, ...answer })
      else if (!this.#view.stopping && (this.#interactive || !this.options.onlyWatches)) this.#interrupt()
    } catch (error) {
      if (!hasCode(error, 'already_answered')) this.#warn(`Your answer was not taken: ${messageOf(error)}`)
    }
  }

  async #ask(request: Request, settled: AbortSignal): Promise<Answer | null> {
    await this.#typed.paused()
    if (settled.aborted || this.#view.stopping) return null
    this.#freeTerminal()
    try {
      return await askUser(request, this.#reply?.agent ?? 'The agent', settled)
    } finally {
      this.#takeTerminal()
    }
  }

  #refuse(request: Request): Answer | null {
    const advice = request.questions ? '' : ' To allow it, pass --permissions all, or list it in allowed_commands.'
    const what = request.command ?? request.questions?.[0]?.question ?? request.title
    if (this.options.onlyWatches) {
      this.#warn(`"${what}" waits for an answer. Give it in the web app, or attach at a terminal.`)
      return null
    }
    this.#warn(`Refused "${what}": there is no terminal to ask for permission at.${advice}`)
    return refusalOf(request)
  }

  #interrupt(): void {
    if (this.#view.stopping || this.options.onlyWatches) {
      this.#left.abort()
      return
    }
    this.#view.stopping = true
    this.#typed.holdBack()
    this.connection.api
      .cancelTask({ id: this.options.taskId })
      .catch((error) => this.#warn(`Could not stop the turn: ${messageOf(error)}`))
  }

  #takeTerminal(): void {
    if (!this.#interactive) return
    // In a pipeline, the next program may be writing to the same screen.
    if (process.stdout.isTTY) this.#view.area.show()
    if (!this.options.typeAhead && !process.stdout.isTTY) return
    this.#stopListening = listenToKeys((text, key) =>
      isInterrupt(key) ? this.#interrupt() : this.#typed.take(text, key),
    )
  }

  #freeTerminal(): void {
    this.#view.area.hide()
    this.#stopListening?.()
    this.#stopListening = null
  }

  #footer(): string {
    const { lines, draft } = this.#typed
    if (!this.options.typeAhead || (lines.length === 0 && !draft)) return ''
    const queued = lines.length > 0 ? color.dim(`(${lines.length} queued, ↑ edits) `) : ''
    return `${color.cyan('›')} ${queued}${printableLine(draft).slice(-Math.max(20, process.stderr.columns - 30))}`
  }

  #warn(text: string): void {
    this.#view.say(`${color.yellow('warning:')} ${printableLine(text)}`)
  }
}

/** What a command that ran a turn prints with `--json`. A turn that did not complete fails the command. */
export function resultOf({ id, chat_id, state, output, error }: Task): object {
  if (state !== 'completed') process.exitCode = 1
  return { chat_id, task_id: id, state, output, ...(error && { error }) }
}
