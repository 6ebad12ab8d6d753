import type { ReactNode } from 'react'
import { Button } from '../kit/button.tsx'
import { Callout } from '../kit/states.tsx'
import { selectionOf, useReview } from './review.ts'
import type { Obstacle, ReviewActions } from './review-actions.tsx'

/** Says why the checkout or the worktree was left as it was, and offers the ways forward. */
export function ObstacleCallout({ obstacle, actions }: { obstacle: Obstacle; actions: ReviewActions }): ReactNode {
  const review = useReview()
  const { during, error } = obstacle
  const dismiss = <Button onClick={actions.dismiss}>Dismiss</Button>

  if (error.code === 'stale_revision') {
    return (
      <Callout tone="warn" actions={<Button onClick={actions.dismiss}>Show the latest</Button>}>
        The chat's files changed after you loaded this diff, so nothing was done. Look over the latest one first.
      </Callout>
    )
  }
  if (error.code === 'branch_changed') {
    const onto = review.checkout?.checkout_branch
    const anyway = <Button onClick={() => actions.apply({ confirm_branch: true })}>Apply anyway</Button>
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

  const conflicts = Array.isArray(error.details.paths) ? error.details.paths.map(String) : []
  const inEdits = error.details.in_edits === true
  const whole = review.changes.files.map((file) => [file.path, 'file'] as const)
  const clean = [...(review.picks.size > 0 ? review.picks : whole)].filter(([path]) => !conflicts.includes(path))
  const applyClean = (): Promise<void> =>
    actions.apply({ selection: selectionOf({ ...review, picks: new Map(clean) }) })
  const ways = (
    <>
      {dismiss}
      {during === 'apply' && clean.length > 0 && <Button onClick={applyClean}>Apply the other files</Button>}
      {inEdits && (
        <Button look="primary" onClick={() => actions.sync(true)}>
          Ask the agent to resolve it
        </Button>
      )}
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
      <span className="mt-1 block font-mono text-xs">{conflicts.join('\n')}</span>
    </Callout>
  )
}
