import {
  fitOutput,
  nextMove,
  outputRoom,
  type RunSources,
  renderReport,
  runCodeStep,
  type Step,
} from '@tenuto/conductor'
import { type Citation, messageOf, type Notice, type TaskError, TenutoError } from '@tenuto/contracts'
import { found } from '../../base/ids.ts'
import { isOutage } from '../../base/retry.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import type { Kernel } from '../feature.ts'
import { outcomeOf, queueStep, type StepOutcome, statusOf } from './agent-step.ts'
import { readAttempts, totalUsage } from './history.ts'
import { type LoadedRun, loadRun, loadState, type TrackedStep } from './run-row.ts'
import { endRun, endStep, type RunEnd, reopenRun, resetStep, type StepEnd, stepUpdated } from './transitions.ts'

/** Room in a step's output for the words around a patch. */
const PATCH_NOTES_BYTES = 8192

/**
 * One look at a run, which does whatever its rows call for. It keeps nothing for the next look, so a launch, a task's
 * end and a restart all take the same path. A run has one pass at a time.
 */
export class RunPass {
  #loaded: LoadedRun

  constructor(
    private readonly deps: Kernel,
    loaded: LoadedRun,
  ) {
    this.#loaded = loaded
  }

  get loaded(): LoadedRun {
    return this.#loaded
  }

