import { type FlowProblem, messageOf, plainLines } from '@tenuto/contracts'
import { parseYaml } from '@tenuto/formats'
import { type Document, isMap, isNode, isPair, isScalar, isSeq, visit } from 'yaml'
import type { z } from 'zod'
import { Condition, type Flow, FlowFile, Input, MOST_STEPS, type Personas, Repeat, Step } from './flow.ts'
import { checkRules, type Fault, findWarnings } from './rules.ts'

export const MOST_PROBLEMS = 100

/** A flow that has problems too can be launched, though it will not do what its author meant. */
export interface ParsedFlow {
  flow: Flow | null
  problems: FlowProblem[]
}

/** The keys that each mapping takes, by the key above it. */
const SHAPES: Record<string, z.ZodObject> = { steps: Step, when: Condition, until: Condition, repeat: Repeat }
const UNQUOTED = /(?:^\s*-|:)\s+\{\{/
const QUOTE_IT =
  'put quotes around a value that starts with {{, as in "{{question}}": without them YAML reads a mapping'

/** Reads a flow file, YAML or JSON. It never throws: whatever is wrong comes back as problems, by line. */
export function parseFlow(file: string, content: string, personas: Personas): ParsedFlow {
  const text = plainLines(content)
  const yaml = parseYaml(text, { merge: true })
  const explain = (line: number, message: string): FlowProblem => {
    return { file, line, message: UNQUOTED.test(text.split('\n', line)[line - 1] ?? '') ? QUOTE_IT : message }
  }
  if (yaml.problem)
    return { flow: null, problems: [explain(yaml.problem.line, `not valid YAML: ${yaml.problem.message}`)] }
  const { document, lineAt } = yaml
  const place = (faults: Fault[]): FlowProblem[] =>
    faults
      .slice(0, MOST_PROBLEMS)
      .map((fault) => ({ file, line: lineAt(locate(document, text, fault)), message: fault.message }))
  const byLine = (problems: FlowProblem[]): FlowProblem[] =>
    problems.slice(0, MOST_PROBLEMS).sort((a, b) => a.line - b.line)

  tidyKeys(document)
  let data: unknown
  try {
    data = document.toJS()
  } catch (error) {
    return { flow: null, problems: [{ file, line: 1, message: `not valid YAML: ${messageOf(error)}` }] }
  }

  const { file: parsed, faults } = checkShape(data)
  const misshapen = place(faults).map(({ line, message }) => explain(line, message))
  const problems = [...misshapen, ...place(parsed ? checkRules(parsed, personas) : [])]
  if (!parsed || problems.length > 0) return { flow: null, problems: byLine(problems) }
  const named = parsed.steps.flatMap(({ persona }) => (persona ? [[persona, String(personas.get(persona))]] : []))
  return { flow: { ...parsed, personas: Object.fromEntries(named) }, problems: byLine(place(findWarnings(parsed))) }
}

/** Keys read in any letter case, and a key left empty reads as absent. Names of inputs and variables stay as written. */
function tidyKeys(document: Document): void {
  visit(document, {
    Pair(_, pair, path) {
      const [parent, grandparent] = path
        .flatMap((node) => (isPair(node) && isScalar(node.key) ? node.key.value : []))
        .reverse()
      const isEmpty = pair.value === null || (isScalar(pair.value) && pair.value.value === null)
      if ((parent === 'env' && grandparent !== 'inputs') || (parent === 'inputs' && grandparent === undefined)) {
        if (isEmpty) pair.value = document.createNode(parent === 'env' ? '' : {})
        return undefined
      }
      if (isScalar(pair.key) && typeof pair.key.value === 'string') pair.key.value = pair.key.value.toLowerCase()
      return isEmpty && isScalar(pair.key) ? visit.REMOVE : undefined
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
    const known = Object.keys(shapeAt(path).shape).join(', ')
    return issue.keys.map((key) => ({ path: [...path, key], message: `unknown key "${key}"; the keys are ${known}` }))
  }
  const key = path.findLast((part) => typeof part === 'string')
  if (key === undefined) return [{ path, message: issue.message }]
  const missing = issue.input === undefined && key === path.at(-1)
  return [{ path, message: `"${key}"${missing ? ' is missing' : ''}: ${issue.message}` }]
}

function shapeAt(path: (string | number)[]): z.ZodObject {
  if (path[0] === 'inputs') return Input
  return SHAPES[path.findLast((part) => typeof part === 'string') ?? ''] ?? FlowFile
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
