import type { Notice } from '@tenuto/contracts'
import { Info } from 'lucide-react'
import type { ComponentType, ReactNode } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Callout } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'
import { Outward } from '../text/markdown.tsx'
import { CompactionMark } from './compaction.tsx'
import { undoApply } from './undo-apply.ts'

interface RefProps {
  chatId: string
  id: string
}

/** What a notice offers, by the name of the thing that it refers to. */
const OFFERS = new Map<string, ComponentType<RefProps>>([
  ['apply_id', UndoApply],
  ['discard_id', RestoreDiscard],
  ['run_id', OpenRun],
  ['contest_id', OpenContest],
  ['chat_id', OpenChat],
  ['schedule_id', OpenSchedules],
  ['untrusted_project_id', TrustProject],
  ['url', OpenAddress],
])

export function NoticeView({ chatId, notice }: { chatId: string; notice: Notice }): ReactNode {
  if (notice.code === 'compacted') return <CompactionMark notice={notice} />
  const offers = Object.entries(notice.refs ?? {}).flatMap(([name, id]) => {
    const Offer = OFFERS.get(name)
    return Offer ? <Offer key={name} chatId={chatId} id={id} /> : []
  })
  if (notice.level !== 'info') {
    return (
      <Callout tone={notice.level === 'error' ? 'bad' : 'warn'} actions={offers.length > 0 && offers}>
        {notice.text}
      </Callout>
    )
  }
  return (
    <div className="flex min-h-control items-center gap-2 text-soft text-xs">
      <Info className="size-3.5" />
      <span className="line-clamp-4 wrap-anywhere">{notice.text}</span>
      {offers}
    </div>
  )
}

function UndoApply({ chatId, id }: RefProps): ReactNode {
  const apply = useApi('listApplies', { chat_id: chatId, ...ALL }).data?.items.find((each) => each.id === id)
  return apply?.status === 'applied' && <Button onClick={() => undoApply(id)}>Undo</Button>
}

function RestoreDiscard({ chatId, id }: RefProps): ReactNode {
  const discard = useApi('listDiscards', { id: chatId, ...ALL }).data?.items.find((each) => each.id === id)
  return discard?.status === 'discarded' && <Button onClick={() => api.restoreDiscard({ id })}>Restore</Button>
}

function TrustProject({ id }: RefProps): ReactNode {
  const isWaiting = Boolean(useApi('getProject', { id }).data?.untrusted_files.length)
  return (
    isWaiting && (
      <Link to={`/projects/${id}/settings`} beside className="link shrink-0">
        Read and trust
      </Link>
    )
  )
}

function OpenRun({ id }: RefProps): ReactNode {
  return (
    <Link to={`/runs/${id}`} beside className="link shrink-0">
      Open the run
    </Link>
  )
}

function OpenContest({ id }: RefProps): ReactNode {
  return (
    <Link to={`/contests/${id}`} className="link shrink-0">
      Compare them
    </Link>
  )
}

function OpenChat({ id }: RefProps): ReactNode {
  return (
    <Link to={`/chats/${id}`} beside className="link shrink-0">
      Open that chat
    </Link>
  )
}

function OpenAddress({ id }: RefProps): ReactNode {
  return <Outward href={id}>Open</Outward>
}

function OpenSchedules(): ReactNode {
  return (
    <Link to="/schedules" beside className="link shrink-0">
      Open the schedules
    </Link>
  )
}
