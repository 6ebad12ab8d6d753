import type { StepStatus, TaskError } from '@tenuto/contracts'
import { type FlowFile, findStep, type Step } from './flow.ts'
import { loopBody } from './graph.ts'

/** One step, for one item, in one round. */
export interface Instance {
  step_id: string
  round: number
  item: string | null
  status: StepStatus
  output?: string | null
  stderr?: string | null
  exit_code?: number | null
  error: TaskError | null
  note?: string | null
  /** On a step with `repeat`: no round follows. */
  is_last_round?: boolean
}

/** Where a step stands as a whole, in its latest round. */
export interface StepResult extends Omit<Instance, 'step_id' | 'item'> {
  /** Its result in the round before, while this one has not ended. */
  earlier?: StepResult
}

export type StepResults = ReadonlyMap<string, StepResult>

const OPEN: StepStatus[] = ['pending', 'running', 'waiting']

export function isOpen(status: StepStatus | undefined): boolean {
  return OPEN.some((open) => open === status)
}

/** `instances` are in order, and every step has one or more. */
export function foldResults(flow: FlowFile, instances: Instance[]): StepResults {
  return new Map(
    flow.steps.map((step) => {
      const own = instances.filter(({ step_id }) => step_id === step.id)
      const inRound = (round: number): Instance[] => own.filter((instance) => instance.round === round)
      const round = own.at(-1)?.round ?? 1
      const latest = foldItems(step, inRound(round))
      const earlier = round > 1 && isOpen(latest.status) ? foldItems(step, inRound(round - 1)) : undefined
      return [step.id, { ...latest, earlier }]
    }),
  )
}

/** An optional step has completed if any of its items has. Any other fails with its first item that does. */
function foldItems(step: Step, items: Instance[]): StepResult {
  const order: StepStatus[] = step.optional ? [...OPEN, 'completed', 'failed'] : ['failed', ...OPEN, 'completed']
  const leading = order.flatMap((status) => items.find((item) => item.status === status) ?? [])[0] ?? items[0]
  if (!leading) throw new Error(`The step ${step.id} has no row`)
  if (leading.item === null) return leading
  const joined = (text: (item: Instance) => string | null | undefined): string =>
    items
      .flatMap((item) => (text(item)?.trim() ? `## ${firstLine(item.item)}\n\n${text(item)?.trimEnd()}` : []))
      .join('\n\n')
  // A command's lines stay as they are, so that they can be the next step's items.
  const lines = (text: (item: Instance) => string | null | undefined): string =>
    items.flatMap((item) => text(item)?.replace(/([^\n])$/, '$1\n') ?? []).join('')
  return {
    ...leading,
    output: step.run
      ? lines(({ output }) => output)
      : joined(({ status, output }) => (status === 'failed' ? '(It failed, so this was not examined.)' : output)),
    stderr: lines(({ stderr }) => stderr),
    exit_code: items.find(({ exit_code }) => exit_code)?.exit_code ?? leading.exit_code,
  }
}

export function firstLine(item: string | null): string {
  return item?.trim().split('\n', 1)[0]?.slice(0, 200) ?? ''
}

/** The output of the last of `ids` that completed. One that did not hands over to its own needs. */
export function latestOutput(flow: FlowFile, ids: string[], results: StepResults): string | null {
  const candidates = new Set(ids.toReversed())
  for (const id of candidates) {
    const result = results.get(id)
    if (result?.status === 'completed' && result.output?.trim()) return result.output
    for (const need of sourcesOf(findStep(flow, id)).toReversed()) candidates.add(need)
  }
  return null
}

/** The steps whose output `step` passes on, when it has none of its own. */
export function sourcesOf(step: Step): string[] {
  return [...loopBody(step).slice(0, -1), ...step.needs]
}
