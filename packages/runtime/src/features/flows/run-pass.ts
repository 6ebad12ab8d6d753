import { nextMove, runCodeStep, type Step } from '@tenuto/conductor'
import {
  hasCode,
  type Logger,
  messageOf,
  type Notice,
  type StepStatus,
  type TaskError,
  TenutoError,
} from '@tenuto/contracts'
import { explainDatabaseError, isConnectionLoss } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { type AgentStepDependencies, outcomeOf, queueStep, type StepOutcome, timeLeft } from './agent-step.ts'
import type { LaunchDependencies } from './launch.ts'
import { sourcesOf, writeReport } from './run-report.ts'
import { type LoadedRun, loadRun, stateOf, type TrackedStep } from './run-row.ts'
import { endRun, endStep, type RunEnd, reopenRun, resetStep, type StepEnd } from './transitions.ts'

export interface PassDependencies extends LaunchDependencies, AgentStepDependencies {
  logger: Logger
}

interface Update {
  step_id: string
  status: StepStatus
}

/**
 * One look at a run, which does whatever its rows call for. It keeps nothing for the next look, so a launch, a task's
 * end and a restart all take the same path. A run has one pass at a time.
 */
export class RunPass {
  readonly #deps: PassDependencies
  #loaded: LoadedRun
  /** Committed, but held back until it is known whether they are the run's last, which carries its end. */
  #untold: Update[] = []

  constructor(deps: PassDependencies, loaded: LoadedRun) {
    this.#deps = deps
    this.#loaded = loaded
  }

  get loaded(): LoadedRun {
    return this.#loaded
  }

  /** Milliseconds until the first running step could time out. */
  nextTimeout(): number | null {
    const left = this.#running().map((step) => timeLeft(this.#deps.config, this.#loaded.run, step))
    return left.length > 0 ? Math.min(...left) : null
  }

