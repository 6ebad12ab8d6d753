import { messageOf } from '@tenuto/contracts'
import { patternOf } from './branches.ts'
import { type Condition, type FlowFile, kindOf, MOST_INPUTS, type Personas, type Step, VALIDATOR } from './flow.ts'
import { ancestorsOf, type Graph, graphOf, loopBody, loopOf } from './graph.ts'
import { hasWork } from './schedule.ts'
import { parseTemplate, type Token } from './template.ts'

/** A problem before it has a line: `path` leads to a value in the file, and `excerpt` to a place within that value. */
export interface Fault {
  path: (string | number)[]
  excerpt?: string
  message: string
}

const PLACEHOLDERS = '{{question}}, {{band}}, {{needs}}, {{findings}}, {{item}}, {{inputs.NAME}} or {{steps.ID.output}}'
const SINGLE_BRACES = /(?<![{$])\{(question|steps\.[^.\s{}]+\.output)\}(?!\})/g

/** What a schema cannot say: how the steps of a well-formed file fit together. */
export function checkRules(flow: FlowFile, personas: Personas): Fault[] {
  const graph = graphOf(flow)
  const faults = ofEachStep(flow, (step) => [
    ...checkKind(step),
    ...checkPersona(step, personas),
    ...checkLinks(flow, step),
    ...checkTemplates(flow, step, graph),
  ])
  if (!graph.has(flow.report)) {
    faults.push({ path: ['report'], message: `the report is "${flow.report}", but no step has that id` })
  }
  return [...checkInputs(flow), ...faults, ...findCycles(flow, graph)]
}

/** What is surely a mistake, in a flow that can run all the same. */
export function findWarnings(flow: FlowFile): Fault[] {
  const faults = ofEachStep(flow, (step) =>
    templatesOf(step).flatMap(({ path, text }) =>
      [...text.matchAll(SINGLE_BRACES)]
        .filter(([excerpt]) => !text.includes(`{${excerpt}}`))
        .map(([excerpt]) => ({
          path,
          excerpt,
          message: `${excerpt} stays as it is; a placeholder has double braces: {${excerpt}}`,
        })),
    ),
  )
  if (hasWork(flow, 'small', false)) return faults
  const message =
    'no step runs at band small, the default; "band" is the smallest band that runs a step, so leave it off one'
  return [...faults, { path: ['steps', flow.steps.findIndex(({ band }) => band !== 'small'), 'band'], message }]
}

function ofEachStep(flow: FlowFile, check: (step: Step) => Fault[]): Fault[] {
  return flow.steps.flatMap((step, index) =>
    check(step).map((fault) => ({
      ...fault,
      path: ['steps', index, ...fault.path],
      message: `step "${step.id}": ${fault.message}`,
    })),
  )
}

function* checkInputs({ inputs = {} }: FlowFile): Iterable<Fault> {
  const names = Object.keys(inputs)
  if (names.length > MOST_INPUTS) yield { path: ['inputs'], message: `a flow has at most ${MOST_INPUTS} inputs` }
  for (const name of names) {
    const path = ['inputs', name]
    if (!/^\p{L}[\p{L}\p{N}_-]{0,99}$/u.test(name))
      yield { path, message: `name the input "${name}" with letters, digits, "-" and "_"` }
    if (name === 'question' || name === 'target')
      yield { path, message: `every run has a ${name}; give this input another name` }
  }
}

function* checkKind(step: Step): Iterable<Fault> {
  const [work, second] = (['code', 'run', 'approve', 'prompt'] as const).filter((key) => step[key])
  const kind = kindOf(step)
  if (!work && !step.repeat)
    yield { path: [], message: 'give it a "prompt" for an agent, or "run", "approve" or "code"' }
  if (second && second !== 'prompt')
    yield { path: [second], message: `it has "${work}" and "${second}"; make them two steps` }
  if (step.template && step.code !== 'render')
    yield { path: ['template'], message: '"template" goes only with "code: render"' }
  for (const key of ['prompt', 'persona', 'agent', 'model', 'timeout'] as const) {
    if (step[key] === undefined || kind === 'agent' || (kind === 'command' && key === 'timeout')) continue
    yield {
      path: [key],
      message: `${kind === 'approval' ? 'an' : 'a'} ${kind} step runs no agent, so it takes no "${key}"`,
    }
  }
  for (const key of ['env', 'may_fail'] as const) {
    if (step[key] && !step.run) yield { path: [key], message: `"${key}" goes only with "run"` }
  }
  for (const name of Object.keys(step.env ?? {}).filter((name) => !/^[A-Za-z_]\w*$/.test(name))) {
    yield { path: ['env', name], message: `name the variable "${name}" with letters, digits and "_"` }
  }
  if (step.for_each && !step.run && !step.prompt)
    yield { path: ['for_each'], message: '"for_each" goes with "prompt" or "run"' }
  if (kind === 'code' && step.code && step.code !== 'collect-diff' && !step.template && step.needs.length === 0) {
    yield { path: ['code'], message: `${step.code} works on the outputs of "needs", and there are none` }
  }
}

