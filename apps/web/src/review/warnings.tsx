import type { ConflictSide } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Callout } from '../kit/states.tsx'
import { refreshReview, useReview } from './review.ts'

/** What cannot be staged or applied as it is. A conflict with no markers offers its two sides. */
export function Warnings(): ReactNode {
  const { chat, changes } = useReview()
  const conflicts = new Map(changes.conflicts.map(({ paths }) => [paths[0], paths]))
  return changes.warnings.map(({ path, message }) => {
    const paths = conflicts.get(path)
    const choose = (side: ConflictSide): Promise<void> =>
      api.chooseSide({ id: chat.id, side, paths }).then(() => refreshReview(chat.id))
    const sides = paths && (
      <>
        <Button onClick={() => choose('mine')}>Keep mine</Button>
        <Button onClick={() => choose('agent')}>Take the agent's</Button>
      </>
    )
    return (
      <Callout key={path + message} tone="warn" actions={sides}>
        {paths?.join(', ') ?? path}: {message}
      </Callout>
    )
  })
}
