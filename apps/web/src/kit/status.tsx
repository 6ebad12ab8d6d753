import type { Chat, ChatStatus, RunStatus, RunSummary, StepStatus } from '@tenuto/contracts'
import clsx from 'clsx'
import {
  Archive,
  Circle,
  CircleCheck,
  CircleDashed,
  CircleMinus,
  CircleSlash,
  CircleX,
  Hand,
  LoaderCircle,
  type LucideIcon,
  MessageSquare,
  OctagonAlert,
  TriangleAlert,
} from 'lucide-react'
import type { ReactNode } from 'react'

type Status = ChatStatus | RunStatus | StepStatus | 'to_do' | 'blocked' | 'concerns'

/** Each has a shape of its own, so that none rests on colour. */
const STATUSES: Record<Status, [label: string, icon: LucideIcon, look: string]> = {
  idle: ['Idle', MessageSquare, 'text-soft'],
  working: ['Working', LoaderCircle, 'animate-spin text-accent'],
  needs_you: ['Needs you', Hand, 'text-warn'],
  failed: ['Failed', CircleX, 'text-bad'],
  archived: ['Archived', Archive, 'text-soft'],
  pending: ['Waiting', CircleDashed, 'text-soft'],
  running: ['Running', LoaderCircle, 'animate-spin text-accent'],
  waiting: ['Needs you', Hand, 'text-warn'],
  blocked: ['Blocked', OctagonAlert, 'text-bad'],
  concerns: ['Concerns', TriangleAlert, 'text-warn'],
  completed: ['Completed', CircleCheck, 'text-good'],
  cancelled: ['Cancelled', CircleSlash, 'text-soft'],
  skipped: ['Skipped', CircleMinus, 'text-soft'],
  to_do: ['To do', Circle, 'text-soft'],
}

/** A run that has completed gets its tick only if it left no finding open. */
export function runStatus({ status, waiting, verdict }: RunSummary): RunStatus | 'waiting' | 'blocked' | 'concerns' {
  if (waiting) return 'waiting'
  return verdict && verdict !== 'clear' ? verdict : status
}

export function chatStatus({ status, waits_until }: Chat): ChatStatus | 'pending' {
  return status === 'working' && waits_until ? 'pending' : status
}

export function statusLabel(status: Status): string {
  return STATUSES[status][0]
}

export function StatusIcon({ status }: { status: Status }): ReactNode {
  const [label, Icon, look] = STATUSES[status]
  return <Icon role="img" aria-label={label} className={clsx('size-3.5', look)} />
}
