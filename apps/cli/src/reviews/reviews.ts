import { canOverrule, type Review, type ReviewPolicy, TenutoError, takesVerdict, type Verdict } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connectToChat } from '../lookup/chat.ts'
import { color, report, success } from '../terminal/output.ts'
import { ago, dotted, indent } from '../terminal/words.ts'

export interface ReviewerOptions {
  reviewer?: string
  rounds?: number
}

interface InChat {
  chat?: string
}

export async function list(invocation: Invocation, typed?: string): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  // It stages hand edits, which make an approval stale.
  await api.getChanges({ id })
  report(invocation, await api.listChatReviews({ id }), ({ items }) =>
    items.length === 0
      ? 'No reviews. `tenuto reviews policy on_success` has a second agent check each turn.'
      : items.toReversed().map(describeReview).join('\n\n'),
  )
}

export function reviewerChoices({ reviewer, rounds }: ReviewerOptions): Omit<ReviewPolicy, 'policy'> {
  const names = reviewer?.split(',').flatMap((name) => name.trim() || []) ?? []
  return { ...(names.length > 1 ? { agents: names } : { agent: names[0] }), max_rounds: rounds }
}

export async function request(invocation: Invocation, options: InChat & ReviewerOptions): Promise<void> {
  const { api, id } = await connectToChat(invocation, options.chat)
  const { items } = await api.listMessages({ id })
  const taskId = items.findLast(({ role, agent }) => role === 'assistant' && agent !== 'shell')?.task_id
  if (!taskId) throw new TenutoError('not_found', 'This chat has no turn to review. Send it a message first.')
  report(invocation, await api.requestReview({ id: taskId, ...reviewerChoices(options) }), () =>
    success('The turn is under review. `tenuto reviews` shows the verdict.'),
  )
}

export function approve(invocation: Invocation, words: string[], { chat }: InChat): Promise<void> {
  return judge(invocation, chat, { outcome: 'approved', reason: words.join(' ') || 'No remarks.', missing_work: [] })
}

export function reject(
  invocation: Invocation,
  words: string[],
  options: InChat & { missing?: string[] },
): Promise<void> {
  const given = words.join(' ')
  const verdict = options.missing
    ? { reason: given, missing_work: options.missing }
    : { reason: 'Not done yet.', missing_work: [given] }
  return judge(invocation, options.chat, { outcome: 'rejected', ...verdict })
}

export async function setPolicy(
  invocation: Invocation,
  policy: ReviewPolicy['policy'] | 'project',
  { chat, reviewer, rounds }: InChat & ReviewerOptions,
): Promise<void> {
  const { api, id } = await connectToChat(invocation, chat)
  const review = policy === 'project' ? null : { policy, ...reviewerChoices({ reviewer, rounds }) }
  report(invocation, await api.updateChat({ id, review }), ({ title }) =>
    success(`The review policy of "${title}" is ${review ? policy : "the project's"}.`),
  )
}

/** The review must have been made printable. */
export function describeReview(review: Review): string {
  const { round, max_rounds, outcome, status, decided_by, reviewer, checks, is_current } = review
  const paint = outcome === 'approved' ? color.green : outcome ? color.yellow : color.dim
  const heading = dotted(
    `Review ${round} of ${max_rounds}: ${paint(outcome ?? status)}`,
    decided_by === 'user' ? 'you' : reviewer,
    ago(review.created_at),
    outcome === 'approved' &&
      (is_current ? 'these are the current files' : color.yellow('the files have changed since')),
  )
  const lines = [
    ...checks.map(({ command, exit_code }) => `${exit_code === 0 ? color.green('✓') : color.red('✗')} ${command}`),
    review.reason,
    ...review.missing_work.map((item) => `- ${item}`),
    review.next_round_guidance,
    takesVerdict(review) &&
      round >= max_rounds &&
      color.dim('No round is left: a rejection will not go back to the agent.'),
    canOverrule(review) && color.dim('`tenuto reviews approve` overrules this.'),
  ]
  return [heading, ...lines.flatMap((line) => (line ? indent(line) : []))].join('\n')
}

async function judge(invocation: Invocation, typed: string | undefined, verdict: Verdict): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  const [latest] = (await api.listChatReviews({ id, limit: 1 })).items
  if (!latest) throw new TenutoError('not_found', 'This chat has no review. Set one up with `tenuto reviews policy`.')
  report(invocation, await api.giveVerdict({ id: latest.id, ...verdict }), describeReview)
}
