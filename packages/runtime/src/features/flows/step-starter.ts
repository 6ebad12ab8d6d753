import {
  afterRound,
  describeCondition,
  fillTemplate,
  findStep,
  fitOutput,
  holds,
  itemsOf,
  loopBody,
  MOST_INSTANCES,
  planSteps,
  type RunState,
  runCodeStep,
  type Step,
} from '@tenuto/conductor'
import { messageOf, type StepStatus, type TaskError, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { isOutage } from '../../base/retry.ts'
import type { Checks } from '../checks/checks.ts'
import type { Kernel } from '../feature.ts'
import { queueStep, type StepOutcome } from './agent-step.ts'
import { type CommandEnd, runCommandStep, skipped } from './command-step.ts'
import { insertFinding, matchEarlier } from './findings/records.ts'
import { keyOf, type LoadedRun, latestRows, roomOf, type StepRow, type TrackedStep } from './run-row.ts'
import { loadState, sourcesOf } from './run-state.ts'
import type { RunningCommands } from './running-commands.ts'
import { endLoop, endStep, insertRow, resetStep, spreadStep, startStep, stepUpdated } from './transitions.ts'

const NEEDS_HOLD_IT = 'The steps that it needs hold all of it.'

export type PassDependencies = Kernel & { commands: RunningCommands; checks: Checks }

/** Moves the steps of a run, as it was loaded, out of `pending`. */
export class StepStarter {
  constructor(
    private readonly deps: PassDependencies,
    private readonly loaded: LoadedRun,
  ) {}

  /** Gives whether anything changed. Agents and commands share the run's places; other steps need none. */
  async start(ready: Step[]): Promise<boolean> {
    const { config, sql, commands } = this.deps
    const { run, steps } = this.loaded
    let places = config.flows.max_parallel_steps - steps.filter(({ status }) => status === 'running').length
    const starting = latestRows(this.loaded)
      .filter((row) => row.status === 'pending' && ready.some(({ id }) => id === row.step_id))
      // The command of a run that was cancelled and retried may not have ended yet.
      .filter((row) => !commands.has(run.id, keyOf(row)))
      .filter(({ kind }) => kind === 'code' || kind === 'approval' || places-- > 0)
    if (starting.length === 0) return false
    const state = await loadState(sql, this.loaded)
    for (const row of starting) {
      try {
        if (await this.#start(row, { ...state, item: row.item })) break
      } catch (error) {
        await this.record(row, { status: 'failed', error: taskErrorOf(this.deps, run.id, error) })
      }
    }
    return true
  }

  /** Adds the rows of a repeat's next round, or notes that none follows. */
  async endRound(step: Step): Promise<void> {
    const { run } = this.loaded
    const next = afterRound(step, (await loadState(this.deps.sql, this.loaded)).results)
    const rows = latestRows(this.loaded).filter(({ part }) => part <= 1)
    const own = rows.find(({ step_id }) => step_id === step.id)
    if (!own) throw new Error(`The step ${step.id} has no row`)
    if (!next.again) return this.#write(own, own.status, (sql) => [endLoop(sql, run.id, own, next.note)])
    const planned = planSteps(run.definition, run.band, run.fast).flatMap((plan) => (plan.skipped ? [] : plan.step.id))
    const repeated = rows.filter(({ step_id }) => loopBody(step).includes(step_id) && planned.includes(step_id))
    this.#checkRoomFor(repeated.length)
    const row = { round: own.round + 1, part: 0, item: null }
    await this.#write(own, 'pending', (sql) => repeated.flatMap((like) => insertRow(sql, run, like, row)))
  }

  record(row: StepRow, outcome: StepOutcome, more: Statement[] = []): Promise<void> {
    const { run } = this.loaded
    return this.#write(row, outcome.status, (sql) =>
      outcome.status === 'pending'
        ? resetStep(sql, run, row, outcome.lost)
        : [endStep(sql, run.id, row, outcome), ...more],
    )
  }

  /** Gives whether the run has gained rows, so that what was loaded is out of date. */
  async #start(row: TrackedStep, state: RunState): Promise<boolean> {
    const { run } = this.loaded
    const step = findStep(run.definition, row.step_id)
    const noCommands = row.kind === 'command' && run.details.no_commands
    if (noCommands) {
      await this.#endCommand(row, skipped(step, 'invalid_state', noCommands), state)
    } else if (row.part === 0 && step.when && !holds(step.when, state.results)) {
      await this.record(row, { status: 'skipped', note: `It runs only when ${describeCondition(step.when)}.` })
    } else if (row.part === 0 && step.for_each) {
      await this.#spread(row, itemsOf(step, state))
      return true
    } else {
      await this.#work(row, step, state)
    }
    return false
  }

  async #spread(row: StepRow, items: string[]): Promise<void> {
    if (items.length === 0) return this.record(row, { status: 'skipped', note: 'Its list is empty.' })
    this.#checkRoomFor(items.length - 1)
    await this.#write(row, 'pending', (sql) => spreadStep(sql, this.loaded.run, row, items))
  }

  async #work(row: TrackedStep, step: Step, state: RunState): Promise<void> {
    const { deps, loaded } = this
    const room = roomOf(loaded, row)
    switch (row.kind) {
      case 'agent':
        return queueStep(deps, loaded, row, state)
      case 'command':
        return this.#startCommand(row, step, state)
      case 'approval': {
        const asked = fillTemplate(step.approve ?? '', step, state).map(({ text }) => text)
        const input = fitOutput(asked.join(''), room, NEEDS_HOLD_IT)
        return this.#write(row, 'waiting', (sql) => startStep(sql, loaded.run.id, row, { input }))
      }
      case 'code': {
        const output = await runCodeStep(step, state, await sourcesOf(deps, loaded))
        return this.record(row, { status: 'completed', output: fitOutput(output, room, NEEDS_HOLD_IT) })
      }
    }
  }

  async #startCommand(row: StepRow, step: Step, state: RunState): Promise<void> {
    const { deps, loaded } = this
    const { id } = loaded.run
    await this.#write(row, 'running', (sql) => startStep(sql, id, row, { input: step.run ?? "The project's checks" }))
    void deps.commands.start(id, keyOf(row), async (signal) => {
      const ended = await runCommandStep(deps, { loaded, row, step, state }, signal).catch(
        (error: unknown): CommandEnd => {
          signal.throwIfAborted()
          return { end: { status: 'failed', error: taskErrorOf(deps, id, error) } }
        },
      )
      return () => this.#endCommand({ ...row, status: 'running', attempt: row.attempt + 1 }, ended, state)
    })
  }

  #endCommand(row: StepRow, { end, findings = [] }: CommandEnd, { earlierFindings }: RunState): Promise<void> {
    const records = findings.map((finding) =>
      insertFinding(this.deps.sql, this.loaded.run.id, matchEarlier(finding, earlierFindings)),
    )
    return this.record(row, end, records)
  }

  #checkRoomFor(rows: number): void {
    if (this.loaded.steps.length + rows <= MOST_INSTANCES) return
    const message = `A run holds at most ${MOST_INSTANCES} steps, items and rounds together. Narrow its lists, or repeat less.`
    throw new TenutoError('too_large', message)
  }

  #write(row: StepRow, status: StepStatus, statements: (sql: Sql) => Statement[]): Promise<void> {
    const { id, project_id } = this.loaded.run
    return this.deps.events.commit({ project_id }, { statements, announce: [stepUpdated(id, row, status)] })
  }
}

/** Trouble with the database is no fault of the run's: it is thrown on, and the pass is made again later. */
export function taskErrorOf({ logger }: Pick<Kernel, 'logger'>, runId: string, error: unknown): TaskError {
  if (isOutage(error)) throw error
  if (error instanceof TenutoError) return { code: error.code, message: error.message }
  logger.error({ err: error, run: runId }, 'a run failed')
  return { code: 'internal', message: `Tenuto failed in this run: ${messageOf(error)}. See daemon.log in its home.` }
}
