import { hasCode, isTerminal, type Run, type TaskState } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Memory } from '@tenuto/memory'
import { forgetReport } from '@tenuto/memory'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { waitOutDatabase } from '../../base/patience.ts'
import type { Chats } from '../../services/chats/chats.ts'
import type { ChatHost } from '../../store/chat-host.ts'
import { loadTask } from '../../store/task-row.ts'
import type { Worktrees } from '../../workspace/worktrees.ts'
import { readRun } from './history.ts'
import { type PassDependencies, RunPass } from './run-pass.ts'
import { type LoadedRun, loadRun } from './run-row.ts'
import { markReleased } from './transitions.ts'

const RETRY_MS = 2000

export interface RunnerDependencies extends PassDependencies {
  host: ChatHost
  chats: Chats
  memory: Memory
  worktrees: Worktrees
}

interface StepTask {
  id: string
  chat_id: string
  agent: string
  state: TaskState
}

/** Decides when a run is looked at: on request, when one of its tasks ends, when a step's time is up, and at start. */
export class FlowRunner {
  readonly #deps: RunnerDependencies
  readonly #queue = new KeyedQueue()
  /** At most one for each run that is not over. */
  readonly #timers = new Map<string, NodeJS.Timeout>()
  readonly #work = new Set<Promise<unknown>>()
  readonly #stopping = new AbortController()
  #stopListening = (): void => {}

  constructor(deps: RunnerDependencies) {
    this.#deps = deps
  }

  /** Takes up every run that the last daemon had not finished with. */
  async start(): Promise<void> {
    const { sql, host } = this.#deps
    this.#stopListening = host.onTaskTerminal((taskId) => this.#inBackground(this.#afterTask(taskId), null))
    const runs = await sql<
      { id: string }[]
    >`select id from flow_runs where details->'released' is null order by created_at`
    for (const { id } of runs) this.wake(id)
  }

  /** Runs stay as they are in the database, for the next start. */
  async stop(): Promise<void> {
    this.#stopping.abort()
    this.#stopListening()
    for (const timer of this.#timers.values()) clearTimeout(timer)
    await Promise.allSettled(this.#work)
  }

  wake(runId: string): void {
    const look = this.#withPass(runId, async (pass) => {
      if (this.#stopping.signal.aborted) return
      await pass.advance()
      this.#wakeAfter(runId, pass.nextTimeout())
      await this.#release(pass.loaded)
    })
    this.#inBackground(look, runId)
  }

  async cancel(runId: string): Promise<void> {
    await this.#withPass(runId, (pass) => pass.cancel())
    this.wake(runId)
  }

  /** With the chats of its steps, and its snapshot. The row goes last, so that a crash leaves a run to delete again. */
  delete(runId: string): Promise<void> {
    const { sql, host, chats, worktrees, memory } = this.#deps
    return this.#withPass(runId, async (pass) => {
      await pass.cancel()
      const steps = await sql<{ chat_id: string; task_id: string | null }[]>`
        select chat_id, id as task_id from tasks where task_group = ${runId}
        union select chat_id, task_id from flow_steps where run_id = ${runId} and chat_id is not null`
      await Promise.all(steps.map(({ task_id }) => task_id && cancelAndWait({ sql, host }, task_id)))
      for (const chatId of new Set(steps.map((step) => step.chat_id))) await chats.delete(chatId, true)
      await memory.write(async (writing) => {
        await forgetReport(writing, runId)
        await writing.sql`delete from flow_runs where id = ${runId}`
      })
      await worktrees.forgetChat(pass.loaded.run.project_id, runId)
    })
  }

  /** Gives the run as it was reopened, before any step can end it again. */
  retry(runId: string): Promise<Run> {
    return this.#withPass(runId, async (pass) => {
      await pass.retry()
      this.wake(runId)
      return readRun(this.#deps.sql, runId)
    })
  }

  #withPass<Result>(runId: string, work: (pass: RunPass) => Promise<Result>): Promise<Result> {
    return this.#queue.run(runId, async () => work(new RunPass(this.#deps, await loadRun(this.#deps.sql, runId))))
  }

  async #afterTask(taskId: string): Promise<void> {
    const [task] = await waitOutDatabase(
      () => this.#deps.sql<{ run_id: string }[]>`
        select task_group as run_id from tasks where id = ${taskId} and kind = 'step'`,
      { until: this.#stopping.signal },
    )
    if (task) this.wake(task.run_id)
  }

  /** Stops the tasks that no step waits for and lets finished agents go; an ended run then gives up its copy of the code. */
  async #release({ run, steps }: LoadedRun): Promise<void> {
    const { sql, host, pool, snapshots } = this.#deps
    const tasks = await sql<
      StepTask[]
    >`select id, chat_id, agent, state from tasks where task_group = ${run.id} order by ended_at`
    const unwanted = tasks.filter(
      (task) => !steps.some((step) => step.task_id === task.id && step.status === 'running'),
    )
    const open = unwanted.filter((task) => !isTerminal(task.state))
    await Promise.all(open.map((task) => host.cancel(task.id)))
    const idle = unwanted.filter((task) => isTerminal(task.state) && pool.isWarm(task.chat_id, task.agent))
    const kept = run.status === 'running' ? await this.#serverHolders(idle) : []
    const closed = Promise.all(idle.filter((task) => !kept.includes(task)).map((task) => pool.close(task.chat_id)))
    if (run.status === 'running' || open.length > 0) return this.#inBackground(closed, null)
    await closed
    await snapshots.release(run.project_id, run.id)
    await markReleased(sql, run.id)
  }

  /** A run's opencode server ends with its last session and takes seconds to start, so one idle session holds it. */
  async #serverHolders(idle: StepTask[]): Promise<StepTask[]> {
    const servers =
      idle.length > 0 ? (await this.#deps.pool.list()).filter(({ backend }) => backend === 'opencode') : []
    return servers.flatMap(({ name }) => idle.findLast((task) => task.agent === name) ?? [])
  }

  #wakeAfter(runId: string, milliseconds: number | null): void {
    clearTimeout(this.#timers.get(runId))
    this.#timers.delete(runId)
    if (milliseconds === null || this.#stopping.signal.aborted) return
    this.#timers.set(
      runId,
      setTimeout(() => this.wake(runId), Math.max(1, milliseconds)),
    )
  }

  /** Work that nobody waits for. If it fails, `runId` is looked at again shortly, unless it went with its project. */
  #inBackground(work: Promise<unknown>, runId: string | null): void {
    const watched = work
      .catch((err: unknown) => {
        const deleted = hasCode(err, 'not_found')
        if (!deleted) this.#deps.logger.warn({ err, run: runId }, 'could not attend to a run')
        if (runId) this.#wakeAfter(runId, deleted ? null : RETRY_MS)
      })
      .finally(() => this.#work.delete(watched))
    this.#work.add(watched)
  }
}

async function cancelAndWait({ sql, host }: { sql: Sql; host: ChatHost }, taskId: string): Promise<void> {
  let stopListening = (): void => {}
  const ended = new Promise<void>((resolve) => {
    stopListening = host.onTaskTerminal((id) => (id === taskId ? resolve() : undefined))
  })
  try {
    if (!isTerminal((await loadTask(sql, taskId)).state)) await host.cancel(taskId).then(() => ended)
  } finally {
    stopListening()
  }
}
