import {
  type MemoryChange,
  type MemoryDecision,
  type MemoryOutcome,
  removedBy,
  textsOf,
  writerOf,
} from '@tenuto/contracts'
import { Trash2, Undo2 } from 'lucide-react'
import { type ComponentProps, type ReactNode, useState } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Ago } from '../kit/format.tsx'
import { LoadedRows, Pages, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { useCursor } from '../layout/panes.tsx'
import { Clamped } from './clamped.tsx'
import { forgetEntry } from './entry-dialogs.tsx'
import { changing, POLLED } from './refresh.ts'

const OUTCOMES: Record<MemoryOutcome, [words: string, tone: ComponentProps<typeof Badge>['tone']]> = {
  add: ['Added', 'good'],
  update: ['Updated', 'accent'],
  supersede: ['Superseded', 'accent'],
  duplicate: ['Duplicate', 'plain'],
  reject: ['Rejected', 'bad'],
  hold: ['Held', 'warn'],
  archive: ['Archived', 'plain'],
  revert: ['Revert', 'plain'],
}

export function Decisions(props: { projectId?: string; entryId?: string; batchId?: string }): ReactNode {
  const { projectId, entryId, batchId } = props
  // Within a dialog or a dream, it is not the page's list.
  const [own, inAddress] = [useState<string>(), useCursor()]
  const [cursor, setCursor] = entryId || batchId ? own : inAddress
  const decisions = useApi(
    'listMemoryDecisions',
    { project_id: projectId, entry_id: entryId, batch_id: batchId, cursor, limit: 50 },
    POLLED,
  )
  return (
    <Section title="Decisions">
      <LoadedRows query={decisions} empty="Every write to memory is listed here, and can be reverted.">
        {(decision) => <DecisionRow key={decision.id} decision={decision} />}
      </LoadedRows>
      <Pages cursor={cursor} next={decisions.data?.next_cursor} onGo={setCursor} />
    </Section>
  )
}

function DecisionRow({ decision }: { decision: MemoryDecision }): ReactNode {
  const { id, name, reason, changes, reverted_at } = decision
  const [words, tone] = OUTCOMES[decision.outcome]
  const removed = removedBy(decision)
  return (
    <li className="flex items-start gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <div className="flex flex-wrap items-center gap-2">
          <Badge tone={tone}>{words}</Badge>
          <h3 className="font-medium wrap-anywhere">{name}</h3>
          {reverted_at && <Badge>reverted</Badge>}
        </div>
        {changes.map((change) => (
          <Change key={change.id} change={change} name={name} />
        ))}
        <p className="text-soft text-xs wrap-anywhere">
          {reason} By {writerOf(decision.provenance)} · <Ago at={decision.created_at} />
        </p>
      </div>
      {removed && (
        <Button needs="write" look="quiet" icon={Trash2} onClick={() => forgetEntry(removed)}>
          Forget
        </Button>
      )}
      {!reverted_at && changes.length > 0 && (
        <Button needs="write" look="quiet" icon={Undo2} onClick={() => changing(api.revertMemoryDecision({ id }))}>
          Revert
        </Button>
      )}
    </li>
  )
}

/** A fact's text starts with its name, which the heading has said. */
function Change({ change, name }: { change: MemoryChange; name: string }): ReactNode {
  const { before, after } = textsOf(change)
  const isFact = change.kind === 'fact' && after?.startsWith(`${name} (`)
  return (
    <>
      {before && (
        <del className="grid gap-1 text-soft">
          <Clamped text={before} />
        </del>
      )}
      {after && <Clamped text={isFact ? after.slice(name.length + 2, -1) : after} />}
    </>
  )
}