  /** Goes as far as it can without waiting for an agent. It throws only when the database cannot be written. */
  async advance(): Promise<void> {
    try {
      while (this.#loaded.run.status === 'running' && (await this.#move())) await this.#reload()
    } catch (error) {
      await this.#end({ status: 'failed', error: this.#explain(error) })
      await this.#reload()
    } finally {
      this.#tell()
    }
  }

  /** Steps that have just finished are recorded first, so that a retry does not run them again. */
  async cancel(): Promise<void> {
    if (this.#loaded.run.status !== 'running') return
    if (await this.#settle()) await this.#reload()
    await this.#end({ status: 'cancelled' })
    await this.#reload()
  }

  async retry(): Promise<void> {
    const { sql, pool } = this.#deps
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
    await sql.batch([reopenRun(sql, run.id, osEnforced), ...left.flatMap((step) => resetStep(sql, run, step, 0))])
    this.#untold.push(...left.map(({ step_id }): Update => ({ step_id, status: 'pending' })))
    this.#tell()
    await this.#reload()
  }

  /** Whether anything changed. */
  async #move(): Promise<boolean> {
    if (await this.#settle()) return true
    const { run, steps } = this.#loaded
    const move = nextMove(run.definition, stateOf(this.#loaded).results)
    // Being optional does not excuse a step from read-only.
    const violator = steps.find((step) => step.error?.code === 'read_only_violated')
    const failed = violator ?? (move.type === 'fail' ? this.#rowOf(move.step) : null)
    if (failed) {
      const message = `The step "${failed.step_id}" failed: ${failed.error?.message}`
      await this.#end({ status: 'failed', error: { code: violator ? 'read_only_violated' : 'step_failed', message } })
    } else if (move.type === 'start') {
      return this.#start(move.steps)
    } else {
      await this.#end({ status: 'completed', ...(await writeReport(this.#deps, this.#loaded)) })
    }
    return true
  }

  async #settle(): Promise<boolean> {
    let changed = false
    for (const step of this.#running()) {
      const outcome = await outcomeOf(this.#deps, this.#loaded.run, step)
      if (outcome) await this.#record(step, outcome)
      changed ||= outcome !== null
    }
    return changed
  }

  async #start(ready: Step[]): Promise<boolean> {
    const room = Math.max(0, this.#deps.config.flows.max_parallel_steps - this.#running().length)
    const starting = [...ready.filter((step) => !step.code).slice(0, room), ...ready.filter((step) => step.code)]
    for (const step of starting) {
      const row = this.#rowOf(step)
      if (!step.code) await queueStep(this.#deps, this.#loaded, row)
      this.#untold.push({ step_id: step.id, status: 'running' })
      this.#tell()
      if (!step.code) continue
      const sources = await sourcesOf(this.#deps, this.#loaded)
      const end = await runCodeStep(step.code, step, stateOf(this.#loaded), sources).then(
        (output): StepEnd => ({ status: 'completed', output }),
        (error: unknown): StepEnd => ({ status: 'failed', error: this.#explain(error) }),
      )
      await this.#record(row, end)
    }
    return starting.length > 0
  }

  async #record(step: TrackedStep, outcome: StepOutcome): Promise<void> {
    const { sql } = this.#deps
    const { run } = this.#loaded
    if (outcome.status === 'pending') await sql.batch(resetStep(sql, run, step, outcome.lost))
    else await endStep(sql, run.id, step, outcome)
    this.#untold.push({ step_id: step.step_id, status: outcome.status })
  }

  async #end(end: RunEnd): Promise<void> {
    const { sql, log } = this.#deps
    const { run, steps } = this.#loaded
    const write = { statements: () => endRun(sql, run.id, end) }
    try {
      if (run.chat_id) await log.write(run.chat_id, together(systemMessage(run.chat_id, this.#noticeOf(end)), write))
      else await sql.batch(write.statements())
    } catch (error) {
      if (!hasCode(error, 'not_found')) throw error
      await sql.batch(write.statements())
    }
    const open = steps.filter((step) => step.status === 'pending' || step.status === 'running')
    this.#untold.push(...open.map(({ step_id }): Update => ({ step_id, status: 'cancelled' })))
    const last = this.#untold.pop() ?? steps.map(({ step_id, status }) => ({ step_id, status })).at(-1)
    this.#tell()
    const report = end.status === 'completed' ? end.report : null
    if (last) this.#publish({ ...last, run_status: end.status, report })
    const scope = { project_id: run.project_id, chat_id: run.chat_id, depth: run.details.hook_depth ?? 0 }
    void this.#deps.hooks.fire('flow.ended', { ...scope, run_id: run.id, flow_name: run.flow_name, status: end.status })
  }

  #noticeOf(end: RunEnd): Notice {
    const { id, flow_name } = this.#loaded.run
    const notice = { code: `flow_${end.status}`, refs: { run_id: id } }
    if (end.status === 'failed')
      return { ...notice, level: 'error', text: `The flow ${flow_name} failed. ${end.error.message}` }
    const outcome = end.status === 'completed' ? 'finished, and its report is ready' : 'was cancelled'
    return { ...notice, level: 'info', text: `The flow ${flow_name} ${outcome}.` }
  }

  #tell(): void {
    for (const update of this.#untold.splice(0)) this.#publish(update)
  }

  #publish(update: Update & { run_status?: RunEnd['status']; report?: string | null }): void {
    const { id, project_id } = this.#loaded.run
    this.#deps.log.projectEvents.publish(project_id, { type: 'flow_run_step_updated', run_id: id, ...update })
  }

  /** Trouble with the database is no fault of the run's: it is thrown on, and the pass is made again later. */
  #explain(error: unknown): TaskError {
    if (isConnectionLoss(error) || hasCode(explainDatabaseError(error), 'disk_full', 'database_unavailable'))
      throw error
    if (error instanceof TenutoError) return { code: error.code, message: error.message }
    this.#deps.logger.error({ err: error, run: this.#loaded.run.id }, 'a run failed')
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
    this.#loaded = await loadRun(this.#deps.sql, this.#loaded.run.id)
  }
}
