import type { FlowFile, Step } from './flow.ts'

/** What each step waits for directly, by id. */
export type Graph = ReadonlyMap<string, string[]>

/** The steps that run again with each round of `step`'s repeat, itself last. */
export function loopBody(step: Step): string[] {
  return step.repeat ? [...step.repeat.steps.filter((id) => id !== step.id), step.id] : []
}

/** The step whose `repeat` covers `id`. */
export function loopOf(flow: FlowFile, id: string): Step | undefined {
  return flow.steps.find((step) => loopBody(step).includes(id))
}

/** Besides its needs, a step waits for its condition's step, for what it repeats, and for the end of a loop that it draws on. */
export function graphOf(flow: FlowFile): Graph {
  const loops = new Map(flow.steps.flatMap((step) => loopBody(step).map((id) => [id, step.id])))
  return new Map(
    // Of two steps with one id, the first is the one that others are taken to mean.
    flow.steps.toReversed().map((step) => {
      const named = [...step.needs, ...(step.when ? [step.when.step] : []), ...loopBody(step).slice(0, -1)]
      const ends = named.flatMap((id) => loops.get(id) ?? []).filter((loop) => loop !== loops.get(step.id))
      return [step.id, [...new Set([...named, ...ends])]]
    }),
  )
}

/** Every step that `id` waits for, directly or through others. Safe on a flow with cycles or missing steps. */
export function ancestorsOf(graph: Graph, id: string): Set<string> {
  const found = new Set(graph.get(id))
  for (const ancestor of found) for (const need of graph.get(ancestor) ?? []) found.add(need)
  return found
}
