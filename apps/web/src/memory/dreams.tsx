import { type Dream, dreamWords, type Gate, type MemoryFlag } from '@tenuto/contracts'
import { Check, Eye, Moon, Undo2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Fold } from '../kit/fold.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Facts, LoadedRows, Pages, Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { useCursor } from '../layout/panes.tsx'
import { Decisions } from './decisions.tsx'
import { changing, POLLED } from './refresh.ts'
import { SourcesFold } from './search.tsx'

const GATES: Record<Gate['name'], string> = {
  disabled: 'Model',
  time: 'Time',
  sessions: 'Sessions',
  lock: 'Lock',
  signal: 'Signal',
}
const TONES = { running: 'accent', completed: 'good', failed: 'bad' } as const

export function Dreams({ projectId: project_id }: { projectId: string }): ReactNode {
  const [cursor, setCursor] = useCursor()
  const dreams = useApi(
    'listDreams',
    { project_id, cursor, limit: 20 },
    { refetchInterval: ({ state }) => (state.data?.items[0]?.status === 'running' ? 700 : POLLED.refetchInterval) },
  )
  const version = dreams.data?.items[0]?.status
  const state = useApi('getDreamState', { project_id }, { ...POLLED, version, placeholderData: (last) => last })
  const dream = async (dry_run: boolean): Promise<void> => {
    const { detail } = await changing(api.triggerDream({ project_id, force: true, dry_run }))
    if (detail) toast(detail)
  }
  const actions = (
    <>
      <Button needs="write" icon={Eye} onClick={() => dream(true)}>
        Dry run
      </Button>
      <Button needs="write" icon={Moon} onClick={() => dream(false)}>
        Dream now
      </Button>
    </>
  )
  return (
    <Loaded query={state}>
      {({ gates, flags }) => (
        <>
          {flags.length > 0 && (
            <Section title="Waiting for you">
              <Rows empty="">
                {flags.map((flag) => (
                  <FlagRow key={flag.id} flag={flag} />
                ))}
              </Rows>
            </Section>
          )}
          <Section title="Gates" actions={actions}>
            <Facts facts={Object.fromEntries(gates.map((gate) => [GATES[gate.name], gateState(gate)]))} />
          </Section>
          <Section title="Dreams">
            <LoadedRows query={dreams} empty="A dream runs by itself once every gate is open.">
              {(each) => <DreamRow key={each.id} dream={each} />}
            </LoadedRows>
            <Pages cursor={cursor} next={dreams.data?.next_cursor} onGo={setCursor} />
          </Section>
        </>
      )}
    </Loaded>
  )
}

function gateState({ open, detail }: Gate): ReactNode {
  return (
    <>
      {detail} <Badge tone={open ? 'good' : 'warn'}>{open ? 'open' : 'holds'}</Badge>
    </>
  )
}

function FlagRow({ flag: { id, kind, text, source_ids } }: { flag: MemoryFlag }): ReactNode {
  return (
    <li className="flex items-start gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <p className="leading-5 wrap-anywhere">
          <Badge tone={kind === 'quarantine' ? 'bad' : 'warn'}>{kind}</Badge> {text}
        </p>
        <SourcesFold id={id} count={source_ids.length} />
      </div>
      <Button needs="write" icon={Check} onClick={() => changing(api.clearMemoryFlag({ id }))}>
        Clear
      </Button>
    </li>
  )
}

function DreamRow({ dream }: { dream: Dream }): ReactNode {
  const { id, status, dry_run, diary, error, changes, started_at, reverted_at } = dream
  const summary = (
    <span className="text-soft text-xs">{plural(changes.length, dry_run ? 'proposed change' : 'change')}</span>
  )
  return (
    <li className="grid min-w-0 gap-1.5 py-2.5 pr-2 pl-3.5">
      <div className="flex items-center gap-2">
        <Badge tone={reverted_at || (dry_run && status === 'completed') ? 'plain' : TONES[status]}>
          {dreamWords(dream)}
        </Badge>
        <Ago at={started_at} className="mr-auto text-soft text-xs" />
        {status === 'completed' && !dry_run && !reverted_at && (
          <Button needs="write" look="quiet" icon={Undo2} onClick={() => changing(api.revertDream({ id }))}>
            Revert all
          </Button>
        )}
      </div>
      <p className="whitespace-pre-wrap leading-5 wrap-anywhere">{[diary, error].filter(Boolean).join(' ')}</p>
      {changes.length > 0 && (
        <Fold summary={summary} className="-ml-2.5 min-w-0">
          <div className="grid gap-2 pt-1 pl-2.5">
            {dry_run ? (
              changes.map(({ outcome, name, text }) => (
                <p key={outcome + name + text} className="wrap-anywhere">
                  <Badge>{outcome}</Badge> <span className="font-medium">{name}</span> {text}
                </p>
              ))
            ) : (
              <Decisions batchId={id} />
            )}
          </div>
        </Fold>
      )}
    </li>
  )
}
