import type { Notice, Summary } from '@tenuto/contracts'
import clsx from 'clsx'
import { FoldVertical } from 'lucide-react'
import type { ReactNode } from 'react'
import { useApi } from '../daemon/api.ts'
import { Fold } from '../kit/fold.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Loaded } from '../kit/states.tsx'
import { Markdown } from '../text/markdown.tsx'

/** Where the built-in agent's context was compacted. It unfolds to what the agent reads in place of the messages. */
export function CompactionMark({ notice }: { notice: Notice }): ReactNode {
  const ids = notice.refs?.summary_ids?.split(',') ?? []
  const line = (
    <span
      className={clsx('flex flex-1 items-center gap-2 text-xs', notice.level === 'info' ? 'text-soft' : 'text-warn')}
    >
      <FoldVertical className="size-3.5 shrink-0" />
      <span className="wrap-anywhere">{notice.text}</span>
    </span>
  )
  return (
    <Fold summary={line} className="rounded-lg border border-dashed">
      {ids.map((id) => (
        <SummaryView key={id} id={id} />
      ))}
    </Fold>
  )
}

function SummaryView({ id }: { id: string }): ReactNode {
  return (
    <div className="grid gap-1.5 border-t border-dashed px-2.5 py-2">
      <Loaded query={useApi('getSummary', { id })}>
        {(summary) => (
          <>
            <p className="text-soft text-xs">{factsOf(summary)}</p>
            {summary.method === 'cut' ? <pre className="output">{summary.text}</pre> : <Markdown text={summary.text} />}
            {summary.children.map((child) => (
              <Fold key={child.id} summary={<span className="flex-1 text-soft text-xs">{factsOf(child)}</span>}>
                <SummaryView id={child.id} />
              </Fold>
            ))}
          </>
        )}
      </Loaded>
    </div>
  )
}

function factsOf({ method, message_count, agents, from }: Summary): ReactNode {
  const what = `${method === 'cut' ? 'Excerpts' : 'Summary'} of ${plural(message_count, 'message')}`
  return (
    <>
      {[what, agents.join(', ')].filter(Boolean).join(' · ')} · <Ago at={from} />
    </>
  )
}
