import { type FlowProblem, messageOf, plainLines } from '@tenuto/contracts'
import { parseYaml } from '@tenuto/formats'
import { type Document, isMap, isNode, isScalar, isSeq, visit } from 'yaml'
import type { z } from 'zod'
import { type Flow, FlowFile, MOST_STEPS, type Personas, Step } from './flow.ts'
import { checkRules, type Fault } from './rules.ts'

export const MOST_PROBLEMS = 100

export type ParsedFlow = { flow: Flow; problems: [] } | { flow: null; problems: FlowProblem[] }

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
