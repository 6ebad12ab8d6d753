import { type Band, type Finding, fenced, TenutoError } from '@tenuto/contracts'
import { type Piece, RUN_OUTPUT_BYTES } from './budget.ts'
import { listFindings } from './findings.ts'
import { type Flow, findStep, labelOf, reviewsChanges, type Step } from './flow.ts'
import { isOpen, type StepResult, type StepResults } from './results.ts'

const WORDS = ['question', 'band', 'needs', 'item', 'findings'] as const
const FIELDS = ['output', 'stderr', 'exit_code'] as const
type Field = (typeof FIELDS)[number]

export type Token = { source: string } & (
  | { type: 'text' | 'unknown' | (typeof WORDS)[number] }
  | { type: 'input'; name: string }
  | { type: 'output'; stepId: string; field: Field }
)

/** What a step may draw on. */
export interface RunState {
  flow: Flow
  band: Band
  question: string
  inputs: ReadonlyMap<string, string>
  results: StepResults
  findings: Finding[]
  /** What the chat's review before this one left open or dismissed; null if there was none. */
  earlierFindings: Finding[] | null
  /** The item at hand, in a step with `for_each`. */
  item?: string | null
}

const PLACEHOLDER = /(\\\{\{|\{\{[^{}\n]*\}\})/
const NO_QUESTION = '(No focus was given. Take the repository as a whole, and start with what matters most.)'
const NO_QUESTION_IN_REVIEW = '(No focus was given. Review the whole change, and only the change.)'

export function parseTemplate(template: string): Token[] {
  return template.split(PLACEHOLDER).map((source, index): Token => {
    if (index % 2 === 0) return { type: 'text', source }
    if (source === '\\{{') return { type: 'text', source: '{{' }
    const name = source.slice(2, -2).trim()
    const word = WORDS.find((each) => each === name.toLowerCase())
    if (word) return { type: word, source }
    const input = /^inputs\.([^.\s]+)$/i.exec(name)?.[1]
    if (input) return { type: 'input', name: input, source }
    const [, stepId, part] = /^steps\.([^.\s]+)\.(\w+)$/i.exec(name) ?? []
    const field = FIELDS.find((each) => each === part?.toLowerCase())
    return stepId && field ? { type: 'output', stepId, field, source } : { type: 'unknown', source }
  })
}

/** Fills a template in one pass: what goes in, from a user or from an agent, is never read as a template. */
export function fillTemplate(template: string, step: Step, run: RunState): Piece[] {
  return fill(template, step, (token) => piecesFor(token, step, run))
}

/** For a program to read: what is missing is empty, not a remark, and an output has no last line break. */
export function fillValue(template: string, step: Step, run: RunState): string {
  const pieces = fill(template, step, (token) => {
    if (token.type === 'question') return [{ text: run.question }]
    if (token.type !== 'output') return piecesFor(token, step, run)
    return [{ text: String(endedResult(run, token.stepId)?.[token.field] ?? '').replace(/\r?\n$/, '') }]
  })
  return pieces.map(({ text }) => text).join('')
}

function fill(template: string, step: Step, piecesOf: (token: Token) => Piece[]): Piece[] {
  const pieces: Piece[] = []
  let length = 0
  for (const token of parseTemplate(template)) {
    const more = piecesOf(token)
    length += more.reduce((sum, { text }) => sum + text.length, 0)
    if (length > 2 * RUN_OUTPUT_BYTES) {
      throw new TenutoError('too_large', `The step "${step.id}" repeats its placeholders too often. Use each once.`)
    }
    pieces.push(...more)
  }
  return pieces
}

function piecesFor(token: Token, step: Step, run: RunState): Piece[] {
  switch (token.type) {
    case 'question':
      if (run.question.trim()) return [{ text: run.question }]
      return [{ text: reviewsChanges(run.flow) ? NO_QUESTION_IN_REVIEW : NO_QUESTION }]
    case 'band':
      return [{ text: run.band }]
    case 'needs':
      return headedOutputs(step, run)
    case 'item':
      return [{ text: run.item ?? '' }]
    case 'input':
      return [{ text: run.inputs.get(token.name) ?? '' }]
    case 'findings':
      return [{ text: listFindings(run.findings) || '(No finding has been recorded.)', stepId: 'findings' }]
    case 'output':
      return [fieldOf(run, token.stepId, token.field)]
    default:
      return [{ text: token.source }]
  }
}

/** The outputs of a step's needs, each under its label. Those that were skipped are left out. */
export function headedOutputs(step: Step, run: RunState): Piece[] {
  return step.needs
    .filter((id) => run.results.get(id)?.status !== 'skipped')
    .flatMap((id, index) => [
      { text: `${index > 0 ? '\n\n' : ''}# From: ${labelOf(findStep(run.flow, id))}\n\n` },
      ...wholeResult(run, id),
    ])
}

/** Of a command, its output alone would hide that it failed. */
function wholeResult(run: RunState, stepId: string): Piece[] {
  const result = endedResult(run, stepId)
  if (!findStep(run.flow, stepId).run || result?.status !== 'completed') return [fieldOf(run, stepId, 'output')]
  const printed = [result.output, result.stderr].flatMap((text) => (text?.trim() ? fenced(text) : []))
  return [{ text: [`Exit code ${result.exit_code}.`, ...printed].join('\n\n'), stepId }]
}

/** Inside a `repeat`, a step that has yet to run stands for its result in the round before. */
function endedResult({ results }: RunState, stepId: string): StepResult | undefined {
  const result = results.get(stepId)
  return isOpen(result?.status) ? result?.earlier : result
}

function fieldOf(run: RunState, stepId: string, field: Field): Piece {
  const result = endedResult(run, stepId)
  if (!result) return { text: `(The step "${stepId}" has not run yet.)` }
  if (result.status === 'failed') return { text: `(The step "${stepId}" failed, so what it covers was not examined.)` }
  if (result.status !== 'completed')
    return { text: `(The step "${stepId}" was skipped in this run.${result.note ? ` ${result.note}` : ''})` }
  if (field === 'exit_code') return { text: String(result.exit_code) }
  const text = result[field] ?? ''
  const { run: command, approve } = findStep(run.flow, stepId)
  return text.trim() || command || approve ? { text, stepId } : { text: `(The step "${stepId}" gave no answer.)` }
}
