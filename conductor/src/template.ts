import { type Band, TenutoError } from '@tenuto/contracts'
import { type Piece, RUN_OUTPUT_BYTES } from './budget.ts'
import { type Flow, findStep, labelOf, reviewsChanges, type Step } from './flow.ts'
import type { StepResult, StepResults } from './schedule.ts'

type Token = { source: string } & (
  | { type: 'text' | 'unknown' | 'question' | 'band' | 'needs' }
  | { type: 'output'; stepId: string }
)

/** What a step may draw on. */
export interface RunState {
  flow: Flow
  band: Band
  question: string
  results: StepResults
}

const PLACEHOLDER = /(\\\{\{|\{\{[^{}\n]*\}\})/
const NO_QUESTION = '(No focus was given. Take the repository as a whole, and start with what matters most.)'
const NO_QUESTION_IN_REVIEW = '(No focus was given. Review the whole change, and only the change.)'

export function parseTemplate(template: string): Token[] {
  return template.split(PLACEHOLDER).map((source, index): Token => {
    if (index % 2 === 0) return { type: 'text', source }
    if (source === '\\{{') return { type: 'text', source: '{{' }
    const name = source.slice(2, -2).trim()
    const word = name.toLowerCase()
    if (word === 'question' || word === 'band' || word === 'needs') return { type: word, source }
    const stepId = /^steps\.([^.\s]+)\.output$/i.exec(name)?.[1]
    return stepId ? { type: 'output', stepId, source } : { type: 'unknown', source }
  })
}

/** Fills a template in one pass: what goes in, from a user or from an agent, is never read as a template. */
export function fillTemplate(template: string, step: Step, run: RunState): Piece[] {
  const pieces: Piece[] = []
  let length = 0
  for (const token of parseTemplate(template)) {
    const more = piecesFor(token, step, run)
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
    case 'output':
      return [outputOf(token.stepId, run.results.get(token.stepId))]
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
      outputOf(id, run.results.get(id)),
    ])
}

function outputOf(stepId: string, result: StepResult | undefined): Piece {
  if (result?.status === 'completed')
    return result.output?.trim() ? { text: result.output, stepId } : { text: `(The step "${stepId}" gave no answer.)` }
  if (result?.status === 'failed') return { text: `(The step "${stepId}" failed, so what it covers was not examined.)` }
  return { text: `(The step "${stepId}" was skipped in this run.)` }
}
