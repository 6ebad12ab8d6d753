import { setImmediate as nextLoop, setTimeout as sleep } from 'node:timers/promises'
import type { AgentPool } from '@tenuto/agents'
import { TenutoError, within } from '@tenuto/contracts'
import type { ChatHost, SlotOptions, TaskToStart, UserAnswer } from '../store/chat-host.ts'
import { type ChatWrite, together } from '../store/chat-log.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { Core } from '../store/core.ts'
import { FILES_BUSY, loadTask } from '../store/task-row.ts'
import { whyNoRoom } from './admission.ts'
import { type Claim, type NextTask, readNextTasks } from './claim.ts'
import type { TaskKinds } from './feature-hooks.ts'
import { type Flight, InFlight } from './in-flight.ts'
import type { Permissions } from './permissions/permissions.ts'
import { TurnSteering } from './queue/steering.ts'
import { withdrawTask } from './turn-end.ts'
import { INTERRUPTED } from './turn-runner.ts'

/** Its payload is the id of the chat that has a new task, or empty for any other reason to look. */
export const NEW_TASKS_CHANNEL = 'tasks_new'
/** Only a safety net: new tasks and freed chats wake the dispatcher directly. */
const POLL_MS = 30_000
const RETRY_MS = 1000
/** At a stop: how long interrupted agents get to end by themselves, and then how long turns get to record their end. */
const STOP_AGENTS_MS = 1500
const RECORD_MS = 4000

type Limited<Task> = Task & Pick<Flight, 'limit'>

/** This host's place among several. */
export interface Placement {
  /** Null at the front. */
  worker: string | null
  /** There is no other host, so a new task is sure to run here. */
  isAlone(): boolean
  /** Of the next tasks of this host's chats, those to run here. It sees to the others. */
  keep(tasks: NextTask[]): Promise<NextTask[]>
}

/** Each task that it is handed comes to a committed end. `claim` gives null if another took the task first. */
export interface TaskRunner {
  claim(task: TaskToStart, queueing?: ChatWrite): Promise<Claim | null>
  run(claim: Claim, flight: Flight): Promise<void>
  endAbandoned(task: TaskToStart, flight: Flight): Promise<void>
}

interface Dependencies extends Pick<Core, 'database' | 'config' | 'logger' | 'log'> {
  permissions: Permissions
  placement: Placement
  taskKinds: TaskKinds
  pool: Pick<AgentPool, 'limitOf' | 'dispose'>
}

/** Starts the oldest task of each free chat. It knows nothing of what a task does, or of who waits for its end. */
export class Dispatcher implements ChatHost {
  readonly #inFlight = new InFlight(() => this.wake())
  #runner: TaskRunner | null = null
  #stopWaking: () => Promise<void> = async () => {}
  #dueTimer: NodeJS.Timeout | undefined
  #draining = false
  #looking = false
  #wanted = false

  constructor(private readonly deps: Dependencies) {}

