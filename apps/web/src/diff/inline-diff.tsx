import type { ToolDiff } from '@tenuto/contracts'
import { structuredPatch } from 'diff'
import { type ReactNode, useMemo } from 'react'
import { Scroller } from '../kit/fold.tsx'
import { plural } from '../kit/format.tsx'
import { languageOf } from '../text/highlight.ts'
import { DiffBlock } from './diff-block.tsx'
import { linesOf } from './lines.ts'

const MOST_LINES = 500

/** The edit that a tool call made or asks to make. An agent may give only the passage, so its end is not the file's. */
export default function InlineDiff({ diff, path }: { diff: ToolDiff; path: string }): ReactNode {
  const lines = useMemo(() => {
    const patch = structuredPatch('', '', diff.old_text ?? '', diff.new_text, '', '', { context: 3, timeout: 300 })
    return patch?.hunks.flatMap(({ oldStart, newStart, lines }) => {
      const hunk = { old_start: oldStart, new_start: newStart, lines: lines.filter((line) => !line.startsWith('\\')) }
      return linesOf(hunk, 'unified')
    })
  }, [diff])
  const more = (lines?.length ?? 0) - MOST_LINES
  return (
    <Scroller label={`Edit of ${path}`} className="max-h-80 border-t">
      <p className="bg-sunken px-3 py-1 font-mono text-soft text-xs wrap-anywhere">{path}</p>
      {lines && <DiffBlock lines={lines.slice(0, MOST_LINES)} language={languageOf(path)} view="unified" />}
      {!lines && <p className="px-3 py-2 text-soft">This edit is too large to show here.</p>}
      {more > 0 && <p className="px-3 py-2 text-soft">And {plural(more, 'more line')}.</p>}
    </Scroller>
  )
}
