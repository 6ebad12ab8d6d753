import { type FlowProblem, messageOf, plainLines } from '@tenuto/contracts'
import { parseYaml } from '@tenuto/formats'
import { type Document, isMap, isNode, isScalar, isSeq, visit } from 'yaml'
import type { z } from 'zod'
import { type Flow, FlowFile, MOST_STEPS, type Personas, Step, VALIDATOR } from './flow.ts'
import { ancestorsOf } from './schedule.ts'
import { parseTemplate } from './template.ts'

export const MOST_PROBLEMS = 100

export type ParsedFlow = { flow: Flow; problems: [] } | { flow: null; problems: FlowProblem[] }

/** A problem before it has a line: `path` leads to a value in the file, and `excerpt` to a place within that value. */
interface Fault {
  path: (string | number)[]
  excerpt?: string
  message: string
}

/** Reads a flow file, YAML or JSON. It never throws: whatever is wrong comes back as problems, by line. */
export function parseFlow(file: string, content: string, personas: Personas): ParsedFlow {
  const text = plainLines(content)
  const yaml = parseYaml(text, { merge: true })
  if (yaml.problem) {
    return {
      flow: null,
      problems: [{ file, line: yaml.problem.line, message: `not valid YAML: ${yaml.problem.message}` }],
    }
  }
  const { document, lineAt } = yaml
  const refuse = (found: { offset: number; message: string }[]): ParsedFlow => ({
    flow: null,
    problems: found
      .map(({ offset, message }) => ({ file, line: lineAt(offset), message }))
      .sort((a, b) => a.line - b.line),
  })

  tidyKeys(document)
  let data: unknown
  try {
    data = document.toJS()
  } catch (error) {
    return refuse([{ offset: 0, message: `not valid YAML: ${messageOf(error)}` }])
  }

  const { file: parsed, faults: misshapen } = checkShape(data)
  const faults = parsed ? [...misshapen, ...checkRules(parsed, personas)] : misshapen
  if (!parsed || faults.length > 0) {
    return refuse(
      faults
        .slice(0, MOST_PROBLEMS)
        .map((fault) => ({ offset: locate(document, text, fault), message: fault.message })),
    )
  }
  const named = parsed.steps.flatMap(({ persona }) => (persona ? [[persona, String(personas.get(persona))]] : []))
  return { flow: { ...parsed, personas: Object.fromEntries(named) }, problems: [] }
}

/** Keys read in any letter case, and a key left empty reads as absent. */
function tidyKeys(document: Document): void {
  visit(document, {
    Pair(_, { key, value }) {
      if (isScalar(key) && typeof key.value === 'string') key.value = key.value.toLowerCase()
      return isScalar(value) && value.value === null ? visit.REMOVE : undefined
    },
  })
}

/** Unknown keys alone do not stop the reading, so that they are reported together with a cycle or a bad reference. */
function checkShape(data: unknown): { file: FlowFile | undefined; faults: Fault[] } {
  const strict = FlowFile.safeParse(data, { reportInput: true })
  if (strict.success) return { file: strict.data, faults: [] }
  const loose = FlowFile.strip().extend({ steps: Step.strip().array().min(1).max(MOST_STEPS) })
  return { file: loose.safeParse(data).data, faults: strict.error.issues.flatMap(describeIssue) }
}

function describeIssue(issue: z.core.$ZodIssue): Fault[] {
  const path = issue.path.filter((key) => typeof key !== 'symbol')
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys((path.length === 0 ? FlowFile : Step).shape).join(', ')
    return issue.keys.map((key) => ({ path: [...path, key], message: `unknown key "${key}"; the keys are ${known}` }))
  }
  const key = path.findLast((part) => typeof part === 'string')
  if (key === undefined) return [{ path, message: issue.message }]
  const missing = issue.input === undefined && key === path.at(-1)
  return [{ path, message: `"${key}"${missing ? ' is missing' : ''}: ${issue.message}` }]
}

/** The offset of the fault's key or list item, or of the nearest one above it that exists. */
function locate(document: Document, text: string, fault: Fault): number {
  let node: unknown = document.contents
  let offset = document.contents?.range?.[0] ?? 0
  for (const part of fault.path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === part) : undefined
    const start: unknown = isSeq(node) ? node.get(part, true) : pair?.key
    if (!isNode(start)) break
    offset = start.range?.[0] ?? offset
    node = pair ? pair.value : start
  }
  if (fault.excerpt === undefined || !isNode(node)) return offset
  return offset + Math.max(0, text.slice(offset, node.range?.[2]).indexOf(fault.excerpt))
}

/** What a schema cannot say: how the steps of a well-formed file fit together. */
function checkRules(flow: FlowFile, personas: Personas): Fault[] {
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
