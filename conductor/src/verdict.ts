import { findFences, spanAt } from '@tenuto/formats'
import { VALIDATOR } from './flow.ts'
import type { RunState } from './template.ts'

export interface Verdict {
  confidence: string | null
  /** Its confidence and what it refuted or, from an answer of another shape, all of that answer. */
  text: string
}

/** A line of its own, or a heading with the level on the next line. */
const CONFIDENCE = /^(?:#{1,6} )?[*_ ]*(?:Overall )?Confidence[*_ ]*[:\r\n][*_\s]{0,8}(high|medium|low)\b.*$/gim
const HEADING = /^(#{1,6}) (.*)$/gm

/** Taken from the validator's own answer, so that no later step can soften it or leave it out. */
export function verdictOf({ flow, results }: RunState): Verdict | null {
  const step = flow.steps.findLast(
    ({ id, persona }) => persona === VALIDATOR && results.get(id)?.status === 'completed',
  )
  const output = step && results.get(step.id)?.output?.trim()
  if (!output) return null
  // The last, because single claims may have been given a confidence of their own.
  const line = outsideCode(output, CONFIDENCE).at(-1)
  if (!line) return { confidence: null, text: output }
  const confidence = line[1]?.toLowerCase() ?? null
  const refuted = refutedIn(output, line.index)
  if (!refuted) return { confidence, text: output }
  return { confidence, text: `${line[0].replace(/^#+ /, '').trim()}\n\n### Refuted\n\n${refuted}` }
}

/** The section with its subheadings, as far as the next of its rank or the line of confidence. */
function refutedIn(output: string, confidenceAt: number): string | null {
  const headings = outsideCode(output, HEADING)
  const at = headings.findIndex(([, , title = '']) => /^\W*Refuted\b/i.test(title))
  const own = headings[at]
  if (!own) return null
  const next = headings.slice(at + 1).find(([, marks = '']) => marks.length <= (own[1]?.length ?? 0))
  const end = next?.index ?? (confidenceAt > own.index ? confidenceAt : output.length)
  return output.slice(own.index + own[0].length, end).trim()
}

function outsideCode(text: string, pattern: RegExp): RegExpExecArray[] {
  const fences = findFences(text).filter(({ closed }) => closed)
  return [...text.matchAll(pattern)].filter((match) => !spanAt(fences, match.index))
}
