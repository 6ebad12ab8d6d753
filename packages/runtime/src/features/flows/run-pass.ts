import { findStep, firstLine, foldResults, isOpen, nextMove, renderReport } from '@tenuto/conductor'
import { countOpen, describeVerdict, type Notice, sumUsage, TenutoError } from '@tenuto/contracts'
import type { Statement } from '../../base/ensure.ts'
import type { Actor } from '../../store/actor.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { afterLoss, failure, outcomeOf, statusOf } from './agent-step.ts'
import { closeFindings } from './findings/closing.ts'
import { readAttempts } from './history.ts'
import { instancesOf, keyOf, type LoadedRun, latestRows, loadRun, type TrackedStep } from './run-row.ts'
import { loadState, sourcesOf } from './run-state.ts'
import { reassignAgents, type StepAgents } from './step-agents.ts'
import { type PassDependencies, StepStarter, taskErrorOf } from './step-starter.ts'
import { endRun, type RunEnd, reopenRun, resetStep, stepUpdated } from './transitions.ts'

export interface Answer {
  step_id: string
  approved: boolean
  text?: string
  round?: number
}

/**
 * One look at a run, which does whatever its rows call for. It keeps nothing for the next look, so a launch, a task's
 * end and a restart all take the same path. A run has one pass at a time.
 */
export class RunPass {
  #loaded: LoadedRun

  constructor(
    private readonly deps: PassDependencies,
    loaded: LoadedRun,
  ) {
    this.#loaded = loaded
  }

  get loaded(): LoadedRun {
    return this.#loaded
  }

