import type { MemoryTrace } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { useApi } from '../daemon/api.ts'
import { Fold } from '../kit/fold.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { LoadedRows, Pages, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Link, useCursor } from '../layout/panes.tsx'
import { POLLED } from './refresh.ts'
import { RecalledText } from './search.tsx'

const STATUSES = {
  sent: null,
  empty: 'nothing to add',
  frozen: 'sent when the session began',
  timed_out: 'too slow',
  failed: 'failed',
}

export function Traces({ projectId }: { projectId?: string }): ReactNode {
  const [cursor, setCursor] = useCursor()
  const traces = useApi('listMemoryTraces', { project_id: projectId, cursor, limit: 30 }, POLLED)
  return (
    <Section title="What each turn was given">
      <LoadedRows query={traces} empty="No turn has ended here yet.">
        {(trace, index) => <TraceRow key={trace.task_id} trace={trace} open={index === 0} />}
      </LoadedRows>
      <Pages cursor={cursor} next={traces.data?.next_cursor} onGo={setCursor} />
    </Section>
  )
}

function TraceRow({ trace, open }: { trace: MemoryTrace; open: boolean }): ReactNode {
  const summary = (
    <>
      <span className="min-w-0 flex-1 truncate font-medium">{trace.query}</span>
      <span className="shrink-0 text-soft text-xs">
        {plural(trace.tokens, 'token')} · <Ago at={trace.created_at} />
      </span>
    </>
  )
  return (
    <li className="p-1">
      <Fold summary={summary} open={open}>
        <div className="grid gap-3 px-2.5 pt-1 pb-2.5">
          {trace.layers.map((layer) => (
            <LayerItems key={layer.name} layer={layer} />
          ))}
          <Link to={`/chats/${trace.chat_id}`} className="link justify-self-start text-xs">
            Open the chat
          </Link>
        </div>
      </Fold>
    </li>
  )
}

function LayerItems({ layer }: { layer: MemoryTrace['layers'][number] }): ReactNode {
  const { name, status, items, left_out } = layer
  return (
    <div className="grid min-w-0 gap-2">
      <h3 className="flex items-center gap-2 font-medium text-soft text-xs">
        <span className="capitalize">{name}</span>
        {STATUSES[status] && (
          <Badge tone={status === 'failed' || status === 'timed_out' ? 'warn' : 'plain'}>{STATUSES[status]}</Badge>
        )}
        {left_out > 0 && <Badge tone="warn">{left_out} left out</Badge>}
      </h3>
      {items.map(({ id, label, recalled, why }) => (
        <div key={id} className="grid gap-1 border-l pl-3">
          {recalled ? <RecalledText recalled={recalled} /> : <p className="wrap-anywhere">{label}</p>}
          <p className="text-soft text-xs wrap-anywhere">Why: {why}</p>
        </div>
      ))}
    </div>
  )
}
