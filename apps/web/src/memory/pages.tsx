import type { ReactNode } from 'react'
import { Button } from '../kit/button.tsx'

/** The way through a list that is longer than one page. */
export function Pages(props: { cursor?: string; next?: string | null; onGo(cursor?: string): void }): ReactNode {
  const { cursor, next, onGo } = props
  if (!cursor && !next) return null
  return (
    <div className="flex justify-center gap-2">
      {cursor && <Button onClick={() => onGo(undefined)}>Latest</Button>}
      {next && <Button onClick={() => onGo(next)}>Older</Button>}
    </div>
  )
}
