import { setTimeout as sleep } from 'node:timers/promises'
import type { AgentPool } from '@tenuto/agents'
import { type Config, type Logger, type TaskKind, TenutoError, type TerminalState } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import type { ChatHost, TerminalListener, UserAnswer } from '../store/chat-host.ts'
import type { ChatLog, ChatWrite } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import { loadTask } from '../store/task-row.ts'
import type { Claim } from './claim.ts'
import { type Flight, InFlight } from './in-flight.ts'
import { type NextTask, readNextTasks, type TaskToStart } from './next-tasks.ts'
import type { Permissions } from './permissions/permissions.ts'
import { withdrawTask } from './turn-end.ts'

/** Its payload is the id of the chat that has a new task, or empty for any other reason to look. */
export const NEW_TASKS_CHANNEL = 'tasks_new'
/** Only a safety net: new tasks and freed chats wake the dispatcher directly. */
const POLL_MS = 30_000
const RETRY_MS = 1000

/** The daemon that serves the API. */
export const FRONT = 'front'

/** This host's place among several. */
export interface Placement {
  /** Null at the front. */
  worker: string | null
  /** There is no other host, so a new task is sure to run here. */
  isAlone(): boolean
  /** Of the next tasks of this host's chats, those to run here. It sees to the others. */
  keep(tasks: NextTask[]): Promise<NextTask[]>
}

/** Each task that it is handed comes to a committed end. Null: someone else ended or took the task first. */
export interface TaskRunner {
  claim(task: TaskToStart, queueing?: ChatWrite): Promise<Claim | null>
  run(claim: Claim, flight: Flight): Promise<TerminalState>
  endAbandoned(task: TaskToStart, flight: Flight): Promise<TerminalState | null>
}

interface Dependencies {
  database: Database
  config: Config
  logger: Logger
  log: ChatLog
  permissions: Permissions
  placement: Placement
  pool: Pick<AgentPool, 'setWaiting'>
}

