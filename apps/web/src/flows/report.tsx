import { useQuery } from '@tanstack/react-query'
import type { Citation, Run } from '@tenuto/contracts'
import clsx from 'clsx'
import { createElement, type ReactNode, type SyntheticEvent, useMemo } from 'react'
import { api } from '../daemon/api.ts'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Fold, Scroller } from '../kit/fold.tsx'
import { plural } from '../kit/format.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { languageOf, useHighlight } from '../text/highlight.ts'
import { Markdown, type MarkdownExtension, spans } from '../text/markdown.tsx'
import { linkCitations } from './citation-links.ts'

const FAULTS: Record<Citation['status'], string | null> = {
  verified: null,
  missing_file: 'The run saw no such file.',
  out_of_range: 'The file does not have these lines.',
  quote_mismatch: 'The quotation in the report is not in these lines.',
}
const LINES_AROUND = 40
/** A report opens with its title and a list of facts about the run. */
const OPENING = /^# .*\n\n((?:- .*\n)+)/

export function Report({ run: { id, citations }, report }: { run: Run; report: string }): ReactNode {
  const extension = useMemo<MarkdownExtension>(
    () => ({
      transform: (tree) => linkCitations(tree, citations),
      components: {
        data: ({ value, children }) => {
          const citation = citations[Number(value)]
          return (
            citation && (
              <CitationLink runId={id} citation={citation}>
                {children}
              </CitationLink>
            )
          )
        },
      },
    }),
    [id, citations],
  )
  const [opening = '', facts = ''] = OPENING.exec(report) ?? []
  const bad = citations.filter((citation) => citation.status !== 'verified').length
  const confidence = /Confidence:\*\* (high|medium|low)/.exec(facts)?.[1]
  const summary = (
    <span className="flex flex-1 flex-wrap items-center gap-1.5 py-0.5">
      <Badge tone={citations.length > bad ? 'good' : 'plain'}>
        {plural(citations.length - bad, 'citation')} verified
      </Badge>
      {bad > 0 && <Badge tone="bad">{bad} failed</Badge>}
      {confidence && <Badge>{confidence} confidence</Badge>}
      <span className="ml-auto text-soft text-xs">Details</span>
    </span>
  )
  return (
    <article aria-label="Report" className="card">
      <Fold summary={summary} className="border-b">
        <div className="px-4 pb-3 *:text-sm">
          <Markdown text={facts} />
        </div>
      </Fold>
      <div className="p-4 @xl:p-5">
        <Markdown text={report.slice(opening.length)} extension={extension} />
      </div>
    </article>
  )
}

interface CitationProps {
  runId: string
  citation: Citation
}

export function CitationLink({ children, ...props }: CitationProps & { children: ReactNode }): ReactNode {
  const fault = FAULTS[props.citation.status]
  const show = (event: SyntheticEvent): void => {
    event.preventDefault()
    void openDialog(<CitedLines {...props} />)
  }
  return (
    // biome-ignore lint/a11y/useSemanticElements: a button is never inline, so lines would break between it and its brackets
    <span
      role="button"
      tabIndex={0}
      title={fault ?? 'Verified. Show these lines'}
      onClick={show}
      onKeyDown={(event) => ['Enter', ' '].includes(event.key) && show(event)}
      className={clsx('link cursor-pointer', fault && 'text-bad! decoration-bad! decoration-wavy')}
    >
      {children}
    </span>
  )
}

function CitedLines({ runId: id, citation }: CitationProps): ReactNode {
  const { path, line, end_line, status } = citation
  const exists = status !== 'missing_file'
  const file = useQuery({
    queryKey: ['runFile', id, path],
    queryFn: async () => (await (await api.getRunFile({ id, path })).text()).replace(/\r?\n$/, '').split(/\r?\n/),
    enabled: exists,
  })
  return (
    <Dialog title={`${path}:${line}${end_line ? `-${end_line}` : ''}`} wide>
      {FAULTS[status] && <Callout tone="bad">{FAULTS[status]}</Callout>}
      {exists && <Loaded query={file}>{(lines) => <Excerpt lines={lines} citation={citation} />}</Loaded>}
    </Dialog>
  )
}

function Excerpt({ lines, citation: { path, line, end_line } }: { lines: string[]; citation: Citation }): ReactNode {
  const last = end_line ?? line
  const start = Math.max(0, Math.min(line, lines.length) - 1 - LINES_AROUND)
  const tokens = useHighlight(lines.slice(start, last + LINES_AROUND), languageOf(path))
  const rows = tokens.map((row, at) => {
    const number = start + at + 1
    const cited = number >= line && number <= last
    return createElement(
      cited ? 'mark' : 'div',
      {
        key: number,
        ref: number === line ? centre : undefined,
        className: clsx('flex text-ink', cited && 'bg-warn-wash'),
      },
      <span className="w-12 shrink-0 select-none pr-4 text-right text-soft">{number}</span>,
      <span className="min-w-0">{spans(row)}</span>,
    )
  })
  return (
    <Scroller label="The file as the run saw it" className="card output max-h-[60vh] py-1">
      {rows}
    </Scroller>
  )
}

function centre(row: HTMLElement | null): void {
  row?.scrollIntoView({ block: 'center' })
}
