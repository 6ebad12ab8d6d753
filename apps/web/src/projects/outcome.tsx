import { type Chat, type ChatOutcome, OUTCOME_NAMES } from '@tenuto/contracts'
import type { ComponentProps, ReactNode } from 'react'
import { useApi } from '../daemon/api.ts'
import { Badge } from '../kit/states.tsx'

/** Nothing tells the daemon of an edit or a commit in the checkout. */
const COMPARE_EVERY_MS = 30_000
const DEPEND_ON_CHECKOUT: ChatOutcome[] = ['staged', 'conflicting', 'applied']

const TONES: Record<ChatOutcome, ComponentProps<typeof Badge>['tone']> = {
  asked: 'plain',
  staged: 'accent',
  conflicting: 'warn',
  applied: 'good',
  committed: 'good',
  pull_request: 'accent',
  merged: 'good',
}

/** Has a project's chats compared with its checkout, also whenever `chat` changes. The news comes by the project's feed. */
export function useFreshOutcomes(project_id: string, chat?: Chat): void {
  const enabled = !chat || (chat.status === 'idle' && !chat.hidden && DEPEND_ON_CHECKOUT.includes(chat.outcome))
  const options = { enabled, version: chat?.updated_at, refetchInterval: COMPARE_EVERY_MS }
  useApi('listChats', { project_id, refresh: true, limit: 1 }, options)
}

export function OutcomeBadge({ outcome }: { outcome: ChatOutcome }): ReactNode {
  return <Badge tone={TONES[outcome]}>{OUTCOME_NAMES[outcome]}</Badge>
}
