import type { ReactNode } from 'react'
import { Button } from '../kit/button.tsx'
import { Callout } from '../kit/states.tsx'
import { SettleButtons } from './merge-status.tsx'
import { selectionOf, useReview } from './review.ts'
import type { Obstacle, ReviewActions } from './review-actions.tsx'

/** Says why the checkout or the worktree was left as it was, and offers the ways forward. */
export function ObstacleCallout({ obstacle, actions }: { obstacle: Obstacle; actions: ReviewActions }): ReactNode {
  const review = useReview()
  const { during, error, confirm_branch } = obstacle
  const dismiss = <Button onClick={actions.dismiss}>Dismiss</Button>

  const named = Array.isArray(error.details.paths) ? error.details.paths.map(String) : []
  const others = obstacle.picks.filter(([path]) => !named.some((name) => `${path}/`.startsWith(`${name}/`)))
  // Of the revision that was refused, so that nothing is taken that has arrived since.
  const selection = { ...selectionOf({ ...review, picks: new Map(others) }), revision: obstacle.revision }
  const takeOthers = named.length > 0 && others.length > 0 && (
    <>
      {during === 'apply' && (
        <Button onClick={() => actions.apply({ selection, confirm_branch })}>Apply the other files</Button>
      )}
      {during === 'discard' && <Button onClick={() => actions.discard(selection)}>Discard the other files</Button>}
    </>
  )

  if (error.code === 'stale_revision') {
    const ways = (
      <>
        <Button onClick={actions.dismiss}>Show the latest</Button>
        {takeOthers}
      </>
    )
    return (
      <Callout tone="warn" actions={ways}>
        The chat's files changed after you loaded this diff, so nothing was done. Look over the latest one first.
        <span className="mt-1 block font-mono text-xs empty:hidden">{named.join('\n')}</span>
      </Callout>
    )
  }
  if (error.code === 'branch_changed') {
    const onto = review.checkout?.checkout_branch
    const anyway = (
      <Button onClick={() => actions.apply({ selection: obstacle.selection, confirm_branch: true })}>
        Apply anyway
      </Button>
    )
    return (
      <Callout
        tone="warn"
        actions={
          <>
            {dismiss}
            {during === 'apply' && anyway}
          </>
        }
      >
        This chat began on {review.checkout?.branch ?? 'a detached HEAD'}, and your checkout is now on{' '}
        {onto && onto !== review.checkout?.branch ? onto : 'another branch'}. Nothing was changed.
      </Callout>
    )
  }
  if (error.code !== 'conflict' || (during !== 'apply' && during !== 'sync')) {
    return (
      <Callout tone="warn" actions={dismiss}>
        {error.message}
      </Callout>
    )
  }

  const inEdits = error.details.in_edits === true
  const ways = (
    <>
      {dismiss}
      {takeOthers}
      {inEdits && <SettleButtons actions={actions} />}
    </>
  )
  if (!inEdits) {
    return (
      <Callout tone="bad" actions={ways}>
        {error.message}
      </Callout>
    )
  }
  return (
    <Callout tone="bad" actions={ways}>
      <strong className="font-semibold">Conflict.</strong> Your checkout has edits of its own in the same places, so
      nothing was changed.
      <span className="mt-1 block font-mono text-xs">{named.join('\n')}</span>
    </Callout>
  )
}
