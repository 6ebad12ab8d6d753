import { CHECKS_WORDS, type Chat, type ChecksStatus } from '@tenuto/contracts'
import clsx from 'clsx'
import { BadgeCheck, BadgeX, CircleDashed, ClockAlert, LoaderCircle, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'

const MARKS: Record<ChecksStatus, [icon: LucideIcon, look: string]> = {
  none: [CircleDashed, 'text-soft'],
  running: [LoaderCircle, 'animate-spin text-soft'],
  passed: [BadgeCheck, 'text-good'],
  failed: [BadgeX, 'text-bad'],
  stale: [ClockAlert, 'text-warn'],
}

export function ChecksIcon({ status, label }: { status: ChecksStatus; label?: string }): ReactNode {
  const [Icon, look] = MARKS[status]
  return (
    <Icon role={label && 'img'} aria-label={label} className={clsx('size-3.5', look)}>
      {label && <title>{label}</title>}
    </Icon>
  )
}

/** For a chat in a list, while it has changes to decide on. */
export function ChecksMark({ chat: { checks, changed_files } }: { chat: Chat }): ReactNode {
  return checks !== 'none' && changed_files > 0 && <ChecksIcon status={checks} label={CHECKS_WORDS[checks]} />
}
