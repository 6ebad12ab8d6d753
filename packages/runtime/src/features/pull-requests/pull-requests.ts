import {
  type ForgeReview,
  hasCode,
  messageOf,
  type NewPullRequest,
  type PullRequest,
  type PullRequestDraft,
  type RouteInput,
  type Routes,
  TenutoError,
} from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'
import type { Reconciler } from '../../base/reconciler.ts'
import { storable } from '../../base/storable.ts'
import { type Actor, through } from '../../store/actor.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Checks } from '../checks/checks.ts'
import type { Kernel, Registry } from '../feature.ts'
import { reportChecks, withChecks } from './checks-report.ts'
import { type Feedback, fromCollaborators, keysOf, openFeedback, writeFollowUp } from './follow-up.ts'
import type { Forges } from './forges.ts'
import { takeMerged } from './merged.ts'
import type { Publisher } from './publish.ts'
import {
  isIn,
  loadCurrent,
  loadOpened,
  loadUnambiguous,
  type OpenedRow,
  saveRow,
  stateOf,
  toPullRequest,
} from './pull-request-row.ts'
import { type Refreshed, refreshRow } from './refresh.ts'

/** The longer a pull request has been quiet, the less often its forge is asked. */
const POLL_MS = { least: 60_000, most: 15 * 60_000 }

type Dependencies = Kernel & { forges: Forges; publisher: Publisher; checks: Checks }

