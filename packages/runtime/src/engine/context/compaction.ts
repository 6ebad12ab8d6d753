import { type Room, tokensOf } from '@tenuto/agents'
import type { Summary } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import { type Entry, recordOf } from './entries.ts'
import { type SummaryWriter, summaryRecord } from './summaries.ts'

const SHORTEST_RUN = 10
/** `/compact` keeps itself and the exchange before it. */
export const KEPT_ON_DEMAND = 3
/** Shares of the comfortable room. With the preambles' they add up to less than it, so the next turn has space. */
const SHARE = { tail: 0.45, summaries: 0.3, oneSummary: 0.15 }
const SHORTEST_SUMMARY = 200
const LONGEST_SUMMARY = 4000
const MOST_CONDENSED = 8

/** A new summary, with the entries or else the summaries that it stands for. */
export interface NewSummary {
  summary: Summary
  entries: Entry[]
  children: Summary[]
}

/**
 * How many of the oldest entries to summarise, given the tokens of each and of all that precedes them. The fresh tail
 * stays whole where it fits, and shrinks, down to the newest entry, where it does not.
 */
export function countToSummarise(
  sizes: number[],
  before: number,
  room: Room,
  { onDemand, keep }: { onDemand: boolean; keep: number },
): number {
  if (!onDemand && before + sum(sizes) <= room.comfortable) return 0
  const older = Math.max(0, sizes.length - (onDemand ? Math.min(KEPT_ON_DEMAND, keep) : keep))
  const cut = onDemand || older >= Math.min(SHORTEST_RUN, keep) ? older : 0
  const leaves = Math.min(sum(sizes.slice(0, cut)) / 3, room.comfortable * SHARE.summaries)
  if (before + leaves + sum(sizes.slice(cut)) <= room.most) return cut
  let start = Math.max(older, 0)
  let tail = sum(sizes.slice(start))
  while (start < sizes.length - 1 && tail > room.comfortable * SHARE.tail) tail -= sizes[start++] ?? 0
  return start
}

/** Runs of about one size, each short enough for the summarising model to read whole. */
export function runsOf(entries: Entry[], room: Room): Entry[][] {
  const sizes = entries.map((entry) => tokensOf(recordOf(entry)))
  const even = sum(sizes) / Math.ceil(sum(sizes) / room.longestSource)
  const runs: Entry[][] = []
  let size = 0
  for (const [index, entry] of entries.entries()) {
    const more = sizes[index] ?? 0
    const run = runs.at(-1)
    const fits = run && size < even && size + more <= room.longestSource
    if (fits) run.push(entry)
    else runs.push([entry])
    size = fits ? size + more : more
  }
  return runs
}

/** A summary of at most a third of its entries. */
export async function writeLeaf(entries: Entry[], room: Room, writer: SummaryWriter): Promise<NewSummary> {
  const pieces = entries.map((entry) => recordOf(entry))
  const times = entries.map(({ at }) => at.toISOString())
  const agents = entries.flatMap(({ agent, isCommand }) => (agent && !isCommand ? agent : []))
  const written = await writer.write(pieces, targetFor(pieces, 1 / 3, room))
  return { summary: summaryOf(written, 0, entries.length, times, agents), entries, children: [] }
}

/** A summary of at most a half of its children. */
export async function writeCondensed(children: Summary[], room: Room, writer: SummaryWriter): Promise<NewSummary> {
  const pieces = children.map(summaryRecord)
  const times = children.flatMap(({ from, to }) => [from, to])
  const agents = children.flatMap((child) => child.agents)
  const depth = 1 + Math.max(...children.map((child) => child.depth))
  const count = sum(children.map((child) => child.message_count))
  const written = await writer.write(pieces, targetFor(pieces, 1 / 2, room))
  return { summary: summaryOf(written, depth, count, times, agents), entries: [], children }
}

/**
 * The neighbours to condense next, or none while the summaries are within their share. The shallowest go first, so
 * that old words are summarised again as seldom as can be.
 */
export function nextToCondense(summaries: Summary[], room: Room): Summary[] {
  const sizeOf = (some: Summary[]): number => sum(some.map((summary) => tokensOf(summaryRecord(summary))))
  if (summaries.length < 2 || sizeOf(summaries) <= room.comfortable * SHARE.summaries) return []
  const pairDepths = summaries.slice(1).map(({ depth }, index) => Math.max(depth, summaries[index]?.depth ?? 0))
  const depth = Math.min(...pairDepths)
  const start = pairDepths.indexOf(depth)
  const run = summaries.slice(start, start + 2)
  for (const next of summaries.slice(start + 2, start + MOST_CONDENSED)) {
    if (next.depth > depth || sizeOf([...run, next]) > room.longestSource) break
    run.push(next)
  }
  return run
}

function targetFor(pieces: string[], share: number, room: Room): number {
  const wanted = Math.max(sum(pieces.map(tokensOf)) * share, SHORTEST_SUMMARY)
  return Math.floor(Math.min(wanted, LONGEST_SUMMARY, room.comfortable * SHARE.oneSummary))
}

export function summaryOf(
  written: Pick<Summary, 'text' | 'method'>,
  depth: number,
  message_count: number,
  times: string[],
  agents: string[],
): Summary {
  const sorted = times.toSorted()
  const span = { from: sorted[0] ?? '', to: sorted.at(-1) ?? '' }
  return { id: newId(), ...written, depth, message_count, ...span, agents: [...new Set(agents)] }
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, each) => total + each, 0)
}