  /** Milliseconds until the first agent that is at work could time out. */
  nextTimeout(): number | null {
    const left = this.#running()
      .filter(({ kind }) => kind === 'agent')
      .map((step) => statusOf(this.deps.config, this.#loaded.run, step))
      .map((child) => (child.status === 'running' ? child.msLeft : 0))
    return left.length > 0 ? Math.min(...left) : null
  }

  /** Goes as far as it can without waiting. It throws only when the database cannot be written. */
  async advance(): Promise<void> {
    try {
      while (this.#loaded.run.status === 'running' && (await this.#move())) await this.#reload()
    } catch (error) {
      await this.fail(error)
      await this.#reload()
    }
  }

  async fail(error: unknown): Promise<void> {
    const { id, status } = this.#loaded.run
    if (status === 'running') await this.#end({ status: 'failed', error: taskErrorOf(this.deps, id, error) })
  }

  /** Steps that have just finished are recorded first, so that a retry does not run them again. */
  async cancel(): Promise<void> {
    if (this.#loaded.run.status !== 'running') return
    if (await this.#settle()) await this.#reload()
    await this.#end({ status: 'cancelled' })
    await this.#reload()
  }

  async retry(choice: StepAgents, actor: Actor): Promise<void> {
    const { sql, events } = this.deps
    const { run } = this.#loaded
    if (run.status === 'running' || run.status === 'completed') {
      throw new TenutoError(
        'invalid_state',
        `That run is ${run.status}. Only a failed or cancelled one can be retried.`,
      )
    }
    const left = latestRows(this.#loaded).filter(({ status }) => status === 'failed' || status === 'cancelled')
    const { steps, osEnforced } = await reassignAgents(this.deps, run, left, choice)
    const runsAs = this.deps.access.takeOver(run.actor, actor, run.project_id)
    await events.commit(
      { project_id: run.project_id },
      {
        statements: () => [
          reopenRun(sql, run.id, osEnforced),
          sql`update flow_runs set actor = ${JSON.stringify(runsAs)}::text::jsonb where id = ${run.id}`,
          ...steps.flatMap((step) => resetStep(sql, run, step, 0)),
        ],
        announce: steps.map((step) => stepUpdated(run.id, step, 'pending')),
      },
    )
    await this.#reload()
  }

  /** A refusal fails the step, so a retry asks again. */
  async answer({ step_id, approved, text = '', round }: Answer, { name }: Actor): Promise<void> {
    const row = this.#loaded.steps.findLast((each) => each.step_id === step_id)
    if (!row) throw new TenutoError('not_found', `This run has no step "${step_id}".`)
    if (row.status !== 'waiting' || (round ?? row.round) !== row.round) {
      throw new TenutoError(
        'invalid_state',
        `The step "${step_id}" does not wait for that answer. Look at the run again.`,
      )
    }
    const refusal = failure(
      'step_failed',
      `${name} did not approve it${text.trim() ? `: ${text.trim().slice(0, 2000)}` : '.'}`,
    )
    const end = approved ? ({ status: 'completed', note: `Approved by ${name}.` } as const) : refusal
    await this.#starter().record(row, { ...end, output: text })
  }

  /** Whether anything changed. */
  async #move(): Promise<boolean> {
    if (await this.#settle()) return true
    const { run, steps } = this.#loaded
    const move = nextMove(run.definition, foldResults(run.definition, instancesOf(this.#loaded)))
    // Being optional does not excuse a step from read-only.
    const violator = steps.find((step) => step.error?.code === 'read_only_violated')
    const failed =
      violator ?? steps.find((row) => row.status === 'failed' && !findStep(run.definition, row.step_id).optional)
    if (failed) {
      const item = failed.item === null ? '' : ` for ${firstLine(failed.item)}`
      const message = `The step "${failed.step_id}" failed${item}: ${failed.error?.message}`
      await this.#end({ status: 'failed', error: { code: violator ? 'read_only_violated' : 'step_failed', message } })
    } else if (move.type === 'start') {
      return this.#starter().start(move.steps)
    } else if (move.type === 'end_round') {
      await this.#starter().endRound(move.step)
    } else {
      // A finding's command may still be running.
      if (this.deps.commands.has(run.id)) return false
      await this.#complete()
    }
    return true
  }

  async #settle(): Promise<boolean> {
    let changed = false
    for (const step of this.#running()) {
      const isLost = step.kind === 'command' && !this.deps.commands.has(this.#loaded.run.id, keyOf(step))
      const outcome = step.kind === 'agent' ? await outcomeOf(this.deps, this.#loaded, step) : isLost && afterLoss(step)
      if (outcome) await this.#starter().record(step, outcome)
      changed ||= Boolean(outcome)
    }
    return changed
  }

  async #complete(): Promise<void> {
    const { deps, loaded } = this
    const { run, steps } = loaded
    const [attempts, { files }, state] = await Promise.all([
      readAttempts(deps.sql, [run.id]),
      sourcesOf(deps, loaded),
      loadState(deps.sql, loaded),
    ])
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
      usage: sumUsage(attempts.map(({ usage }) => usage)),
      instances: state.instances,
    }
    const { statements, ...records } = await closeFindings(deps, run, state)
    const verdict = records.findings.length > 0 ? ` ${describeVerdict(countOpen(records.findings))}.` : ''
    const report = await renderReport({ ...state, ...records }, facts, files)
    await this.#end({ status: 'completed', ...report }, { statements, verdict })
  }

  async #end(end: RunEnd, { statements = [] as Statement[], verdict = '' } = {}): Promise<void> {
    const { log, events } = this.deps
    const { run, steps } = this.#loaded
    const open = new Map(steps.filter(({ status }) => isOpen(status)).map((step) => [step.step_id, step]))
    const scope = { project_id: run.project_id, chat_id: run.chat_id, depth: run.actor.hook_depth }
    const write: ChatWrite = {
      statements: (sql) => [...endRun(sql, run.id, end), ...statements],
      announce: [
        ...[...open.values()].map((step) => stepUpdated(run.id, step, 'cancelled')),
        { type: 'flow.ended', data: { ...scope, run_id: run.id, flow_name: run.flow_name, status: end.status } },
      ],
    }
    if (run.chat_id)
      await log.write(run.chat_id, together(systemMessage(run.chat_id, this.#noticeOf(end, verdict)), write))
    else await events.commit(scope, write)
    this.deps.commands.end(run.id)
  }

  #noticeOf(end: RunEnd, verdict: string): Notice {
    const { id, flow_name } = this.#loaded.run
    const notice = { code: `flow_${end.status}`, refs: { run_id: id } }
    if (end.status === 'failed')
      return { ...notice, level: 'error', text: `The flow ${flow_name} failed. ${end.error.message}` }
    const outcome = end.status === 'completed' ? 'finished, and its report is ready' : 'was cancelled'
    return { ...notice, level: 'info', text: `The flow ${flow_name} ${outcome}.${verdict}` }
  }

  #starter(): StepStarter {
    return new StepStarter(this.deps, this.#loaded)
  }

  #running(): TrackedStep[] {
    return this.#loaded.steps.filter((step) => step.status === 'running')
  }

  async #reload(): Promise<void> {
    this.#loaded = await loadRun(this.deps.sql, this.#loaded.run.id)
  }
}
