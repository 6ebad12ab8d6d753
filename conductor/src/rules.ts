import { type FlowFile, type Personas, type Step, VALIDATOR } from './flow.ts'
import { ancestorsOf } from './schedule.ts'
import { parseTemplate } from './template.ts'

/** A problem before it has a line: `path` leads to a value in the file, and `excerpt` to a place within that value. */
export interface Fault {
  path: (string | number)[]
  excerpt?: string
  message: string
}

/** What a schema cannot say: how the steps of a well-formed file fit together. */
export function checkRules(flow: FlowFile, personas: Personas): Fault[] {
  const faults = flow.steps.flatMap((step, index) =>
    [...checkKind(step, personas), ...checkLinks(flow, step), ...checkTemplate(flow, step)].map((fault) => ({
      ...fault,
      path: ['steps', index, ...fault.path],
      message: `step "${step.id}": ${fault.message}`,
    })),
  )
  if (!hasStep(flow, flow.report)) {
    faults.push({ path: ['report'], message: `the report is "${flow.report}", but no step has that id` })
  }
  return [...faults, ...findCycles(flow)]
}

function hasStep(flow: FlowFile, id: string): boolean {
  return flow.steps.some((step) => step.id === id)
}

function* checkKind(step: Step, personas: Personas): Iterable<Fault> {
  if (step.template && step.code !== 'render') {
    yield { path: ['template'], message: '"template" goes only with "code: render"' }
  }
  if (step.code) {
    for (const key of ['prompt', 'persona', 'agent', 'model', 'timeout'] as const) {
      if (step[key] !== undefined) yield { path: [key], message: `a code step runs no agent, so it takes no "${key}"` }
    }
    if (step.code !== 'collect-diff' && !step.template && step.needs.length === 0) {
      yield { path: ['code'], message: `${step.code} works on the outputs of "needs", and there are none` }
    }
    return
  }
  if (!step.prompt) yield { path: [], message: 'give it a "prompt" for an agent, or "code"' }
  const persona = step.persona && personas.get(step.persona)
  if (persona instanceof Error) yield { path: ['persona'], message: `cannot read its persona, ${persona.message}` }
  if (step.persona && typeof persona === 'string' && !persona.trim()) {
    yield { path: ['persona'], message: `the file of the persona "${step.persona}" is empty; write it or delete it` }
  }
  if (step.persona && persona === undefined) {
    const known = [...personas.keys()].sort().join(', ')
    yield { path: ['persona'], message: `unknown persona "${step.persona}"; the personas are ${known}` }
  }
  if (step.persona === VALIDATOR && step.polish) {
    yield { path: ['polish'], message: 'the validator runs in a fast run too, so it cannot be polish' }
  }
}

function* checkLinks(flow: FlowFile, step: Step): Iterable<Fault> {
  if (flow.steps.find((other) => other.id === step.id) !== step) {
    yield { path: ['id'], message: 'duplicate id; an earlier step has it' }
  }
  for (const [index, need] of step.needs.entries()) {
    if (!hasStep(flow, need)) yield { path: ['needs', index], message: `it needs "${need}", but no step has that id` }
  }
}

function* checkTemplate(flow: FlowFile, step: Step): Iterable<Fault> {
  const key = step.code ? 'template' : 'prompt'
  const ancestors = ancestorsOf(flow, step)
  for (const token of parseTemplate(step[key] ?? '')) {
    const fault = (problem: string): Fault => ({
      path: [key],
      excerpt: token.source,
      message: `${token.source} ${problem}`,
    })
    if (token.type === 'unknown') {
      yield fault('is not {{question}}, {{band}}, {{needs}} or {{steps.ID.output}}; write \\{{ for plain braces')
    } else if (token.type === 'output' && !hasStep(flow, token.stepId)) {
      yield fault('names a step that does not exist')
    } else if (token.type === 'output' && !ancestors.has(token.stepId)) {
      yield fault(`may not be ready in time; add "${token.stepId}" to "needs"`)
    }
  }
}

function findCycles(flow: FlowFile): Fault[] {
  const faults: Fault[] = []
  const visited = new Set<string>()
  const walk = (id: string, trail: string[]): void => {
    const index = flow.steps.findIndex((step) => step.id === id)
    if (trail.includes(id)) {
      const cycle = [...trail.slice(trail.indexOf(id)), id].join(' → ')
      faults.push({ path: ['steps', index, 'needs'], message: `the steps need each other in a cycle: ${cycle}` })
    } else if (!visited.has(id)) {
      visited.add(id)
      for (const need of flow.steps[index]?.needs ?? []) walk(need, [...trail, id])
    }
  }
  for (const step of flow.steps) walk(step.id, [])
  return faults
}
