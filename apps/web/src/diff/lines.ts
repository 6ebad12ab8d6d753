import type { Hunk } from '@tenuto/contracts'
import type { ChangeData } from 'react-diff-view'

export type Line = ChangeData & {
  /** The line on the other side that this one replaces or became. */
  partner?: string
  noNewline?: boolean
  /** What selects it, if it was added or removed in a hunk that has an id. */
  id?: string
}

export type View = 'unified' | 'split'

type Patch = Pick<Hunk, 'old_start' | 'new_start' | 'lines'> & { id?: string }

/** A hunk's lines with their numbers. In a split view each deleted line comes right before the one that replaces it. */
export function linesOf(hunk: Patch, view: View): Line[] {
  const lines: Line[] = []
  const next = { old: hunk.old_start, new: hunk.new_start }
  let deleted: Line[] = []
  let inserted: Line[] = []
  let last: Line | undefined
  const endRun = (): void => {
    for (const line of pairUp(deleted, inserted, view)) lines.push(line)
    deleted = []
    inserted = []
  }
  for (const [at, text] of hunk.lines.entries()) {
    const id = hunk.id && `${hunk.id}.${at}`
    const content = text.slice(1).replace(/\r$/, '')
    if (text.startsWith('\\')) {
      if (last) last.noNewline = true
    } else if (text.startsWith('-')) {
      last = { type: 'delete', isDelete: true, id, content, lineNumber: next.old++ }
      deleted.push(last)
    } else if (text.startsWith('+')) {
      last = { type: 'insert', isInsert: true, id, content, lineNumber: next.new++ }
      inserted.push(last)
    } else {
      endRun()
      last = unchanged(content, next.old++, next.new++)
      lines.push(last)
    }
  }
  endRun()
  return lines
}

function unchanged(content: string, oldLineNumber: number, newLineNumber: number): Line {
  return { type: 'normal', isNormal: true, content, oldLineNumber, newLineNumber }
}

function pairUp(deleted: Line[], inserted: Line[], view: View): Line[] {
  const pairs = Array.from({ length: Math.max(deleted.length, inserted.length) }, (_, at) => {
    const [before, after] = [deleted[at], inserted[at]]
    if (before && after) {
      before.partner = after.content
      after.partner = before.content
    }
    return [before, after].filter((line) => line !== undefined)
  })
  return view === 'split' ? pairs.flat() : [...deleted, ...inserted]
}

/** The unchanged lines before a hunk, or after the last one. */
export interface Gap {
  /** Those that were revealed, below the previous hunk and above the next. */
  top: Line[]
  bottom: Line[]
  /** Null after the last hunk while the file's length is not known. */
  hidden: number | null
}

/** The gap before hunk `at`, with `reveal` lines shown from each end that touches a hunk. `source` is the new file. */
export function gapBefore(hunks: Patch[], at: number, source: string[] | undefined, reveal: number): Gap {
  const [previous, next] = [hunks[at - 1], hunks[at]]
  const count = (signs: string): number => previous?.lines.filter((line) => signs.includes(line[0] ?? ' ')).length ?? 0
  const from = previous ? previous.new_start + count(' +') : 1
  const shift = previous ? previous.old_start + count(' -') - from : 0
  const to = next ? next.new_start : source && source.length + 1
  if (to === undefined) return { top: [], bottom: [], hidden: null }
  const size = Math.max(0, to - from)
  const topSize = source && previous ? Math.min(size, reveal) : 0
  const bottomSize = source && next ? Math.min(size - topSize, reveal) : 0
  const range = (start: number, length: number): Line[] =>
    Array.from({ length }, (_, step) => unchanged(source?.[start + step - 1] ?? '', start + step + shift, start + step))
  return { top: range(from, topSize), bottom: range(to - bottomSize, bottomSize), hidden: size - topSize - bottomSize }
}

const BLOCK_LINES = 40

/** Cuts lines into blocks that can be drawn apart. A deleted line stays with the line after it. */
export function blocksOf(lines: Line[]): Line[][] {
  const blocks: Line[][] = []
  for (const line of lines) {
    const block = blocks.at(-1)
    const completesPair = line.type === 'insert' && block?.at(-1)?.type === 'delete'
    if (block && (block.length < BLOCK_LINES || completesPair)) block.push(line)
    else blocks.push([line])
  }
  return blocks
}

export function numberOf(line: Line, side: 'old' | 'new'): number | undefined {
  if (line.type === 'normal') return side === 'old' ? line.oldLineNumber : line.newLineNumber
  return (line.type === 'delete') === (side === 'old') ? line.lineNumber : undefined
}
