import {
  answerIn,
  buildPrompt,
  findStep,
  fitOutput,
  formatDuration,
  outputRoom,
  type RunState,
} from '@tenuto/conductor'
import { type Config, type Part, TenutoError } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import { type ChildStatus, childStatus } from '../../engine/child-runs.ts'
import { through } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'
import type { LoadedRun, RunRow, TrackedStep } from './run-row.ts'
import { type StepEnd, startStep, stepUpdated } from './transitions.ts'

/** How often a step may be lost to a restart. Without a limit, one that brings the daemon down would do so for ever. */
export const MOST_LOSSES = 5

export type AgentStepDependencies = Pick<Kernel, 'sql' | 'config' | 'tasks'>

export type StepOutcome = StepEnd | { status: 'pending'; lost: number }

/** Queues the task of a pending step. */
export async function queueStep(
  deps: AgentStepDependencies,
  loaded: LoadedRun,
  step: TrackedStep,
  state: RunState,
): Promise<void> {
  const { run } = loaded
  const { agent, chat_id: chatId } = step
  if (!agent || !chatId) throw new TenutoError('step_failed', `The chat of "${step.step_id}" is gone. Retry the run.`)
  const sibling = loaded.steps.find(
    (other) => other.agent === agent && other.details.model === step.details.model && other.context_size,
  )
  const contextTokens = deps.config.agents[agent]?.context_window ?? sibling?.context_size ?? undefined
  const task = {
    id: newId(),
    text: buildPrompt(findStep(run.definition, step.step_id), state, contextTokens),
  }
  await deps.tasks.queue({
    ...task,
    chatId,
    kind: 'step',
    access: 'read_only',
    agent,
    model: step.details.model,
    snapshot: run.snapshot,
    group: run.id,
    unattended: true,
    actor: through('flow', run.actor),
    idempotencyKey: `attempt-${step.attempt + 1}`,
    alongside: {
      announce: [stepUpdated(run.id, step, 'running')],
      statements: (sql) => startStep(sql, run.id, step, task),
    },
  })
}

/** A step's time starts when its task does, not while that waits for a slot. */
export function statusOf(config: Config, run: RunRow, step: TrackedStep): ChildStatus {
  return childStatus(step.task_state && { state: step.task_state, error: step.task_error }, {
    timeoutMs: timeoutOf(config, run, step),
    since: step.task_started_at,
    retriesLeft: MOST_LOSSES - lossesOf(step),
  })
}

/** What has become of a running step; null while it goes on. */
export async function outcomeOf(
  { sql, config }: AgentStepDependencies,
  run: RunRow,
  step: TrackedStep,
): Promise<StepOutcome | null> {
  const child = statusOf(config, run, step)
  switch (child.status) {
    case 'running':
      return null
    case 'retry':
      return { status: 'pending', lost: lossesOf(step) }
    case 'timed_out': {
      const limit = formatDuration(timeoutOf(config, run, step))
      return failure('agent_timeout', `It timed out after ${limit}. Raise its timeout, or flows.step_timeout.`)
    }
    case 'completed': {
      const [reply] = await sql<{ parts: Part[] }[]>`
        select parts from messages where task_id = ${step.task_id} and role = 'assistant'`
      const whereWhole = `The step's chat, ${step.chat_id}, holds all of it.`
      const output = fitOutput(answerIn(reply?.parts ?? []), outputRoom(run.definition.steps.length), whereWhole)
      return { status: 'completed', output }
    }
    case 'failed':
      if (step.task_state === 'cancelled') return failure('step_failed', 'Its task was cancelled.')
      if (step.task_state === 'failed' && child.error) return { status: 'failed', error: child.error }
      return failure(
        'interrupted',
        `Tenuto stopped during each of its ${MOST_LOSSES} attempts. Retry the run to try again.`,
      )
  }
}

function timeoutOf(config: Config, run: RunRow, step: TrackedStep): number {
  return findStep(run.definition, step.step_id).timeout ?? config.flows.step_timeout
}

/** If its latest attempt is lost too. */
function lossesOf(step: TrackedStep): number {
  return (step.details.lost ?? 0) + 1
}

function failure(code: TenutoError['code'], message: string): StepEnd {
  return { status: 'failed', error: { code, message } }
}
