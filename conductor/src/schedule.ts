import { Band, type FlowInfo } from '@tenuto/contracts'
import { type FlowFile, kindOf, labelOf, type Step } from './flow.ts'
import { ancestorsOf, graphOf, loopBody } from './graph.ts'
import { isOpen, type StepResults } from './results.ts'

export interface PlannedStep {
  step: Step
  wave: number
  skipped: boolean
}

export type NextMove =
  | { type: 'fail'; step: Step }
  | { type: 'complete' }
  /** A round of this step's `repeat` is over. */
  | { type: 'end_round'; step: Step }
  /** With no steps, the run waits for those that are running. */
  | { type: 'start'; steps: Step[] }

/** Which steps run, and the wave that shows each. Waves are for people: a step starts once its own needs are met. */
export function planSteps(flow: FlowFile, band: Band, fast: boolean): PlannedStep[] {
  const graph = graphOf(flow)
  const waves = new Map<string, number>()
  const waveOf = (id: string): number => {
    const wave = waves.get(id) ?? Math.max(0, ...(graph.get(id) ?? []).map((need) => waveOf(need) + 1))
    waves.set(id, wave)
    return wave
  }
  return flow.steps.map((step) => ({
    step,
    wave: waveOf(step.id),
    skipped: Band.options.indexOf(step.band) > Band.options.indexOf(band) || (fast && step.polish),
  }))
}

export function listAgentSteps(flow: FlowFile): FlowInfo['steps'] {
  return flow.steps
    .filter((step) => kindOf(step) === 'agent')
    .map((step) => ({
      id: step.id,
      label: labelOf(step),
      agent: step.agent,
      bands: Band.options.slice(Band.options.indexOf(step.band)),
    }))
}

export function countAgents(flow: FlowFile): Record<Band, number> {
  const count = (band: Band): number =>
    planSteps(flow, band, false).filter(({ step, skipped }) => !skipped && kindOf(step) === 'agent').length
  return { small: count('small'), medium: count('medium'), large: count('large') }
}

/**
 * What a run does next. A need that was skipped, or was optional and failed, is met; a step still waits for what such
 * a need was itself waiting for, because its prompt may quote that.
 */
export function nextMove(flow: FlowFile, results: StepResults): NextMove {
  const failed = flow.steps.find((step) => !step.optional && results.get(step.id)?.status === 'failed')
  if (failed) return { type: 'fail', step: failed }
  const hasEnded = (id: string): boolean => !isOpen(results.get(id)?.status)
  const looping = flow.steps.find(
    (step) => step.repeat && loopBody(step).every(hasEnded) && !results.get(step.id)?.is_last_round,
  )
  if (looping) return { type: 'end_round', step: looping }
  if (flow.steps.every((step) => hasEnded(step.id))) return { type: 'complete' }
  const graph = graphOf(flow)
  const steps = flow.steps.filter(
    (step) => results.get(step.id)?.status === 'pending' && [...ancestorsOf(graph, step.id)].every(hasEnded),
  )
  return { type: 'start', steps }
}

/** Whether a run at this band would do anything but pass text along. */
export function hasWork(flow: FlowFile, band: Band, fast: boolean): boolean {
  const plans = planSteps(flow, band, fast)
  const working = plans.filter(({ step }) => kindOf(step) !== 'code')
  return (working.length > 0 ? working : plans).some(({ skipped }) => !skipped)
}
