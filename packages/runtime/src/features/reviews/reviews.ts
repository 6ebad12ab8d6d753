import {
  type CheckResult,
  isTerminal,
  messageOf,
  type Page,
  type PageQuery,
  type Review,
  type ReviewOutcome,
  type ReviewPolicy,
  TenutoError,
  type Verdict,
} from '@tenuto/contracts'
import { failedCheck } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import { isOutage } from '../../base/retry.ts'
import type { Caller } from '../../engine/agent-tools.ts'
import { childStatus } from '../../engine/child-runs.ts'
import { chatArchived, loadChat } from '../../store/chat-row.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import { loadTurn } from '../../workspace/stage.ts'
import type { Registry } from '../feature.ts'
import { readOvertaken } from './overtaken.ts'
import { listReviews, openReview, type ReviewRow, selectReviews, showReview, withRounds } from './review-row.ts'
import { chooseReviewer, isIneligible, queueReviewer, type ReviewerDependencies } from './reviewer.ts'
import { decide, projectPolicy } from './verdicts.ts'

/** A reviewer that a restart cut off starts afresh. Without a limit, one that brings the daemon down would for ever. */
export const MOST_ATTEMPTS = 3
/** How long a reviewer may go on talking after its verdict. */
const LINGER_MS = 60_000

/** A turn's end stores the request for a review. This takes it through its checks and its reviewer to a verdict. */
export class Reviews {
  readonly #reconciler: Reconciler