/** Keeps each chat's pull requests in step with their forge. All that changes one chat's goes in order. */
export class PullRequests {
  readonly forges: Dependencies['forges']
  readonly #reconciler: Reconciler
  /** When each chat with an open pull request is next looked at. A wake before then asks the forge nothing. */
  readonly #due = new Map<string, number>()

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    this.forges = deps.forges
    this.#reconciler = register.reconciler({
      name: 'pull requests',
      open: () => {
        // This follows each edit of the settings.
        deps.forges.takeTokens()
        return deps.sql`select distinct chat_id as id from pull_requests where state in ('open', 'merging')`
      },
      advance: (chatId) => this.#advance(chatId),
    })
    register.on('chat.updated', ({ id, outcome, status }) => {
      if (outcome === 'pull_request' && status === 'idle') this.#reconciler.wake(id)
    })
    register.on('checks.ended', ({ chat_id, revision }) => {
      if (!chat_id) return
      // Not awaited, so that a slow forge holds up no other event.
      this.#reconciler
        .change(chat_id, () => this.#reportChecks(chat_id, revision))
        .catch((err: unknown) => deps.logger.debug({ err }, "could not renew a pull request's body"))
    })
  }

  async get(chatId: string, refresh = false, repo?: string): Promise<PullRequest> {
    const { sql } = this.deps
    if (!refresh) return toPullRequest(sql, await loadCurrent(sql, chatId, repo))
    return this.#reconciler.change(chatId, async () => {
      const row = await loadCurrent(sql, chatId, repo)
      return toPullRequest(sql, row.state === 'merged' ? row : (await refreshRow(this.deps, row)).row)
    })
  }

  publish(chatId: string, request: NewPullRequest, actor: Actor): Promise<{ row: OpenedRow; draft: PullRequestDraft }> {
    return this.#reconciler.change(chatId, async () => {
      const open = (await loadOpened(this.deps.sql, chatId)).filter(({ state }) => state === 'open')
      for (const root of new Set(open.filter((row) => isIn(row, request.repo)).map((row) => row.root))) {
        const target = open.find((row) => row.root === root && row.branch === (request.branch ?? row.branch))
        // It may have been merged since the last look. A forge that cannot be read does not stop a push.
        const now = target && (await refreshRow(this.deps, target).catch(() => null))?.row
        if (now && now.state !== 'open' && request.branch === undefined) throw notOpen(now)
      }
      this.#due.set(chatId, Date.now() + POLL_MS.least)
      return this.deps.publisher.publish(chatId, request, actor)
    })
  }

  update(
    { id, repo, draft, follow_up_rounds }: RouteInput<Routes['updatePullRequest']>,
    actor: Actor,
  ): Promise<PullRequest> {
    return this.#act(id, repo, async ({ row, forge, pull }) => {
      if (draft !== undefined && draft !== pull.draft) await forge.edit(pull, { draft })
      if (follow_up_rounds !== undefined) await saveRow(this.deps.sql, { ...row, follow_up_rounds, actor })
      this.#due.delete(id)
    })
  }

  /** Posts a review on the chat's pull request. Lines are those of its latest commit. */
  review(chatId: string, { body, comments }: ForgeReview, repo?: string): Promise<PullRequest> {
    const cleaned = comments.map((comment) => ({ ...comment, text: redactSecrets(comment.text) }))
    return this.#act(chatId, repo, ({ forge, pull }) =>
      forge.review(pull, { body: redactSecrets(body), comments: cleaned }),
    )
  }

  merge({ id, repo, method, head }: RouteInput<Routes['mergePullRequest']>): Promise<PullRequest> {
    return this.#act(id, repo, async ({ forge, pull }) => {
      if (head !== undefined && head !== pull.head) {
        throw new TenutoError('stale_revision', 'The pull request has new commits. Look at it again.')
      }
      await forge.merge(pull, method)
    })
  }

  followUp(
    { id, repo, again = false, ...words }: RouteInput<Routes['followUpPullRequest']>,
    actor: Actor,
  ): Promise<string> {
    return this.#reconciler.change(id, async () => {
      const current = await this.#refreshOpen(id, repo)
      const feedback = openFeedback(current.row, { checks: true, comments: again })
      if (keysOf(feedback).length > 0) return this.#send(current, feedback, actor, words)
      throw new TenutoError('invalid_state', 'No check has failed, and there is no new comment. Nothing was sent.')
    })
  }

  #act(chatId: string, repo: string | undefined, work: (current: Refreshed) => Promise<void>): Promise<PullRequest> {
    return this.#reconciler.change(chatId, async () => {
      const { sql } = this.deps
      const current = await this.#refreshOpen(chatId, repo)
      await work(current)
      const stored = (await loadOpened(sql, chatId)).find(({ id }) => id === current.row.id) ?? current.row
      return toPullRequest(sql, (await refreshRow(this.deps, stored)).row)
    })
  }

  async #refreshOpen(chatId: string, repo?: string): Promise<Refreshed> {
    const row = await loadUnambiguous(this.deps.sql, chatId, repo)
    const current = row.state === 'merged' ? null : await refreshRow(this.deps, row)
    if (current?.row.state !== 'open') throw notOpen(current?.row ?? row)
    return current
  }

  async #advance(chatId: string): Promise<number | null> {
    const { sql } = this.deps
    const rows = await loadOpened(sql, chatId)
    for (const row of rows.filter(({ state }) => state === 'merging')) await takeMerged(this.deps, row)
    const open = rows.filter(({ state, place }) => state === 'open' && place.repo)
    if (open.length === 0 || (await loadChat(sql, chatId)).archived_at) {
      this.#due.delete(chatId)
      return null
    }
    const due = this.#due.get(chatId) ?? 0
    if (due > Date.now()) return due - Date.now()
    const waits: number[] = []
    for (const row of open) waits.push(await this.#poll(row))
    this.#due.set(chatId, Date.now() + Math.min(...waits))
    return (await loadOpened(sql, chatId)).some(({ state }) => state === 'merging') ? 0 : Math.min(...waits)
  }

  /** Gives the time until the next. */
  async #poll(row: OpenedRow): Promise<number> {
    const waitFor = ({ changed_at }: OpenedRow): number =>
      Math.min(Math.max((Date.now() - changed_at.getTime()) / 10, POLL_MS.least), POLL_MS.most)
    try {
      const current = await refreshRow(this.deps, row)
      await this.#followUpAutomatically(current)
      return waitFor(current.row)
    } catch (error) {
      await this.deps.sql`update pull_requests set error = ${storable(messageOf(error))} where id = ${row.id}`
      return Math.max(waitFor(row), hasCode(error, 'rate_limited') ? Number(error.details.retry_after_ms) : 0)
    }
  }

  /** It waits for the chat to be idle and for every check to end, so that one round takes all that there is. */
  async #followUpAutomatically(current: Refreshed): Promise<void> {
    const { row, forge } = current
    if (row.state !== 'open' || row.follow_up_rounds === 0) return
    const isRunning = row.seen.checks.some(({ status }) => status === 'running')
    if (isRunning || (await loadChat(this.deps.sql, row.chat_id)).status !== 'idle') return
    const feedback = await fromCollaborators(forge, openFeedback(row, { checks: false, comments: false }))
    const counted = { ...current, row: { ...row, follow_up_rounds: row.follow_up_rounds - 1 } }
    if (keysOf(feedback).length > 0) await this.#send(counted, feedback, row.actor, { unattended: true })
  }

  async #send(
    { row, forge, pull }: Refreshed,
    feedback: Feedback,
    actor: Actor,
    { text, ...choices }: { text?: string; agent?: string; unattended?: boolean },
  ): Promise<string> {
    const message = { ...choices, text: storable(await writeFollowUp(forge, pull, feedback, { root: row.root, text })) }
    const sent = [...new Set([...row.sent, ...keysOf(feedback)])]
    return this.deps.tasks.send(row.chat_id, message, through('forge', actor), {
      alongside: { statements: (sql) => [saveRow(sql, { ...row, sent })] },
    })
  }

  /** Checks may end after the push of their revision. A forge that cannot be reached keeps the older words. */
  async #reportChecks(chatId: string, revision: string): Promise<void> {
    const rows = await loadOpened(this.deps.sql, chatId)
    for (const row of rows.filter(({ state, pushed }) => state === 'open' && pushed.revision === revision)) {
      const checks = await this.deps.checks.ofChat(chatId)
      const { forge, pull } = await refreshRow(this.deps, row)
      const body = withChecks(pull.body, reportChecks(checks, checks.revision === revision, row.pushed.restDiffers))
      if (checks.revision === revision && body !== pull.body) await forge.edit(pull, { body })
    }
  }
}

function notOpen(row: OpenedRow): TenutoError {
  return new TenutoError(
    'invalid_state',
    `Pull request #${row.seen.number} is ${stateOf(row)}. Open another with \`tenuto pr\`.`,
  )
}
