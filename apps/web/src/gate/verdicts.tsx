import { canOverrule, type Review, takesVerdict, type Verdict } from '@tenuto/contracts'
import { ShieldCheck } from 'lucide-react'
import type { ReactNode } from 'react'
import { CheckList } from '../checks/checks-card.tsx'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { Fold } from '../kit/fold.tsx'
import { askText } from '../kit/form.tsx'
import { Badge } from '../kit/states.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { Link } from '../layout/panes.tsx'

const WORDS = {
  checking: 'Running the checks',
  reviewing: 'Under review',
  done: 'Done',
  approved: 'Approved',
  rejected: 'Rejected',
  blocked: 'Review blocked',
  error: 'Review failed',
  timeout: 'Review timed out',
  invalid_output: 'No verdict given',
}

/** The review of one turn, under its reply. */
export function TurnVerdict({ chatId, taskId }: { chatId: string; taskId: string }): ReactNode {
  const reviews = useApi('listChatReviews', { id: chatId, ...ALL }, { refetchOnMount: false }).data?.items
  const review = reviews?.find(({ task_id }) => task_id === taskId)
  return review && <ReviewCard review={review} />
}

/** For a turn that has no review. */
export function RequestReview({ chatId, taskId }: { chatId: string; taskId: string }): ReactNode {
  const reviews = useApi('listChatReviews', { id: chatId, ...ALL }, { refetchOnMount: false }).data?.items
  if (!reviews || reviews.some(({ task_id }) => task_id === taskId)) return null
  return (
    <IconButton
      needs="write"
      icon={ShieldCheck}
      label="Have another agent judge this turn"
      onClick={() => api.requestReview({ id: taskId })}
    />
  )
}

/** The rounds of a chat's latest request. */
export function LatestRounds({ chatId }: { chatId: string }): ReactNode {
  const reviews = useApi('listChatReviews', { id: chatId, ...ALL }, { staleTime: 0 }).data?.items ?? []
  const rounds = reviews.slice(0, reviews.findIndex(({ round }) => round === 1) + 1)
  return rounds.map((review) => <ReviewCard key={review.id} review={review} />)
}

function ReviewCard({ review }: { review: Review }): ReactNode {
  const { outcome, status, round, max_rounds, reviewer, reviewer_chat_id, decided_by, is_current } = review
  const by = decided_by === 'user' ? 'you' : reviewer
  const summary = (
    <>
      <StatusIcon status={outcome === null ? 'running' : outcome === 'approved' ? 'completed' : 'failed'} />
      <span className="shrink-0 font-medium">{WORDS[outcome ?? status]}</span>
      <span className="flex-1 truncate text-soft">
        {[by, `round ${round} of ${max_rounds}`].filter(Boolean).join(' · ')}
      </span>
      {outcome === 'approved' && (
        <Badge tone={is_current ? 'good' : 'warn'}>{is_current ? 'current revision' : 'changed since'}</Badge>
      )}
    </>
  )
  return (
    <Fold summary={summary} className="card shrink-0">
      <div className="flex flex-col gap-2 border-t p-2.5 wrap-anywhere">
        {review.reason && <p className="whitespace-pre-wrap">{review.reason}</p>}
        <ul className="list-disc pl-5 empty:hidden">
          {[...new Set(review.missing_work)].map((item) => (
            <li key={item}>{item}</li>
          ))}
        </ul>
        {review.next_round_guidance && <p className="whitespace-pre-wrap">{review.next_round_guidance}</p>}
        <CheckList checks={review.checks} />
        <div className="flex flex-wrap items-center gap-2 empty:hidden">
          <OwnVerdict review={review} />
          {reviewer_chat_id && (
            <Link to={`/chats/${reviewer_chat_id}`} beside className="link">
              Open the reviewer's session
            </Link>
          )}
        </div>
      </div>
    </Fold>
  )
}

function OwnVerdict({ review }: { review: Review }): ReactNode {
  const { id, task_id, outcome, round, max_rounds } = review
  const give = (verdict: Verdict): Promise<void> =>
    api.giveVerdict({ id, ...verdict }).then(() => refresh('listChatReviews'))
  const reject = (): void =>
    askText({
      title: 'Reject this turn',
      label: 'What is missing?',
      hint:
        round >= max_rounds
          ? 'No round is left, so this is recorded and not sent to the agent. To have it go on, send it a message.'
          : 'The agent is sent back to work with this.',
      maxLength: 1000,
      action: 'Reject',
      onSubmit: (text) => give({ outcome: 'rejected', reason: 'Not done yet.', missing_work: [text] }),
    })
  const approve = (reason: string): Promise<void> => give({ outcome: 'approved', reason, missing_work: [] })
  if (canOverrule(review))
    return (
      <Button needs="write" onClick={() => approve('Overruled.')}>
        Approve anyway
      </Button>
    )
  if (!takesVerdict(review)) return null
  return (
    <>
      <Button needs="write" onClick={() => approve('No remarks.')}>
        Approve
      </Button>
      <Button needs="write" onClick={reject}>
        Reject…
      </Button>
      {outcome !== null && (
        <Button needs="write" onClick={() => api.requestReview({ id: task_id })}>
          Review again
        </Button>
      )}
    </>
  )
}
