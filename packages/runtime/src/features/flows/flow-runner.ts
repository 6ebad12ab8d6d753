import { isTerminal, nullOn, type Run } from '@tenuto/contracts'
import { forgetReport, type Memory } from '@tenuto/memory'
import type { Reconciler } from '../../base/reconciler.ts'
import type { Actor } from '../../store/actor.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Checks } from '../checks/checks.ts'
import type { Kernel, Registry } from '../feature.ts'
import { readRun } from './history.ts'
import { type Answer, RunPass } from './run-pass.ts'
import { type LoadedRun, loadRun, type RunRow } from './run-row.ts'
import { RunningCommands } from './running-commands.ts'
import type { StepAgents } from './step-agents.ts'
import { markReleased } from './transitions.ts'

type Dependencies = Kernel & { memory: Memory; checks: Checks }

type StepTask = Pick<TaskRow, 'id' | 'chat_id' | 'agent' | 'state'>

/** Decides when a run is looked at: at its launch, when one of its tasks ends, when a step's time is up, and at start. */
export class FlowRunner {
  readonly commands: RunningCommands
  readonly #reconciler: Reconciler

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    this.#reconciler = register.reconciler({
      name: 'a run',
      open: () => deps.sql`select id from flow_runs where details->'released' is null order by created_at`,
      advance: (runId) => this.#advance(runId),
      giveUp: async (runId, error) => (await this.#pass(runId)).fail(error),
    })
    this.commands = new RunningCommands(this.#reconciler, deps.logger)
    register.lifecycle({ stop: () => this.commands.stop() })
    register.on('flow.started', ({ run_id }) => this.#reconciler.wake(run_id))
    register.onTaskTerminal(
      ({ kind, task_group }) => kind === 'step' && task_group && this.#reconciler.wake(task_group),
    )
  }

  /** It does nothing to a run that has ended. */
  cancel(runId: string): Promise<Run> {
    return this.#change(runId, (pass) => pass.cancel().then(() => readRun(this.deps.sql, runId)))
  }

  /** Gives the run as it was reopened, before any step can end it again. */
  retry(runId: string, choice: StepAgents, actor: Actor): Promise<Run> {
    return this.#change(runId, (pass) => pass.retry(choice, actor).then(() => readRun(this.deps.sql, runId)))
  }

  answer(runId: string, answer: Answer, actor: Actor): Promise<Run> {
    return this.#change(runId, (pass) => pass.answer(answer, actor).then(() => readRun(this.deps.sql, runId)))
  }

  /** A run that was launched from a chat, or that read its changes, holds its words and its files. */
  async deleteRunsOf(chatId: string): Promise<void> {
    const runs = await this.deps.sql<{ id: string }[]>`
      select id from flow_runs where project_id = (select project_id from chats where id = ${chatId})
        and ${chatId} in (chat_id, details->'source'->>'chatId')`
    for (const { id } of runs) await this.#change(id, (pass) => pass.cancel().then(() => this.#delete(pass.loaded.run)))
  }

  #change<Result>(runId: string, work: (pass: RunPass) => Promise<Result>): Promise<Result> {
    return this.#reconciler.change(runId, async () => work(await this.#pass(runId)))
  }

  async #pass(runId: string): Promise<RunPass> {
    return new RunPass({ ...this.deps, commands: this.commands }, await loadRun(this.deps.sql, runId))
  }

  async #advance(runId: string): Promise<number | null> {
    const pass = await this.#pass(runId).catch(nullOn('not_found'))
    if (!pass) return null
    await pass.advance()
    await this.#release(pass.loaded)
    return pass.nextTimeout()
  }

  /** With the chats of its steps, and its snapshot. The row goes after them, so that a crash leaves a run to delete again. */
  async #delete({ id, project_id }: RunRow): Promise<void> {
    const { sql, chats, childRuns, worktrees, memory } = this.deps
    const steps = await sql<{ chat_id: string; task_id: string | null }[]>`
      select chat_id, id as task_id from tasks where task_group = ${id}
      union select chat_id, task_id from flow_steps where run_id = ${id} and chat_id is not null`
    await childRuns.stop(steps.flatMap(({ task_id }) => task_id ?? []))
    for (const chatId of new Set(steps.map((step) => step.chat_id))) await chats.delete(chatId, true)
    await memory.write(async (writing) => {
      await forgetReport(writing, id)
      await writing.sql`delete from flow_runs where id = ${id}`
    })
    await this.deps.scratch.forget(project_id, [id])
    await worktrees.forgetChat(project_id, id)
  }

  /** Stops the tasks that no step waits for and lets finished agents go; an ended run then gives up its copy of the code. */
  async #release({ run, steps }: LoadedRun): Promise<void> {
    const { sql, logger, pool, childRuns, snapshots } = this.deps
    const tasks = await sql<
      StepTask[]
    >`select id, chat_id, agent, state from tasks where task_group = ${run.id} order by ended_at`
    const held = tasks.filter(
      (task) =>
        !steps.some((step) => step.task_id === task.id && step.status === 'running') &&
        (!isTerminal(task.state) || pool.isWarm(task.chat_id, task.agent)),
    )
    const kept =
      run.status === 'running' ? await this.#serverHolders(held.filter((task) => isTerminal(task.state))) : []
    const released = Promise.all(
      held
        .filter((task) => !kept.includes(task))
        .map((task) => childRuns.release(run.project_id, { ...task, access: 'read_only' })),
    )
    // The next step does not wait for an agent to exit.
    if (run.status === 'running')
      released.catch((err: unknown) => logger.warn({ err }, "could not release a step's agent"))
    if (run.status === 'running' || (await released).includes(false)) return
    await snapshots.release(run.project_id, run.id)
    await markReleased(sql, run.id)
  }

  /** A run's opencode server ends with its last session and takes seconds to start, so one idle session holds it. */
  async #serverHolders(idle: StepTask[]): Promise<StepTask[]> {
    const servers = idle.length > 0 ? (await this.deps.pool.list()).filter(({ backend }) => backend === 'opencode') : []
    return servers.flatMap(({ name }) => idle.findLast((task) => task.agent === name) ?? [])
  }
}
