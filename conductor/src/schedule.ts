import { Band, type FlowInfo, type StepStatus, type TaskError } from '@tenuto/contracts'
import { type FlowFile, findStep, labelOf, type Step } from './flow.ts'

export interface StepResult {
  status: StepStatus
  output: string | null
  error: TaskError | null
}

/** Where each step of a run stands, by step id. */
export type StepResults = ReadonlyMap<string, StepResult>

export interface PlannedStep {
  step: Step
  wave: number
  skipped: boolean
}

export type NextMove =
  | { type: 'fail'; step: Step }
  | { type: 'complete' }
  /** With no steps, the run waits for those that are running. */
  | { type: 'start'; steps: Step[] }

/** Every step that `step` needs, directly or through others. Safe on a flow with cycles or missing steps. */
export function ancestorsOf(flow: FlowFile, step: Step): Set<string> {
  const found = new Set(step.needs)
  for (const id of found) {
    for (const need of flow.steps.find((other) => other.id === id)?.needs ?? []) found.add(need)
  }
  return found
}

/** Which steps run, and the wave that shows each. Waves are for people: a step starts once its own needs are met. */
export function planSteps(flow: FlowFile, band: Band, fast: boolean): PlannedStep[] {
  const waves = new Map<string, number>()
  const waveOf = (step: Step): number => {
    const wave = waves.get(step.id) ?? Math.max(0, ...step.needs.map((id) => waveOf(findStep(flow, id)) + 1))
    waves.set(step.id, wave)
    return wave
  }
  return flow.steps.map((step) => ({
    step,
    wave: waveOf(step),
    skipped: Band.options.indexOf(step.band) > Band.options.indexOf(band) || (fast && step.polish),
  }))
}

export function listAgentSteps(flow: FlowFile): FlowInfo['steps'] {
  return flow.steps
    .filter((step) => !step.code)
    .map((step) => ({
      id: step.id,
      label: labelOf(step),
      agent: step.agent,
      bands: Band.options.slice(Band.options.indexOf(step.band)),
    }))
}

export function countAgents(flow: FlowFile): Record<Band, number> {
  const count = (band: Band): number =>
    planSteps(flow, band, false).filter(({ step, skipped }) => !skipped && !step.code).length
  return { small: count('small'), medium: count('medium'), large: count('large') }
}

/**
 * What a run does next. A need that was skipped, or was optional and failed, is met; a step still waits for what such
 * a need was itself waiting for, because its prompt may quote that.
 */
export function nextMove(flow: FlowFile, results: ReadonlyMap<string, Pick<StepResult, 'status'>>): NextMove {
  const statusOf = (id: string): StepStatus | undefined => results.get(id)?.status
  const isOver = (id: string): boolean => statusOf(id) !== 'pending' && statusOf(id) !== 'running'
  const failed = flow.steps.find((step) => !step.optional && statusOf(step.id) === 'failed')
  if (failed) return { type: 'fail', step: failed }
  if (flow.steps.every((step) => isOver(step.id))) return { type: 'complete' }
  const steps = flow.steps.filter(
    (step) => statusOf(step.id) === 'pending' && [...ancestorsOf(flow, step)].every(isOver),
  )
  return { type: 'start', steps }
}

/** The output of the last of `ids` that completed. One that did not hands over to its own needs. */
export function latestOutput(flow: FlowFile, ids: string[], results: StepResults): string | null {
  const candidates = new Set(ids.toReversed())
  for (const id of candidates) {
    const result = results.get(id)
    if (result?.status === 'completed' && result.output?.trim()) return result.output
    for (const need of findStep(flow, id).needs.toReversed()) candidates.add(need)
  }
  return null
}
