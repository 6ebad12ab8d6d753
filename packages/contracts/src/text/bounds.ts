import type { z } from 'zod'

const UNITS: Record<string, string> = { string: ' characters', array: ' items' }

/** Why a value is out of its bounds, in words for a person. Other faults keep the schema's own. */
export function boundWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'too_small' && issue.code !== 'too_big') return undefined
  const unit = UNITS[issue.origin] ?? ''
  if (issue.code === 'too_big') return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}${unit}`
  if (unit && issue.minimum === 1) return 'must not be empty'
  return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}${unit}`
}