/** Starts the oldest task of each free chat. It knows nothing of what a task does, or of who waits for its end. */
export class Dispatcher implements ChatHost {
  readonly #deps: Dependencies
  readonly #inFlight = new InFlight(() => this.wake())
  readonly #listeners = new Set<TerminalListener>()
  #runner: TaskRunner | null = null
  #stopWaking: () => Promise<void> = async () => {}
  #draining = false
  #looking = false
  #wanted = false

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  /** Resolves once the tasks that the last daemon left running have been ended. */
  async start(runner: TaskRunner): Promise<void> {
    const wake = (): void => this.wake()
    // A chat that is held here is looked at when it is freed.
    const wakeFor = (chatId: string): void => {
      if (!this.#inFlight.isHeld(chatId)) wake()
    }
    const unlisten = await this.#deps.database.listen(NEW_TASKS_CHANNEL, wakeFor, wake)
    const poll = setInterval(wake, POLL_MS)
    this.#stopWaking = async () => {
      clearInterval(poll)
      await unlisten()
    }
    this.#runner = runner
    const abandoned = (await this.#nextTasks()).filter((task) => task.state === 'running')
    await Promise.all(abandoned.map((task) => this.#launch(task)))
    this.wake()
  }

  async enqueue(task: TaskToStart, queueing: ChatWrite): Promise<ChatRow> {
    const claim = await this.#startAtOnce(task, queueing)
    if (claim) return claim.chat
    const chat = await this.#deps.log.write(task.chat_id, queueing)
    this.wake()
    return chat
  }

  wake(): void {
    this.#wanted = true
    if (!this.#looking) void this.#look()
  }

  async cancel(taskId: string): Promise<void> {
    if (this.#stopFlight(taskId)) return
    const task = await loadTask(this.#deps.database.sql, taskId)
    if (task.state === 'pending' && (await withdrawTask(this.#deps.log, task))) this.announce(taskId, 'cancelled')
    else this.#stopFlight(taskId)
  }

  answer(requestId: string, answer: UserAnswer): Promise<void> {
    return this.#deps.permissions.answer(requestId, answer)
  }

  async exclusive<Result>(chatId: string, work: () => Promise<Result>): Promise<Result> {
    if (this.#draining) throw new TenutoError('shutting_down', 'Tenuto is stopping. Try again once it is back.')
    return this.#inFlight.exclusive(chatId, work)
  }

  onTaskTerminal(listener: TerminalListener): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  /** Starts nothing more. Queued tasks stay queued for the next start. */
  stopTakingWork(): void {
    this.#draining = true
    this.#runner = null
    this.#stopWaking().catch((err: unknown) => this.#deps.logger.warn({ err }, 'could not stop listening for tasks'))
  }

  /** Whether every chat was free within `ms`. */
  async settled(ms: number): Promise<boolean> {
    return Promise.race([this.#inFlight.allFreed().then(() => true), sleep(ms, false, { ref: false })])
  }

  interruptAll(reason: TenutoError): void {
    for (const flight of this.#inFlight.flights()) flight.stop.abort(reason)
  }

  interrupt(chatId: string, reason: TenutoError): Promise<void> {
    return this.#inFlight.interrupt(chatId, reason)
  }

  #stopFlight(taskId: string): boolean {
    const flight = this.#inFlight.flights().find((candidate) => candidate.taskId === taskId)
    flight?.stop.abort()
    return flight !== undefined
  }

  async #look(): Promise<void> {
    this.#looking = true
    while (this.#wanted && this.#runner) {
      this.#wanted = false
      try {
        const tasks = await this.#nextTasks()
        this.#noteWaiting(tasks)
        for (const task of tasks) void this.#launch(task)
      } catch (err) {
        this.#deps.logger.warn({ err }, 'could not look for tasks')
        this.#wanted = true
        await sleep(RETRY_MS, undefined, { ref: false })
      }
    }
    this.#looking = false
  }

  async #nextTasks(): Promise<NextTask[]> {
    const { database, placement } = this.#deps
    return placement.keep(await readNextTasks(database.sql, placement.worker))
  }

  #noteWaiting(tasks: NextTask[]): void {
    const flights = new Map(this.#inFlight.flights().map((flight) => [flight.taskId, flight]))
    for (const { id, chat_id, waits_for_children } of tasks) {
      const flight = flights.get(id)
      if (!flight || flight.waiting === waits_for_children) continue
      flight.waiting = waits_for_children
      this.#deps.pool.setWaiting(chat_id, waits_for_children)
    }
  }

  async #launch(task: NextTask): Promise<void> {
    const runner = this.#runner
    if (task.stop_requested) this.#stopFlight(task.id)
    if (!runner || this.#inFlight.isHeld(task.chat_id)) return
    if (task.state === 'running') return this.#fly(task, (flight) => runner.endAbandoned(task, flight))
    if (this.#hasRoom(task.kind)) return this.#runOnceClaimed(runner, task, runner.claim(task))
  }

  /**
   * A message that has nothing to wait for is claimed in the commit that stores it, which spares its agent a look and
   * a sync to disk. Not during a look: that may be about to give the last place to an older task.
   */
  async #startAtOnce(task: TaskToStart, queueing: ChatWrite): Promise<Claim | null> {
    const runner = this.#runner
    if (!runner || task.kind !== 'turn' || this.#looking || !this.#deps.placement.isAlone()) return null
    if (this.#inFlight.isHeld(task.chat_id) || !this.#hasRoom(task.kind)) return null
    const claiming = runner.claim(task, queueing)
    // A refusal is the sender's to hear.
    const claimed = claiming.catch(() => null)
    void this.#runOnceClaimed(runner, task, claimed)
    return claiming
  }

  #runOnceClaimed(runner: TaskRunner, task: TaskToStart, claiming: Promise<Claim | null>): Promise<void> {
    return this.#fly(task, async (flight) => {
      const claim = await claiming
      return claim && runner.run(claim, flight)
    })
  }

  /** Holds the task's chat, which must be free, while `work` runs. */
  async #fly(task: TaskToStart, work: (flight: Flight) => Promise<TerminalState | null>): Promise<void> {
    const { id, kind } = task
    const flight: Flight = { taskId: id, kind, stop: new AbortController(), landing: false, waiting: false }
    const giveUp = async (err: unknown): Promise<null> => {
      this.#deps.logger.error({ err, task: id }, 'could not run a task')
      return sleep(RETRY_MS, null, { ref: false })
    }
    const state = await this.#inFlight.hold(task.chat_id, flight, () => work(flight).catch(giveUp))
    if (state) this.announce(id, state)
  }

  /** Flow steps get at most half of the slots, so that runs cannot starve chats. */
  #hasRoom(kind: TaskKind): boolean {
    const flights = this.#inFlight.flights().filter(({ waiting }) => !waiting)
    const most = this.#deps.config.turns.max_parallel
    const steps = flights.filter((flight) => flight.kind === 'step').length
    return flights.length < most && (kind !== 'step' || steps < Math.ceil(most / 2))
  }

  announce(taskId: string, state: TerminalState): void {
    for (const listener of this.#listeners) {
      Promise.resolve()
        .then(() => listener(taskId, state))
        .catch((err: unknown) => this.#deps.logger.error({ err, task: taskId }, "a listener to a task's end failed"))
    }
  }
}
