import { setTimeout as sleep } from 'node:timers/promises'
import type { AgentPool } from '@tenuto/agents'
import { type Config, type Logger, type TaskKind, TenutoError, type TerminalState } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import type { ChatLog } from '../chats/chat-log.ts'
import type { Permissions } from '../permissions/permissions.ts'
import { loadTask } from '../tasks/task-row.ts'
import { withdrawTask } from '../turns/turn-end.ts'
import type { ChatHost, TerminalListener, UserAnswer } from './chat-host.ts'
import { type Flight, InFlight } from './in-flight.ts'
import { waitsForChildren } from './waiting.ts'

export const NEW_TASKS_CHANNEL = 'tasks_new'
/** Only a safety net: new tasks and freed chats wake the dispatcher directly. */
const POLL_MS = 30_000
const RETRY_MS = 1000

/** The daemon that serves the API. */
export const FRONT = 'front'

export interface NextTask {
  id: string
  chat_id: string
  kind: TaskKind
  agent: string
  model: string | null
  /** `running` means abandoned: its chat is this host's, and nobody here runs it. */
  state: 'pending' | 'running'
  stop_requested: boolean
  waiting_reason: string | null
  /** Its chat's worker; null at the front. */
  holder: string | null
  /** Its chat has a worktree at the front. */
  has_worktree: boolean
  waits_for_children: boolean
}

/** This host's place among several. */
export interface Placement {
  /** Null at the front. */
  worker: string | null
  /** Of the next tasks of this host's chats, those to run here. It sees to the others. */
  keep(tasks: NextTask[]): Promise<NextTask[]>
}

/** Claims and runs a task to its committed end. Null when someone else ended or took it first. */
export type RunTask = (task: NextTask, flight: Flight) => Promise<TerminalState | null>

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
  #runTask: RunTask | null = null
  #stopWaking: () => Promise<void> = async () => {}
  #draining = false
  #looking = false
  #wanted = false

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  /** Resolves once the tasks that the last daemon left running have been ended. */
  async start(runTask: RunTask): Promise<void> {
    const wake = (): void => this.wake()
    const unlisten = await this.#deps.database.listen(NEW_TASKS_CHANNEL, wake, wake)
    const poll = setInterval(wake, POLL_MS)
    this.#stopWaking = async () => {
      clearInterval(poll)
      await unlisten()
    }
    this.#runTask = runTask
    const abandoned = (await this.#nextTasks()).filter((task) => task.state === 'running')
    await Promise.all(abandoned.map((task) => this.#launch(task)))
    this.wake()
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
    this.#runTask = null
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
    while (this.#wanted && this.#runTask) {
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

  /** The oldest open task of each chat; people's messages come before flow steps. */
  async #nextTasks(): Promise<NextTask[]> {
    const { database, placement } = this.#deps
    const tasks = await database.sql<NextTask[]>`
      select oldest.id, chat_id, kind, oldest.agent, oldest.model, state, stop_requested, waiting_reason, holder,
        worktree_path is not null as has_worktree, ${waitsForChildren(database.sql, database.sql`chats.id`)} as waits_for_children
      from (
        select distinct on (chat_id) id, chat_id, kind, agent, model, state, stop_requested, waiting_reason, created_at
        from tasks where state in ('pending', 'running') order by chat_id, position
      ) as oldest
      join chats on chats.id = chat_id
      where holder is not distinct from ${placement.worker} and not reserved
      order by kind = 'step', oldest.created_at`
    return placement.keep(tasks)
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
    const runTask = this.#runTask
    if (task.stop_requested) this.#stopFlight(task.id)
    if (!runTask || this.#inFlight.isHeld(task.chat_id)) return
    if (task.state === 'pending' && !this.#hasRoom(task.kind)) return
    const flight: Flight = {
      taskId: task.id,
      kind: task.kind,
      stop: new AbortController(),
      landing: false,
      waiting: false,
    }
    const run = async (): Promise<TerminalState | null> => {
      try {
        return await runTask(task, flight)
      } catch (err) {
        this.#deps.logger.error({ err, task: task.id }, 'could not run a task')
        await sleep(RETRY_MS, undefined, { ref: false })
        return null
      }
    }
    const state = await this.#inFlight.hold(task.chat_id, flight, run)
    if (state) this.announce(task.id, state)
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
