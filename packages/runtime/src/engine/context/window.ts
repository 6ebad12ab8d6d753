import type { Room } from '@tenuto/agents'
import { KEPT_ON_DEMAND, type NewSummary, summaryOf } from './compaction.ts'
import type { Entry } from './entries.ts'

export const LEFT_OUT = '[Earlier messages of this chat are left out. The tool history_search finds their words.]'
/** The window moves by a large step, so that a provider's cache holds for many turns in between. */
const KEPT_SHARE = 0.5

/** How many of the oldest entries a sliding window leaves out, given the tokens of each and of all that precedes them. */
export function countToDrop(sizes: number[], before: number, room: Room, onDemand: boolean): number {
  if (onDemand) return Math.max(0, sizes.length - KEPT_ON_DEMAND)
  let kept = sizes.reduce((total, size) => total + size, 0)
  if (before + kept <= room.comfortable) return 0
  let count = 0
  while (count < sizes.length - 1 && kept > KEPT_SHARE * room.comfortable) kept -= sizes[count++] ?? 0
  return count
}

/** Stands for entries as a summary does, so that later turns need not read them, but asks no model and says nothing of them. */
export function windowMark(entries: Entry[]): NewSummary {
  const times = entries.map(({ at }) => at.toISOString())
  const agents = entries.flatMap(({ agent, isCommand }) => (agent && !isCommand ? agent : []))
  const summary = summaryOf({ text: LEFT_OUT, method: 'window' }, 0, entries.length, times, agents)
  return { summary, entries, children: [] }
}
