import {
  hasCode,
  isTerminal,
  type Logger,
  messageOf,
  type Page,
  type PageQuery,
  type Review,
  type ReviewOutcome,
  TenutoError,
  Verdict,
} from '@tenuto/contracts'
import { isConnectionLoss } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { Attendant } from '../../engine/attendant.ts'
import type { AgentTools, Caller } from '../../engine/tools/agent-tools.ts'
import type { ChatHost } from '../../store/chat-host.ts'
import { loadChat } from '../../store/chat-row.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import { runChecks } from './checks.ts'
import { readOvertaken } from './overtaken.ts'
import { listReviews, type ReviewRow, selectReviews, toReview } from './review-row.ts'
import { chooseReviewer, isIneligible, queueReviewer, type ReviewerDependencies } from './reviewer.ts'
import { decide, projectPolicy } from './verdicts.ts'

/** A reviewer that a restart cut off starts afresh. Without a limit, one that brings the daemon down would for ever. */
const MOST_ATTEMPTS = 3
/** How long a reviewer may go on talking after its verdict. */
const LINGER_MS = 60_000

interface Dependencies extends ReviewerDependencies {
  logger: Logger
  host: ChatHost
  tools: AgentTools
  /** Hears, at least once, that a task's review has its outcome. */
  afterReview(taskId: string): Promise<void>
}

export function createReviews(deps: Dependencies): Reviews {
  const reviews = new Reviews(deps)
  deps.tools.add({
    name: 'submit_review',
    description: 'Give your verdict on the work that you were asked to review. Call it once, when you are done.',
    input: Verdict,
    readOnly: true,
    offeredTo: async (caller) => (await reviews.boundTo(caller)) !== null,
    run: (verdict, caller) => reviews.submit(caller, verdict),
  })
  return reviews
}

/** The review gate. A turn's end stores the request; this takes it through its checks and its reviewer to a verdict. */
class Reviews {
  readonly #deps: Dependencies
  readonly #attendant: Attendant
  /** Of the reviews whose checks are running. */
  readonly #checking = new Map<string, AbortController>()

  constructor(deps: Dependencies) {
    this.#deps = deps
    this.#attendant = new Attendant(deps, {
      name: 'a review',
      open: (taskId) => deps.sql`
        select id from reviews where not settled and coalesce(${taskId}::text, task_id) in (task_id, reviewer_task_id)`,
      advance: (id, stopping) => this.#advance(id, stopping),
    })
  }

  start(): Promise<void> {
    return this.#attendant.start()
  }

  stop(): Promise<void> {
    return this.#attendant.stop()
  }

  async ofTask(id: string, query: PageQuery): Promise<Page<Review>> {
    const { sql } = this.#deps
    return listReviews(sql, sql`task_id = ${(await loadTask(sql, id)).id}`, query)
  }

  async ofChat(id: string, query: PageQuery): Promise<Page<Review>> {
    const { sql } = this.#deps
    return listReviews(sql, sql`reviews.chat_id = ${(await loadChat(sql, id)).id}`, query)
  }

  /** The user's verdict. Giving the one that already stands is no error. */
  async judge(id: string, verdict: Verdict): Promise<Review> {
    await decide(this.#deps, found(await this.#select(id), 'review', id), { ...verdict, by: 'user' })
    this.#checking.get(id)?.abort()
    this.#attendant.wake(id)
    const review = found(await this.#select(id), 'review', id)
    if (review.outcome === verdict.outcome) return toReview(review)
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
    const counted = await decide(this.#deps, review, { ...verdict, by: 'reviewer' })
    this.#attendant.wake(review.id)
    return counted
      ? `Recorded as ${verdict.outcome}. You are done.`
      : 'This review already has its outcome. You are done.'
  }

  #select(id: string): Promise<ReviewRow[]> {
    return selectReviews(this.#deps.sql, this.#deps.sql`reviews.id = ${id}`)
  }

  async #advance(id: string, stopping: AbortSignal): Promise<number | null> {
    const { sql, config } = this.#deps
    const [review] = await this.#select(id)
    if (!review) return this.#deps.pool.close(id).then(() => null)
    if (review.settled) return null
    const reviewer = review.reviewer_task_id ? await loadTask(sql, review.reviewer_task_id) : null
    if (review.outcome) return this.#settle(review, reviewer)
    if ((await readOvertaken(sql, review, await projectPolicy(this.#deps, review))) === 'gate_off') {
      await this.#close(review, 'blocked', 'The review gate was turned off.')
    } else if (!reviewer) await this.#begin(review, stopping)
    else if (isTerminal(reviewer.state)) await this.#afterSilence(review, reviewer)
    else {
      const left = config.reviews.timeout - (Date.now() - (reviewer.started_at?.getTime() ?? Date.now()))
      if (left > 0) return left
      await this.#close(review, 'timeout', `${reviewer.agent} ran out of time. Raise reviews.timeout in config.toml.`)
    }
    return 0
  }

  async #begin(review: ReviewRow, stopping: AbortSignal): Promise<void> {
    const { sql, pool } = this.#deps
    const judged = new AbortController()
    const signal = AbortSignal.any([stopping, judged.signal])
    this.#checking.set(review.id, judged)
    try {
      const task = await loadTask(sql, review.task_id)
      const { name: reviewer } = await chooseReviewer(pool, review, task.agent)
      const checks = review.checks ?? (await runChecks(this.#deps, task, signal))
      await sql`update reviews set checks = ${JSON.stringify(checks)}::text::json where id = ${review.id}`
      await queueReviewer(this.#deps, review, { task, reviewer, checks })
    } catch (error) {
      if (signal.aborted) return
      if (isConnectionLoss(error) || hasCode(error, 'database_unavailable', 'shutting_down')) throw error
      await this.#close(review, isIneligible(error) ? 'blocked' : 'error', messageOf(error))
    } finally {
      this.#checking.delete(review.id)
    }
  }

  /** The reviewer's task has ended, and there is no verdict. */
  async #afterSilence(review: ReviewRow, { state, agent, error }: TaskRow): Promise<void> {
    const { sql } = this.#deps
    if (state === 'interrupted' && (await sql`select from tasks where chat_id = ${review.id}`).length < MOST_ATTEMPTS) {
      await sql`update reviews set reviewer_task_id = null where id = ${review.id}`
    } else if (state === 'completed') {
      await this.#close(review, 'invalid_output', `${agent} ended without calling submit_review.`)
    } else {
      await this.#close(review, 'error', error?.message ?? `${agent} was stopped.`)
    }
  }

  async #close(review: ReviewRow, outcome: ReviewOutcome, reason: string): Promise<void> {
    await decide(this.#deps, review, { outcome, reason, missing_work: [], by: 'tenuto' })
  }

  /** Lets the reviewer and its copy of the code go. */
  async #settle(review: ReviewRow, reviewer: TaskRow | null): Promise<number | null> {
    const { sql, host, pool, snapshots } = this.#deps
    await this.#deps.afterReview(review.task_id)
    if (reviewer && !isTerminal(reviewer.state)) {
      const lingers = review.decided_by === 'reviewer' && Date.now() - Number(review.decided_at) < LINGER_MS
      if (!lingers) await host.cancel(reviewer.id)
      return LINGER_MS
    }
    await pool.close(review.id)
    await snapshots.release(review.project_id, review.id)
    await sql`update reviews set settled = true where id = ${review.id}`
    return null
  }
}
