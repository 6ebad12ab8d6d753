import vm from 'node:vm'
import { parseJson, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { wasCut } from './budget.ts'
import type { Condition, Step } from './flow.ts'
import type { StepResults } from './results.ts'
import { fillValue, type RunState } from './template.ts'

export const MOST_ITEMS = 200
export const LONGEST_ITEM = 10_000
/** Of all steps, items and rounds together. */
export const MOST_INSTANCES = 1000
export const PATTERN_TIME_MS = 1000

/** A step that did not complete meets no condition. */
export function holds({ step, exit_code, matches }: Condition, results: StepResults): boolean {
  const result = results.get(step)
  if (result?.status !== 'completed') return false
  if (exit_code === 'nonzero' ? !result.exit_code : exit_code !== undefined && result.exit_code !== exit_code)
    return false
  return matches === undefined || matchesInTime(matches, result.output ?? '')
}

export function patternOf(source: string): RegExp {
  return new RegExp(source, 'm')
}

function matchesInTime(source: string, text: string): boolean {
  try {
    return vm.runInNewContext('pattern.test(text)', { pattern: patternOf(source), text }, { timeout: PATTERN_TIME_MS })
  } catch (cause) {
    throw new TenutoError('invalid_flow', `The pattern ${source} takes too long. Write a simpler one.`, { cause })
  }
}

export function describeCondition({ step, exit_code, matches }: Condition): string {
  const exit = exit_code === 'nonzero' ? 'exits with an error' : `exits with ${exit_code}`
  const tests = [exit_code !== undefined && exit, matches !== undefined && `matches ${matches}`]
  return `"${step}" ${tests.filter(Boolean).join(' and ')}`
}

/** What follows a round: another, or else the words for how the loop ended. */
export function afterRound(
  { id, repeat }: Step,
  results: StepResults,
): { again: true } | { again: false; note: string | null } {
  const own = results.get(id)
  if (!repeat || !own || own.status === 'skipped') return { again: false, note: null }
  if (holds(repeat.until, results)) return { again: false, note: `Its condition held in round ${own.round}.` }
  if (own.round < repeat.max) return { again: true }
  return {
    again: false,
    note: `It stopped at round ${own.round}, its last, and still not: ${describeCondition(repeat.until)}.`,
  }
}

/** The items of a `for_each`. Throws `too_large`, so that no item is left out in silence. */
export function itemsOf(step: Step, run: RunState): string[] {
  const list = step.for_each ?? []
  const text = Array.isArray(list) ? '' : fillValue(list, step, run)
  const items = Array.isArray(list) ? list.map((item) => fillValue(item, step, run)) : readItems(text)
  if (items.length > MOST_ITEMS || wasCut(text)) {
    throw new TenutoError('too_large', `Its list has over ${MOST_ITEMS} items. Narrow the list, or group its items.`)
  }
  if (items.some((item) => item.length > LONGEST_ITEM)) {
    throw new TenutoError(
      'too_large',
      `An item of its list is over ${LONGEST_ITEM} characters. List names, not contents.`,
    )
  }
  return items
}

/** An agent puts a list in a code block as often as not. */
function readItems(text: string): string[] {
  const bare = /^\s*```\w*\r?\n(.*)```\s*$/s.exec(text)?.[1] ?? text
  const array = z.array(z.unknown()).safeParse(parseJson(bare)).data
  if (array) return array.map((item) => (typeof item === 'string' ? item : JSON.stringify(item)))
  return bare.split(/\r?\n/).filter((line) => line.trim())
}
