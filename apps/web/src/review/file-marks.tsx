import type { ChangedFile } from '@tenuto/contracts'
import clsx from 'clsx'
import { GitCompareArrows } from 'lucide-react'
import type { ReactNode } from 'react'
import { AgentDot } from '../agents/agent-name.tsx'
import { Tip } from '../kit/button.tsx'
import { Badge } from '../kit/states.tsx'
import { useReview } from './review.ts'

const OPERATIONS: Record<ChangedFile['operation'], [string, string]> = {
  add: ['Added', 'text-good'],
  modify: ['Modified', 'text-warn'],
  delete: ['Deleted', 'text-bad'],
  rename: ['Renamed', 'text-accent'],
}

export function Operation({ file }: { file: ChangedFile }): ReactNode {
  const [name, look] = OPERATIONS[file.operation]
  return (
    <span
      role="img"
      aria-label={name}
      title={name}
      className={clsx('w-2.5 shrink-0 font-bold font-mono text-xs', look)}
    >
      {name[0]}
    </span>
  )
}

export function Counts({ additions, deletions }: Pick<ChangedFile, 'additions' | 'deletions'>): ReactNode {
  return (
    <span className="flex shrink-0 gap-1.5 font-mono text-[11px] empty:hidden">
      {additions > 0 && <span className="text-good">+{additions}</span>}
      {deletions > 0 && <span className="text-bad">−{deletions}</span>}
    </span>
  )
}

export function AgentBadges({ file }: { file: ChangedFile }): ReactNode {
  return file.agents.map((agent) => (
    <Badge key={agent} title={agent}>
      <AgentDot name={agent} />
      <span className="agent-name">{agent}</span>
    </Badge>
  ))
}

/** Marks a file that conflicts with the checkout or with another chat. */
export function ConflictMark({ file }: { file: ChangedFile }): ReactNode {
  const { merge } = useReview()
  const sides = merge
    ? [{ ...merge, name: 'your checkout' }, ...merge.chats.map((chat) => ({ ...chat, name: `"${chat.title}"` }))]
    : []
  const names = sides.flatMap(({ paths, name }) => (paths.includes(file.path) ? name : []))
  if (names.length === 0) return null
  const text = `Conflicts with ${names.join(', ')}`
  return (
    <Tip text={text}>
      <GitCompareArrows role="img" aria-label={text} className="size-3.5 text-warn" />
    </Tip>
  )
}