  /** Milliseconds until the first running step could time out. */
  nextTimeout(): number | null {
    const left = this.#running()
      .map((step) => statusOf(this.deps.config, this.#loaded.run, step))
      .map((child) => (child.status === 'running' ? child.msLeft : 0))
    return left.length > 0 ? Math.min(...left) : null
  }

  /** Goes as far as it can without waiting for an agent. It throws only when the database cannot be written. */
  async advance(): Promise<void> {
    try {
      while (this.#loaded.run.status === 'running' && (await this.#move())) await this.#reload()
    } catch (error) {
      await this.#end({ status: 'failed', error: this.#explain(error) })
      await this.#reload()
    }
  }

  async fail(error: TenutoError): Promise<void> {
    if (this.#loaded.run.status === 'running') await this.#end({ status: 'failed', error: this.#explain(error) })
  }

  /** Steps that have just finished are recorded first, so that a retry does not run them again. */
  async cancel(): Promise<void> {
    if (this.#loaded.run.status !== 'running') return
    if (await this.#settle()) await this.#reload()
    await this.#end({ status: 'cancelled' })
    await this.#reload()
  }

  async retry(): Promise<void> {
    const { sql, pool } = this.deps
    const { run, steps } = this.#loaded
    if (run.status === 'running' || run.status === 'completed') {
      throw new TenutoError(
        'invalid_state',
        `That run is ${run.status}. Only a failed or cancelled one can be retried.`,
      )
    }
    const left = steps.filter((step) => step.status === 'failed' || step.status === 'cancelled')
    const agents = await Promise.all(
      left.flatMap(({ agent }) =>
        agent ? pool.choose({ agent, access: 'read_only', projectId: run.project_id }) : [],
      ),
    )
    const osEnforced = agents.every((agent) => agent.read_only === 'os')
    await this.deps.events.commit(
      { project_id: run.project_id },
      {
        statements: () => [reopenRun(sql, run.id, osEnforced), ...left.flatMap((step) => resetStep(sql, run, step, 0))],
        announce: left.map((step) => stepUpdated(run.id, step, 'pending')),
      },
    )
    await this.#reload()
  }

  /** Whether anything changed. */
  async #move(): Promise<boolean> {
    if (await this.#settle()) return true
    const { run, steps } = this.#loaded
    const move = nextMove(run.definition, new Map(steps.map((step) => [step.step_id, step])))
    // Being optional does not excuse a step from read-only.
    const violator = steps.find((step) => step.error?.code === 'read_only_violated')
    const failed = violator ?? (move.type === 'fail' ? this.#rowOf(move.step) : null)
    if (failed) {
      const message = `The step "${failed.step_id}" failed: ${failed.error?.message}`
      await this.#end({ status: 'failed', error: { code: violator ? 'read_only_violated' : 'step_failed', message } })
    } else if (move.type === 'start') {
      return this.#start(move.steps)
    } else {
      await this.#end({ status: 'completed', ...(await writeReport(this.deps, this.#loaded)) })
    }
    return true
  }

  async #settle(): Promise<boolean> {
    let changed = false
    for (const step of this.#running()) {
      const outcome = await outcomeOf(this.deps, this.#loaded.run, step)
      if (outcome) await this.#record(step, outcome)
      changed ||= outcome !== null
    }
    return changed
  }

  async #start(ready: Step[]): Promise<boolean> {
    const room = Math.max(0, this.deps.config.flows.max_parallel_steps - this.#running().length)
    const starting = [...ready.filter((step) => !step.code).slice(0, room), ...ready.filter((step) => step.code)]
    if (starting.length === 0) return false
    const state = await loadState(this.deps.sql, this.#loaded)
    const maxBytes = outputRoom(this.#loaded.steps.length)
    for (const step of starting) {
      const row = this.#rowOf(step)
      if (!step.code) {
        await queueStep(this.deps, this.#loaded, row, state)
        continue
      }
      const sources = await sourcesOf(this.deps, this.#loaded)
      const end = await runCodeStep(step.code, step, state, sources).then(
        (output): StepEnd => ({
          status: 'completed',
          output: fitOutput(output, maxBytes, 'The steps that it needs hold all of it.'),
        }),
        (error: unknown): StepEnd => ({ status: 'failed', error: this.#explain(error) }),
      )
      await this.#record(row, end)
    }
    return true
  }

  #record(step: TrackedStep, outcome: StepOutcome): Promise<void> {
    const { run } = this.#loaded
    return this.deps.events.commit(
      { project_id: run.project_id },
      {
        statements: (sql) =>
          outcome.status === 'pending'
            ? resetStep(sql, run, step, outcome.lost)
            : [endStep(sql, run.id, step, outcome)],
        announce: [stepUpdated(run.id, step, outcome.status)],
      },
    )
  }

  async #end(end: RunEnd): Promise<void> {
    const { log, events } = this.deps
    const { run, steps } = this.#loaded
    const open = steps.filter((step) => step.status === 'pending' || step.status === 'running')
    const scope = { project_id: run.project_id, chat_id: run.chat_id, depth: run.actor.hook_depth }
    const write: ChatWrite = {
      statements: (sql) => endRun(sql, run.id, end),
      announce: [
        ...open.map((step) => stepUpdated(run.id, step, 'cancelled')),
        { type: 'flow.ended', data: { ...scope, run_id: run.id, flow_name: run.flow_name, status: end.status } },
      ],
    }
    if (run.chat_id) await log.write(run.chat_id, together(systemMessage(run.chat_id, this.#noticeOf(end)), write))
    else await events.commit(scope, write)
  }

  #noticeOf(end: RunEnd): Notice {
    const { id, flow_name } = this.#loaded.run
    const notice = { code: `flow_${end.status}`, refs: { run_id: id } }
    if (end.status === 'failed')
      return { ...notice, level: 'error', text: `The flow ${flow_name} failed. ${end.error.message}` }
    const outcome = end.status === 'completed' ? 'finished, and its report is ready' : 'was cancelled'
    return { ...notice, level: 'info', text: `The flow ${flow_name} ${outcome}.` }
  }

  /** Trouble with the database is no fault of the run's: it is thrown on, and the pass is made again later. */
  #explain(error: unknown): TaskError {
    if (isOutage(error)) throw error
    if (error instanceof TenutoError) return { code: error.code, message: error.message }
    this.deps.logger.error({ err: error, run: this.#loaded.run.id }, 'a run failed')
    return { code: 'internal', message: `Tenuto failed in this run: ${messageOf(error)}. See daemon.log in its home.` }
  }

  #running(): TrackedStep[] {
    return this.#loaded.steps.filter((step) => step.status === 'running')
  }

  #rowOf(step: Step): TrackedStep {
    return found(
      this.#loaded.steps.filter((row) => row.step_id === step.id),
      'step',
      step.id,
    )
  }

  async #reload(): Promise<void> {
    this.#loaded = await loadRun(this.deps.sql, this.#loaded.run.id)
  }
}

type Dependencies = Pick<Kernel, 'sql' | 'snapshots'>

/** What the conductor may read of a run. All of it comes from commits in the store, and none from a folder. */
async function sourcesOf({ sql, snapshots }: Dependencies, { run, steps }: LoadedRun): Promise<RunSources> {
  const { project_id: projectId, snapshot, details } = run
  const [session] = await sql<{ cwd: string }[]>`
    select cwd from flow_steps join agent_sessions using (chat_id) where run_id = ${run.id} limit 1`
  return {
    files: {
      root: session?.cwd,
      paths: () => snapshots.listFiles(projectId, snapshot),
      read: (path) => snapshots.readText(projectId, snapshot, path),
    },
    diff: async () => ({
      description: details.reviewed ?? 'the changes',
      patch: await snapshots.patch(projectId, details.base, snapshot, outputRoom(steps.length) - PATCH_NOTES_BYTES),
    }),
  }
}

async function writeReport(deps: Dependencies, loaded: LoadedRun): Promise<{ report: string; citations: Citation[] }> {
  const { run, steps } = loaded
  const [attempts, { files }] = await Promise.all([readAttempts(deps.sql, [run.id]), sourcesOf(deps, loaded)])
  const facts = {
    fast: run.fast,
    agents: [...new Set(steps.flatMap((step) => step.agent ?? []))],
    models: [...new Set(attempts.flatMap((attempt) => attempt.model ?? []))],
    commit: run.snapshot,
    head: run.details.head,
    reviewed: run.details.reviewed,
    osEnforced: run.os_enforced,
    startedAt: run.created_at,
    endedAt: new Date(),
    usage: totalUsage(attempts),
  }
  return renderReport(await loadState(deps.sql, loaded), facts, files)
}