function* checkPersona({ persona: name, polish }: Step, personas: Personas): Iterable<Fault> {
  if (!name) return
  const path = ['persona']
  const persona = personas.get(name)
  if (persona instanceof Error) yield { path, message: `cannot read its persona, ${persona.message}` }
  else if (persona === undefined) {
    yield { path, message: `unknown persona "${name}"; the personas are ${[...personas.keys()].sort().join(', ')}` }
  } else if (!persona.trim())
    yield { path, message: `the file of the persona "${name}" is empty; write it or delete it` }
  if (name === VALIDATOR && polish) {
    yield { path: ['polish'], message: 'the validator runs in a fast run too, so it cannot be polish' }
  }
}

function* checkLinks(flow: FlowFile, step: Step): Iterable<Fault> {
  if (stepNamed(flow, step.id) !== step) yield { path: ['id'], message: 'duplicate id; an earlier step has it' }
  for (const [index, need] of step.needs.entries()) {
    if (!stepNamed(flow, need)) yield { path: ['needs', index], message: `it needs "${need}", but no step has that id` }
  }
  if (step.when) yield* checkCondition(flow, step.when, ['when'])
  if (!step.repeat) return
  yield* checkCondition(flow, step.repeat.until, ['repeat', 'until'])
  const body = loopBody(step)
  if (!body.includes(step.repeat.until.step)) {
    yield {
      path: ['repeat', 'until'],
      message: `"${step.repeat.until.step}" is not repeated, so the condition cannot change`,
    }
  }
  for (const id of body) {
    const path = ['repeat', 'steps']
    if (!stepNamed(flow, id)) yield { path, message: `it repeats "${id}", but no step has that id` }
    else if (loopOf(flow, id) !== step) yield { path, message: `"${id}" is in another repeat, and can be in only one` }
  }
}

function* checkCondition(flow: FlowFile, { step: id, exit_code, matches }: Condition, path: string[]): Iterable<Fault> {
  const step = stepNamed(flow, id)
  if (!step) yield { path, message: `its condition is on "${id}", but no step has that id` }
  if (exit_code === undefined && matches === undefined)
    yield { path, message: 'give its condition "exit_code" or "matches"' }
  if (step && exit_code !== undefined && kindOf(step) !== 'command') {
    yield { path, message: `"${id}" runs no command, so it has no exit code; use "matches"` }
  }
  try {
    patternOf(matches ?? '')
  } catch (error) {
    yield { path: [...path, 'matches'], message: messageOf(error) }
  }
}

function templatesOf(step: Step): { path: string[]; text: string }[] {
  const plain = (['prompt', 'template', 'approve', 'for_each'] as const).map((key) => ({
    path: [key],
    text: [step[key] ?? []].flat().join('\n'),
  }))
  return [...plain, ...Object.entries(step.env ?? {}).map(([name, text]) => ({ path: ['env', name], text }))]
}

function* checkTemplates(flow: FlowFile, step: Step, graph: Graph): Iterable<Fault> {
  const loop = loopOf(flow, step.id)
  const ready = new Set([...ancestorsOf(graph, step.id), ...(loop ? loopBody(loop) : [])])
  for (const { path, text } of templatesOf(step)) {
    for (const token of parseTemplate(text)) {
      const hasItem = step.for_each !== undefined && path[0] !== 'for_each'
      const problem =
        token.type === 'item' && !hasItem ? 'needs "for_each" on its step' : problemWith(token, flow, ready)
      if (problem) yield { path, excerpt: token.source, message: `${token.source} ${problem}` }
    }
  }
  for (const { type, source } of parseTemplate(step.run ?? '')) {
    if (type === 'text' || type === 'unknown') continue
    const message = `a command is not a template; add env: { VALUE: "${source}" } and write "$VALUE" in it`
    yield { path: ['run'], excerpt: source, message }
  }
}

function problemWith(token: Token, flow: FlowFile, ready: Set<string>): string | null {
  if (token.type === 'unknown') return `is not ${PLACEHOLDERS}; write \\{{ for plain braces`
  if (token.type === 'input') return Object.hasOwn(flow.inputs ?? {}, token.name) ? null : 'is not among the "inputs"'
  if (token.type !== 'output') return null
  const step = stepNamed(flow, token.stepId)
  if (!step) return 'names a step that does not exist'
  if (!ready.has(step.id)) return `may not be ready in time; add "${step.id}" to "needs"`
  return token.field !== 'output' && kindOf(step) !== 'command' ? 'names a step that runs no command' : null
}

function stepNamed(flow: FlowFile, id: string): Step | undefined {
  return flow.steps.find((step) => step.id === id)
}

function findCycles(flow: FlowFile, graph: Graph): Fault[] {
  const faults: Fault[] = []
  const visited = new Set<string>()
  const walk = (id: string, trail: string[]): void => {
    if (trail.includes(id)) {
      const cycle = [...trail.slice(trail.indexOf(id)), id]
      const advice = cycle.some((each) => stepNamed(flow, each)?.repeat)
        ? '; a repeat must list the steps between its own'
        : ''
      const path = ['steps', flow.steps.findIndex((step) => step.id === id), 'needs']
      faults.push({ path, message: `the steps need each other in a cycle: ${cycle.join(' → ')}${advice}` })
    } else if (!visited.has(id)) {
      visited.add(id)
      for (const need of graph.get(id) ?? []) walk(need, [...trail, id])
    }
  }
  for (const step of flow.steps) walk(step.id, [])
  return faults
}
