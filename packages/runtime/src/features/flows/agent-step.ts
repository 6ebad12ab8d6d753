import {
  answerIn,
  buildPrompt,
  findStep,
  fitOutput,
  formatDuration,
  getsQuestion,
  type RunState,
} from '@tenuto/conductor'
import { type Config, TenutoError } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import { type ChildStatus, childStatus } from '../../engine/child-runs.ts'
import { through } from '../../store/actor.ts'
import { readReplyParts } from '../../store/reply.ts'
import type { Kernel } from '../feature.ts'
import { type LoadedRun, type RunRow, roomOf, type StepRow, type TrackedStep } from './run-row.ts'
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
  const definition = findStep(run.definition, step.step_id)
  const [id, text] = [newId(), buildPrompt(definition, state, contextTokens)]
  await deps.tasks.queue({
    id,
    text,
    attachments: getsQuestion(definition, state) ? run.details.attachments : [],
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
      statements: (sql) => startStep(sql, run.id, step, { taskId: id, input: text }),
    },
  })
}

/** A step's time starts when its task does, not while that waits for a slot. */
export function statusOf(config: Config, run: RunRow, step: TrackedStep): ChildStatus {
  return childStatus(step.task_state && { state: step.task_state, error: step.task_error }, {
    timeoutMs: timeoutOf(config, run, step),
    since: step.task_started_at,
    retriesLeft: 1,
  })
}

/** What has become of a running step; null while it goes on. */
export async function outcomeOf(
  { sql, config }: AgentStepDependencies,
  loaded: LoadedRun,
  step: TrackedStep,
): Promise<StepOutcome | null> {
  const { run } = loaded
  const child = statusOf(config, run, step)
  switch (child.status) {
    case 'running':
      return null
    case 'retry':
      return afterLoss(step)
    case 'timed_out':
      return timedOut(config, run, step)
    case 'completed': {
      const whereWhole = `The step's chat, ${step.chat_id}, holds all of it.`
      const output = fitOutput(answerIn(await readReplyParts(sql, step.task_id)), roomOf(loaded, step), whereWhole)
      return { status: 'completed', output }
    }
    case 'failed':
      return child.error && step.task_state === 'failed'
        ? { status: 'failed', error: child.error }
        : failure('step_failed', 'Its task was cancelled.')
  }
}

/** For a step whose latest attempt was cut off by a restart. */
export function afterLoss(step: StepRow): StepOutcome {
  const lost = (step.details.lost ?? 0) + 1
  if (lost < MOST_LOSSES) return { status: 'pending', lost }
  return failure(
    'interrupted',
    `Tenuto stopped during each of its ${MOST_LOSSES} attempts. Retry the run to try again.`,
  )
}

export function timeoutOf(config: Config, run: RunRow, step: StepRow): number {
  return findStep(run.definition, step.step_id).timeout ?? config.flows.step_timeout
}

export function timedOut(config: Config, run: RunRow, step: StepRow): StepEnd {
  const limit = formatDuration(timeoutOf(config, run, step))
  return failure('agent_timeout', `It timed out after ${limit}. Raise its timeout, or flows.step_timeout.`)
}

export function failure(code: TenutoError['code'], message: string): StepEnd {
  return { status: 'failed', error: { code, message } }
}
