import { answerIn, buildPrompt, findStep, formatDuration } from '@tenuto/conductor'
import { type Config, isTerminal, type Part, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { newId } from '../../base/ids.ts'
import type { Tasks } from '../../engine/tasks.ts'
import { type LoadedRun, type RunRow, stateOf, type TrackedStep } from './run-row.ts'
import { type StepEnd, startStep } from './transitions.ts'

/** How often a step may be lost to a restart. Without a limit, one that brings the daemon down would do so for ever. */
const MOST_LOSSES = 5

export interface AgentStepDependencies {
  sql: Sql
  config: Config
  tasks: Tasks
}

export type StepOutcome = StepEnd | { status: 'pending'; lost: number }

/** Queues the task of a pending step. */
export async function queueStep(deps: AgentStepDependencies, loaded: LoadedRun, step: TrackedStep): Promise<void> {
  const { run } = loaded
  const { agent, chat_id: chatId } = step
  if (!agent || !chatId) throw new TenutoError('step_failed', `The chat of "${step.step_id}" is gone. Retry the run.`)
  const sibling = loaded.steps.find(
    (other) => other.agent === agent && other.details.model === step.details.model && other.context_size,
  )
  const contextTokens = deps.config.agents[agent]?.context_window ?? sibling?.context_size ?? undefined
  const task = {
    id: newId(),
    text: buildPrompt(findStep(run.definition, step.step_id), stateOf(loaded), contextTokens),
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
    hookDepth: run.details.hook_depth,
    idempotencyKey: `attempt-${step.attempt + 1}`,
    alongside: { statements: (sql) => startStep(sql, run.id, step, task) },
  })
}

/** Milliseconds until a running step times out. Its time starts when its task does, not while that waits for a slot. */
export function timeLeft(config: Config, run: RunRow, step: TrackedStep): number {
  return timeoutOf(config, run, step) - (step.task_started_at ? Date.now() - step.task_started_at.getTime() : 0)
}

/** What has become of a running step; null while it goes on. */
export async function outcomeOf(
  deps: AgentStepDependencies,
  run: RunRow,
  step: TrackedStep,
): Promise<StepOutcome | null> {
  if (step.task_id === null || step.task_state === null || step.task_state === 'interrupted') return afterLoss(step)
  if (!isTerminal(step.task_state)) {
    if (timeLeft(deps.config, run, step) > 0) return null
    const limit = formatDuration(timeoutOf(deps.config, run, step))
    return failure('agent_timeout', `It timed out after ${limit}. Raise its timeout, or flows.step_timeout.`)
  }
  if (step.task_state === 'completed') {
    const [reply] = await deps.sql<{ parts: Part[] }[]>`
      select parts from messages where task_id = ${step.task_id} and role = 'assistant'`
    return { status: 'completed', output: answerIn(reply?.parts ?? []) }
  }
  const task = await deps.tasks.get(step.task_id)
  return task.error ? { status: 'failed', error: task.error } : failure('step_failed', 'Its task was cancelled.')
}

function timeoutOf(config: Config, run: RunRow, step: TrackedStep): number {
  return findStep(run.definition, step.step_id).timeout ?? config.flows.step_timeout
}

function afterLoss(step: TrackedStep): StepOutcome {
  const lost = (step.details.lost ?? 0) + 1
  if (lost < MOST_LOSSES) return { status: 'pending', lost }
  return failure('interrupted', `Tenuto stopped during each of its ${lost} attempts. Retry the run to try again.`)
}

function failure(code: TenutoError['code'], message: string): StepEnd {
  return { status: 'failed', error: { code, message } }
}
