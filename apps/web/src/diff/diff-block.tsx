import type { ReactNode } from 'react'
import { Diff, getChangeKey, type RenderGutter, type RenderToken, type TokenNode } from 'react-diff-view'
import { type Language, useHighlight } from '../text/highlight.ts'
import { type Line, numberOf, type View } from './lines.ts'
import { markWords } from './word-marks.ts'

export interface Place {
  side: 'old' | 'new'
  line: number
}

export interface DiffBlockProps {
  lines: Line[]
  /** The lines just before, so that a block which starts inside a comment or a string is coloured as such. */
  lead?: Line[]
  language: Language | undefined
  view: View
  /** Makes the line numbers buttons. */
  onComment?(place: Place): void
  /** Gives each changed line a checkbox. */
  selection?: { has(id: string): boolean; toggle(id: string): void }
  /** What to draw under a line. */
  below?(place: Place): ReactNode
}

/** Some lines of a diff, with their syntax coloured and their changed words marked. */
export function DiffBlock({
  lines,
  lead = [],
  language,
  view,
  onComment,
  selection,
  below,
}: DiffBlockProps): ReactNode {
  const tokens = { old: useSide('old', lead, lines, language), new: useSide('new', lead, lines, language) }
  const widgets = Object.fromEntries(lines.map((line) => [getChangeKey(line), below?.(placeOf(line))]))
  const hunk = { content: '', oldStart: 0, oldLines: 0, newStart: 0, newLines: 0, changes: lines }
  const renderGutter: RenderGutter = ({ change, side }) => {
    const place = placeOf(change)
    const { id } = change as Line
    const name = `${place.side === 'old' ? 'removed line' : 'line'} ${place.line}`
    // In one column it takes the gutter that a changed line leaves empty.
    const tick = id && selection && (view === 'split') === (place.side === side) && (
      <label className={view === 'split' ? 'diff-tick diff-tick-beside' : 'diff-tick'}>
        <input
          type="checkbox"
          aria-label={`Select ${name}`}
          checked={selection.has(id)}
          onChange={() => selection.toggle(id)}
        />
      </label>
    )
    if (!onComment || place.side !== side) return tick || <span>{numberOf(change, side)}</span>
    return (
      <>
        {tick}
        <button type="button" aria-label={`Comment on ${name}`} title="Comment" onClick={() => onComment(place)}>
          {place.line}
        </button>
      </>
    )
  }
  return (
    <Diff
      diffType="modify"
      viewType={view}
      hunks={[hunk]}
      tokens={tokens}
      widgets={widgets}
      renderToken={renderToken}
      renderGutter={renderGutter}
    />
  )
}

function placeOf(line: Line): Place {
  const side = line.type === 'delete' ? 'old' : 'new'
  return { side, line: numberOf(line, side) ?? 0 }
}

/** One side's tokens, at the index of their line's number less one, as the diff view looks them up. */
function useSide(side: Place['side'], lead: Line[], lines: Line[], language: Language | undefined): TokenNode[][] {
  const onSide = (line: Line): boolean => numberOf(line, side) !== undefined
  const own = lines.filter(onSide)
  const before = own.length > 0 ? lead.filter(onSide) : []
  const coloured = useHighlight(
    [...before, ...own].map((line) => line.content),
    language,
  ).slice(before.length)
  const tokens: TokenNode[][] = []
  own.forEach((line, at) => {
    const ending = line.noNewline ? [{ text: '  (no newline at the end)', color: 'var(--color-soft)' }] : []
    const marked = [...markWords(coloured[at] ?? [], line), ...ending]
    tokens[(numberOf(line, side) ?? 0) - 1] = marked.map((token) => ({ ...token, type: 'text', value: token.text }))
  })
  return tokens
}

const renderToken: RenderToken = ({ text, color, marked }, _, index) => {
  const Tag = marked ? 'mark' : 'span'
  return (
    <Tag key={index} style={{ color }}>
      {text}
    </Tag>
  )
}