  /** Resolves once the tasks that the last daemon left running have been ended. */
  async start(runner: TaskRunner): Promise<void> {
    const wake = (): void => this.wake()
    // A chat that is held here is looked at when it is freed.
    const wakeFor = (chatId: string): void => {
      if (!this.#inFlight.isHeld(chatId)) wake()
    }
    const unlisten = await this.deps.database.listen(NEW_TASKS_CHANNEL, wakeFor, wake)
    const poll = setInterval(wake, POLL_MS)
    this.#stopWaking = async () => {
      clearInterval(poll)
      clearTimeout(this.#dueTimer)
      await unlisten()
    }
    this.deps.permissions.onChange = wake
    this.#runner = runner
    const abandoned = (await this.#nextTasks()).filter((task) => task.state === 'running')
    await Promise.all(abandoned.map((task) => this.#launch(task)))
    this.wake()
  }

  async enqueue(task: TaskToStart, queueing: ChatWrite): Promise<ChatRow> {
    const claim = await this.#startAtOnce(await this.#withLimit(task), queueing)
    // The turn's first steps go ahead of the sender's answer.
    if (claim) return nextLoop(claim.chat)
    const notify: ChatWrite = { statements: (sql) => [sql`select pg_notify(${NEW_TASKS_CHANNEL}, ${task.chat_id})`] }
    const chat = await this.deps.log.write(task.chat_id, together(queueing, notify))
    this.wake()
    return chat
  }

  wake(): void {
    this.#wanted = true
    if (!this.#looking) void this.#look()
  }

  async cancel(taskId: string): Promise<void> {
    if (this.#stopFlight(taskId)) return
    const task = await loadTask(this.deps.database.sql, taskId)
    const isWithdrawn = task.state === 'pending' && (await withdrawTask(this.deps.log, task))
    if (isWithdrawn) this.wake()
    else this.#stopFlight(taskId)
  }

  endCommand(chatId: string): boolean {
    return this.#inFlight.endCommand(chatId)
  }

  answer(requestId: string, answer: UserAnswer): Promise<void> {
    return this.deps.permissions.answer(requestId, answer)
  }

  async exclusive<Result>(
    chatId: string,
    work: (signal: AbortSignal) => Promise<Result>,
    options?: SlotOptions,
  ): Promise<Result> {
    if (this.#draining) throw shuttingDown()
    return this.#inFlight.exclusive(chatId, work, options)
  }

  /** Starts nothing more, and ends set-ups outside turns. Queued tasks stay queued for the next start. */
  stopTakingWork(): void {
    this.#draining = true
    this.#runner = null
    this.#inFlight.endCommands(shuttingDown())
    this.#stopWaking().catch((err: unknown) => this.deps.logger.warn({ err }, 'could not stop listening for tasks'))
  }

  /** Gives running turns `turns.drain_timeout` to finish, interrupts the rest, and ends every agent. */
  async drain(): Promise<void> {
    const { config, pool } = this.deps
    const allFreed = (ms: number): Promise<unknown> => within(ms, this.#inFlight.allFreed())
    await allFreed(config.turns.drain_timeout)
    for (const flight of this.#inFlight.flights()) flight.stop.abort(new TenutoError('interrupted', INTERRUPTED))
    await allFreed(STOP_AGENTS_MS)
    await pool.dispose()
    await allFreed(RECORD_MS)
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
        const reasons = tasks.map((task) => {
          const reason = this.#whyWait(task)
          if (reason === null) void this.#launch(task)
          return reason
        })
        this.#inFlight.makeWay(tasks)
        await this.#explain(tasks, reasons)
      } catch (err) {
        this.deps.logger.warn({ err }, 'could not look for tasks')
        this.#wanted = true
        await sleep(RETRY_MS, undefined, { ref: false })
      }
    }
    this.#looking = false
  }

  async #nextTasks(): Promise<Limited<NextTask>[]> {
    const { database, placement, taskKinds } = this.deps
    const last = Object.keys(taskKinds).filter((kind) => taskKinds[kind]?.share !== undefined)
    const tasks = await placement.keep(this.#due(await readNextTasks(database.sql, placement.worker, last)))
    return Promise.all(tasks.map((task) => this.#withLimit(task)))
  }

  /** Sees to a look when the first of the others is due. */
  #due(tasks: NextTask[]): NextTask[] {
    const now = Date.now()
    const waitOf = ({ state, not_before }: NextTask): number => (state === 'pending' ? Number(not_before) - now : 0)
    const soonest = tasks.map(waitOf).reduce((least, wait) => (wait > 0 ? Math.min(least, wait) : least), POLL_MS)
    clearTimeout(this.#dueTimer)
    if (soonest < POLL_MS) this.#dueTimer = setTimeout(() => this.wake(), soonest).unref()
    return tasks.filter((task) => waitOf(task) <= 0)
  }

  async #withLimit<Task extends TaskToStart & { project_id?: string }>(task: Task): Promise<Limited<Task>> {
    const { config, pool, log } = this.deps
    if (Object.keys(config.limits).length === 0) return { ...task, limit: null }
    const projectId = task.project_id ?? (await log.read(task.chat_id)).project_id
    return { ...task, limit: await pool.limitOf(task.agent, projectId) }
  }

  #noteWaiting(tasks: NextTask[]): void {
    const flights = new Map(this.#inFlight.flights().map((flight) => [flight.taskId, flight]))
    for (const { id, waits_for_children, is_child } of tasks) {
      const flight = flights.get(id)
      if (!flight) continue
      flight.isChild = is_child
      flight.waitsFor = this.deps.permissions.isAsking(id) ? 'person' : waits_for_children ? 'children' : null
    }
  }

  #whyWait({ state, chat_id, kind, limit, is_child }: Limited<NextTask>): string | null {
    if (state === 'running') return null
    if (this.#inFlight.isHeld(chat_id)) return this.#inFlight.hasOperation(chat_id) ? FILES_BUSY : null
    return whyNoRoom(this.deps, { kind, limit, isChild: is_child }, this.#inFlight.flights())
  }

  async #explain(tasks: NextTask[], reasons: (string | null)[]): Promise<void> {
    const changed = tasks.flatMap(({ id, waiting_reason }, at) =>
      reasons[at] && reasons[at] !== waiting_reason ? { id, reason: reasons[at] } : [],
    )
    if (changed.length === 0) return
    // One that is locked is being claimed or withdrawn.
    await this.deps.database.sql`update tasks set waiting_reason = reason
      from json_to_recordset(${JSON.stringify(changed)}::text::json) as given (id text, reason text)
      where tasks.id = given.id and tasks.id in (select id from tasks where state = 'pending' for update skip locked)`
  }

  async #launch(task: Limited<NextTask>): Promise<void> {
    const runner = this.#runner
    if (task.stop_requested) this.#stopFlight(task.id)
    if (!runner || this.#inFlight.isHeld(task.chat_id)) return
    if (task.state === 'running') return this.#runInSlot(task, (flight) => runner.endAbandoned(task, flight))
    return this.#runOnceClaimed(runner, task, runner.claim(task))
  }

  /**
   * A message that has nothing to wait for is claimed in the commit that stores it, which spares its agent a look and
   * a sync to disk. Not during a look: that may be about to give the last place to an older task.
   */
  async #startAtOnce(task: Limited<TaskToStart>, queueing: ChatWrite): Promise<Claim | null> {
    const runner = this.#runner
    if (!runner || task.kind !== 'turn' || this.#looking || !this.deps.placement.isAlone()) return null
    const noRoom = whyNoRoom(this.deps, { ...task, isChild: false }, this.#inFlight.flights())
    if (noRoom || this.#inFlight.isHeld(task.chat_id)) return null
    const claiming = runner.claim(task, queueing)
    // A refusal is the sender's to hear.
    const claimed = claiming.catch(() => null)
    void this.#runOnceClaimed(runner, task, claimed)
    return claiming
  }

  #runOnceClaimed(runner: TaskRunner, task: Limited<TaskToStart>, claiming: Promise<Claim | null>): Promise<void> {
    return this.#runInSlot(task, async (flight) => {
      const claim = await claiming
      if (claim) await runner.run(claim, flight)
    })
  }

  /** Holds the task's chat, which must be free, while `work` runs. */
  #runInSlot(task: Limited<TaskToStart>, work: (flight: Flight) => Promise<void>): Promise<void> {
    const { id, kind, limit } = task
    const controls = { stop: new AbortController(), steering: new TurnSteering() }
    const flight: Flight = { taskId: id, kind, limit, ...controls, finishing: false, waitsFor: null, isChild: false }
    const pause = (err: unknown): Promise<void> => {
      this.deps.logger.error({ err, task: id }, 'could not run a task')
      return sleep(RETRY_MS, undefined, { ref: false })
    }
    return this.#inFlight.hold(task.chat_id, { flight }, () => work(flight).catch(pause))
  }
}

function shuttingDown(): TenutoError {
  return new TenutoError('shutting_down', 'Tenuto is stopping. Try again once it is back.')
}
