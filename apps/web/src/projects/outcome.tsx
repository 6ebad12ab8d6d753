import { type ChatOutcome, OUTCOME_NAMES } from '@tenuto/contracts'
import type { ComponentProps, ReactNode } from 'react'
import { Badge } from '../kit/states.tsx'

const TONES: Record<ChatOutcome, ComponentProps<typeof Badge>['tone']> = {
  asked: 'plain',
  staged: 'accent',
  conflicting: 'warn',
  applied: 'good',
  committed: 'good',
  pull_request: 'accent',
  merged: 'good',
}

export function OutcomeBadge({ outcome }: { outcome: ChatOutcome }): ReactNode {
  return <Badge tone={TONES[outcome]}>{OUTCOME_NAMES[outcome]}</Badge>
}