  constructor(
    private readonly deps: ReviewerDependencies,
    register: Registry,
  ) {
    this.#reconciler = register.reconciler({
      name: 'a review',
      open: () => deps.sql`select id from reviews where not settled`,
      advance: (id, signal) => this.#advance(id, signal),
      giveUp: async (id, { message }) => {
        for (const review of await this.#select(id)) await this.#close(review, 'error', message)
      },
    })
    register.on('review.opened', ({ id }) => this.#reconciler.wake(id))
    register.on('review.verdict', ({ review_id }) => this.#reconciler.interrupt(review_id))
    register.onTaskTerminal(({ kind, chat_id }) => kind === 'review' && this.#reconciler.wake(chat_id))
    register.on('chat.updated', (chat) => chat.review_seq === chat.last_seq && this.#endIfGateIsOff(chat.id))
  }

  async ofTask(id: string, query: PageQuery): Promise<Page<Review>> {
    const { sql } = this.deps
    return listReviews(this.deps, sql`task_id = ${(await loadTask(sql, id)).id}`, query)
  }

  async ofChat(id: string, query: PageQuery): Promise<Page<Review>> {
    const { sql } = this.deps
    return listReviews(this.deps, sql`reviews.chat_id = ${(await loadChat(sql, id)).id}`, query)
  }

  /** What `choices` leaves open is as the chat's or the project's policy has it. */
  async request(taskId: string, choices: Omit<ReviewPolicy, 'policy'>): Promise<Review> {
    const { sql, log, pool } = this.deps
    const task = await loadTask(sql, taskId)
    const { project_id, hidden, archived_at, review } = await loadChat(sql, task.chat_id)
    if (archived_at) throw chatArchived()
    if (hidden || task.kind !== 'turn' || !isTerminal(task.state) || task.started_at === null) {
      throw new TenutoError('invalid_state', "Only an agent's finished turn in one of your own chats can be reviewed.")
    }
    const usual = review ?? (await projectPolicy(this.deps, { project_id }))
    const inherited = choices.agent || choices.agents ? { max_rounds: usual?.max_rounds } : usual
    const policy = withRounds({ ...inherited, ...choices, policy: 'always' })
    await chooseReviewer(pool, { policy, project_id }, task.agent)
    const id = newId()
    // One that has just ended must let its reviewer go before it is replaced.
    for (const last of await selectReviews(
      sql,
      sql`task_id = ${taskId} and reviews.outcome is not null and not settled`,
    )) {
      await this.#reconciler.change(last.id, () => this.#advance(last.id, new AbortController().signal))
    }
    await log.write(task.chat_id, openReview(id, task, policy, { onRequest: true })).catch((error: unknown) => {
      if (failedCheck(error) !== 'unjudged') throw error
      throw new TenutoError('already_answered', 'That turn is under review, or has its verdict. See `tenuto reviews`.')
    })
    return showReview(this.deps, found(await this.#select(id), 'review', id))
  }

  /** The user's verdict. Giving the one that already stands is no error. */
  async judge(id: string, verdict: Verdict): Promise<Review> {
    await decide(this.deps, found(await this.#select(id), 'review', id), { ...verdict, by: 'user' })
    const review = found(await this.#select(id), 'review', id)
    if (review.outcome === verdict.outcome) return showReview(this.deps, review)
    throw new TenutoError(
      'already_answered',
      `This turn was already ${review.outcome}. Send the agent a message instead.`,
    )
  }

  async boundTo({ group }: Caller): Promise<ReviewRow | null> {
    const [review] = group === null ? [] : await this.#select(group)
    return review?.reviewer_task_id ? review : null
  }

  async submit(caller: Caller, verdict: Verdict): Promise<string> {
    const review = await this.boundTo(caller)
    if (!review) throw new TenutoError('forbidden', 'This session is not reviewing anything.')
    const counted = await decide(this.deps, review, { ...verdict, by: 'reviewer' })
    return counted
      ? `Recorded as ${verdict.outcome}. You are done.`
      : 'This review already has its outcome. You are done.'
  }

  #select(id: string): Promise<ReviewRow[]> {
    return selectReviews(this.deps.sql, this.deps.sql`reviews.id = ${id}`)
  }

  async #endIfGateIsOff(chatId: string): Promise<void> {
    const { sql } = this.deps
    for (const review of await selectReviews(sql, sql`reviews.chat_id = ${chatId} and reviews.outcome is null`, 100)) {
      await this.#closeIfGateIsOff(review)
    }
  }

  async #closeIfGateIsOff(review: ReviewRow): Promise<boolean> {
    const isOff = (await readOvertaken(this.deps.sql, review, await projectPolicy(this.deps, review))) === 'gate_off'
    if (isOff) await this.#close(review, 'blocked', 'The review gate was turned off.')
    return isOff
  }

  async #advance(id: string, signal: AbortSignal): Promise<number | null> {
    const [review] = await this.#select(id)
    if (!review) return this.deps.pool.close(id).then(() => null)
    if (review.settled) return null
    const reviewer = review.reviewer_task_id ? await loadTask(this.deps.sql, review.reviewer_task_id) : null
    if (review.outcome) return this.#settle(review, reviewer)
    if (await this.#closeIfGateIsOff(review)) return 0
    return reviewer ? this.#awaitVerdict(review, reviewer) : this.#begin(review, signal).then(() => 0)
  }

  async #begin(review: ReviewRow, signal: AbortSignal): Promise<void> {
    const { sql, pool } = this.deps
    try {
      const task = await loadTask(sql, review.task_id)
      const { name: reviewer } = await chooseReviewer(pool, review, task.agent)
      const checks = review.checks ?? (await this.#checksOf(review, signal))
      await sql`update reviews set checks = ${JSON.stringify(checks)}::text::json where id = ${review.id}`
      await queueReviewer(this.deps, review, { task, reviewer, checks })
    } catch (error) {
      if (signal.aborted) return
      if (isOutage(error)) throw error
      await this.#close(review, isIneligible(error) ? 'blocked' : 'error', messageOf(error))
    }
  }

  async #checksOf({ chat_id, task_id, created_at }: ReviewRow, signal: AbortSignal): Promise<CheckResult[]> {
    const { stage } = await loadTurn(this.deps.sql, chat_id, task_id)
    return stage ? this.deps.checks.resultsFor(chat_id, stage, created_at, signal) : []
  }

  async #awaitVerdict(review: ReviewRow, reviewer: TaskRow): Promise<number> {
    const { sql, config } = this.deps
    const { agent, started_at } = reviewer
    const retriesLeft = MOST_ATTEMPTS - (await sql`select from tasks where chat_id = ${review.id}`).length
    const child = childStatus(reviewer, { timeoutMs: config.reviews.timeout, since: started_at, retriesLeft })
    switch (child.status) {
      case 'running':
        return child.msLeft
      case 'retry':
        await sql`update reviews set reviewer_task_id = null where id = ${review.id}`
        break
      case 'timed_out':
        await this.#close(review, 'timeout', `${agent} ran out of time. Raise reviews.timeout in config.toml.`)
        break
      case 'completed':
        await this.#close(review, 'invalid_output', `${agent} ended without calling submit_review.`)
        break
      case 'failed':
        await this.#close(review, 'error', child.error?.message ?? `${agent} was stopped.`)
    }
    return 0
  }

  async #close(review: ReviewRow, outcome: ReviewOutcome, reason: string): Promise<void> {
    await decide(this.deps, review, { outcome, reason, missing_work: [], by: 'tenuto' })
  }

  /** Lets the reviewer and its copy of the code go. */
  async #settle(review: ReviewRow, reviewer: TaskRow | null): Promise<number | null> {
    const { sql, childRuns } = this.deps
    const lingers = review.decided_by === 'reviewer' && Date.now() - Number(review.decided_at) < LINGER_MS
    if (lingers && reviewer && !isTerminal(reviewer.state)) return LINGER_MS
    if (reviewer && !(await childRuns.release(review.project_id, reviewer))) return null
    await sql`update reviews set settled = true where id = ${review.id}`
    return null
  }
}
