import type { ReactNode } from 'react'
import { Button } from '../kit/button.tsx'
import { Badge, Callout } from '../kit/states.tsx'
import { useReview } from './review.ts'
import type { ReviewActions } from './review-actions.tsx'

/** What a trial merge found: with the checkout, and with each chat that it would conflict with. */
export function MergeBadges(): ReactNode {
  const { merge, changes } = useReview()
  if (!merge || changes.files.length === 0) return null
  const rivals = merge.chats.filter(({ status }) => status === 'conflict')
  return (
    <>
      {merge.status === 'clean' ? <Badge tone="good">applies cleanly</Badge> : <Badge tone="bad">conflicts</Badge>}
      {rivals.map(({ chat_id, title, paths }) => (
        <Badge key={chat_id} tone="warn" title={paths.join(', ')}>
          <span className="max-w-56 truncate">conflicts with "{title || 'Untitled'}"</span>
        </Badge>
      ))}
    </>
  )
}

/** A conflict with the checkout that no apply has met and no sync has brought in yet. */
export function ComingConflict({ actions }: { actions: ReviewActions }): ReactNode {
  const { merge, changes } = useReview()
  const isBroughtIn = changes.marked.length + changes.conflicts.length > 0
  if (merge?.status !== 'conflict' || isBroughtIn || actions.obstacle || actions.busy) return null
  return (
    <Callout tone="warn" actions={merge.in_edits && <SettleButtons actions={actions} />}>
      {merge.in_edits ? 'Your checkout has edits of its own in the same places:' : 'A file of yours is in the way of:'}
      <span className="mt-1 block font-mono text-xs">{merge.paths.join('\n')}</span>
    </Callout>
  )
}

export function SettleButtons({ actions }: { actions: ReviewActions }): ReactNode {
  return (
    <>
      <Button needs="write" onClick={() => actions.sync({ by_hand: true })}>
        Settle it myself
      </Button>
      <Button needs="write" look="primary" onClick={() => actions.sync({ resolve: true })}>
        Ask the agent to resolve it
      </Button>
    </>
  )
}
