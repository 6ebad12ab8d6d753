import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import {
  type ForgeReview,
  hasCode,
  messageOf,
  type NewPullRequest,
  type PullRequest,
  type PullRequestDraft,
  type RouteInput,
  type Routes,
  shorten,
  TenutoError,
} from '@tenuto/contracts'
import type { Forge, Pull } from '@tenuto/forges'
import { redactSecrets } from '@tenuto/memory'
import { openCheckout } from '@tenuto/worktrees'
import type { Reconciler } from '../../base/reconciler.ts'
import { storable } from '../../base/storable.ts'
import { type Actor, through } from '../../store/actor.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import { type Feedback, fromCollaborators, keysOf, openFeedback, writeFollowUp } from './follow-up.ts'
import type { Forges } from './forges.ts'
import { takeMerged } from './merged.ts'
import type { Publisher } from './publish.ts'
import { isOpened, loadCurrent, loadRows, type OpenedRow, saveRow, seenOf, toPullRequest } from './pull-request-row.ts'

/** The longer a pull request has been quiet, the less often its forge is asked. */
const POLL_MS = { least: 60_000, most: 15 * 60_000 }
const LONGEST_COMMENT = 20_000
const HEAD_LAG = { tries: 10, ms: 500 }

interface Looked {
  row: OpenedRow
  forge: Forge
  pull: Pull
}

/** Keeps each chat's pull requests in step with their forge. All that changes one chat's goes in order. */
export class PullRequests {
  readonly #reconciler: Reconciler
  /** When each chat with an open pull request is next looked at. A wake before then asks the forge nothing. */
  readonly #due = new Map<string, number>()

  constructor(
    private readonly kernel: Kernel,
    register: Registry,
    private readonly forges: Forges,
    private readonly publisher: Publisher,
  ) {
    this.#reconciler = register.reconciler({
      name: 'pull requests',
      open: () => {
        // This follows each edit of the settings.
        forges.takeTokens()
        return kernel.sql`select distinct chat_id as id from pull_requests where state in ('open', 'merging')`
      },
      advance: (chatId) => this.#advance(chatId),
    })
    register.on('chat.updated', ({ id, outcome, status }) => {
      if (outcome === 'pull_request' && status === 'idle') this.#reconciler.wake(id)
    })
  }

  async get(chatId: string, refresh = false): Promise<PullRequest> {
    if (!refresh) return toPullRequest(await loadCurrent(this.kernel.sql, chatId))
    return this.#reconciler.change(chatId, async () => {
      const row = await loadCurrent(this.kernel.sql, chatId)
      return toPullRequest(row.state === 'merged' ? row : (await this.#look(row)).row)
    })
  }

  publish(chatId: string, request: NewPullRequest, actor: Actor): Promise<{ row: OpenedRow; draft: PullRequestDraft }> {
    return this.#reconciler.change(chatId, async () => {
      const open = (await loadRows(this.kernel.sql, chatId)).filter(isOpened).find(({ state }) => state === 'open')
      // It may have been merged since the last look. A forge that cannot be read does not stop a push.
      const now = open && (await this.#look(open).catch(() => null))?.row
      if (now && now.state !== 'open' && request.branch === undefined) throw notOpen(now)
      this.#due.set(chatId, Date.now() + POLL_MS.least)
      return this.publisher.publish(chatId, request, actor)
    })
  }

  update({ id, draft, follow_up_rounds }: RouteInput<Routes['updatePullRequest']>, actor: Actor): Promise<PullRequest> {
    return this.#act(id, async ({ row, forge, pull }) => {
      if (draft !== undefined && draft !== pull.draft) await forge.edit(pull, { draft })
      if (follow_up_rounds !== undefined) await saveRow(this.kernel.sql, { ...row, follow_up_rounds, actor })
      this.#due.delete(id)
    })
  }

  /** Posts a review on the chat's pull request. Lines are those of its latest commit. */
  review(chatId: string, { body, comments }: ForgeReview): Promise<PullRequest> {
    const cleaned = comments.map((comment) => ({ ...comment, text: redactSecrets(comment.text) }))
    return this.#act(chatId, ({ forge, pull }) => forge.review(pull, { body: redactSecrets(body), comments: cleaned }))
  }

  merge({ id, method, head }: RouteInput<Routes['mergePullRequest']>): Promise<PullRequest> {
    return this.#act(id, async ({ forge, pull }) => {
      if (head !== undefined && head !== pull.head) {
        throw new TenutoError('stale_revision', 'The pull request has new commits. Look at it again.')
      }
      await forge.merge(pull, method)
    })
  }

  followUp({ id, again = false, ...words }: RouteInput<Routes['followUpPullRequest']>, actor: Actor): Promise<string> {
    return this.#reconciler.change(id, async () => {
      const looked = await this.#lookAtOpen(id)
      const feedback = openFeedback(looked.row, { checks: true, comments: again })
      if (keysOf(feedback).length > 0) return this.#send(looked, feedback, actor, words)
      throw new TenutoError('invalid_state', 'No check has failed, and there is no new comment. Nothing was sent.')
    })
  }

  #act(chatId: string, work: (looked: Looked) => Promise<void>): Promise<PullRequest> {
    return this.#reconciler.change(chatId, async () => {
      await work(await this.#lookAtOpen(chatId))
      return toPullRequest((await this.#look(await loadCurrent(this.kernel.sql, chatId))).row)
    })
  }

  async #lookAtOpen(chatId: string): Promise<Looked> {
    const row = await loadCurrent(this.kernel.sql, chatId)
    const looked = row.state === 'merged' ? null : await this.#look(row)
    if (looked?.row.state !== 'open') throw notOpen(looked?.row ?? row)
    return looked
  }

  async #advance(chatId: string): Promise<number | null> {
    const { sql } = this.kernel
    const rows = (await loadRows(sql, chatId)).filter(isOpened)
    for (const row of rows.filter(({ state }) => state === 'merging')) await takeMerged(this.kernel, row)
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
    return (await loadRows(sql, chatId)).some(({ state }) => state === 'merging') ? 0 : Math.min(...waits)
  }

  /** Gives the time until the next. */
  async #poll(row: OpenedRow): Promise<number> {
    const waitFor = ({ changed_at }: OpenedRow): number =>
      Math.min(Math.max((Date.now() - changed_at.getTime()) / 10, POLL_MS.least), POLL_MS.most)
    try {
      const looked = await this.#look(row)
      await this.#followUnasked(looked)
      return waitFor(looked.row)
    } catch (error) {
      await this.kernel.sql`update pull_requests set error = ${storable(messageOf(error))} where id = ${row.id}`
      return Math.max(waitFor(row), hasCode(error, 'rate_limited') ? Number(error.details.retry_after_ms) : 0)
    }
  }

  /** It waits for the chat to be idle and for every check to end, so that one round takes all that there is. */
  async #followUnasked(looked: Looked): Promise<void> {
    const { row, forge } = looked
    if (row.state !== 'open' || row.follow_up_rounds === 0) return
    const isRunning = row.seen.checks.some(({ status }) => status === 'running')
    if (isRunning || (await loadChat(this.kernel.sql, row.chat_id)).status !== 'idle') return
    const feedback = await fromCollaborators(forge, openFeedback(row, { checks: false, comments: false }))
    const counted = { ...looked, row: { ...row, follow_up_rounds: row.follow_up_rounds - 1 } }
    if (keysOf(feedback).length > 0) await this.#send(counted, feedback, row.actor, { unattended: true })
  }

  async #send(
    { row, forge, pull }: Looked,
    feedback: Feedback,
    actor: Actor,
    { text, ...choices }: { text?: string; agent?: string; unattended?: boolean },
  ): Promise<string> {
    const message = { ...choices, text: storable(await writeFollowUp(forge, pull, feedback, text)) }
    const sent = [...new Set([...row.sent, ...keysOf(feedback)])]
    return this.kernel.tasks.send(row.chat_id, message, through('forge', actor), {
      alongside: { statements: (sql) => [saveRow(sql, { ...row, sent })] },
    })
  }

  /** Asks the forge, and stores what it says. */
  async #look(before: OpenedRow): Promise<Looked> {
    const { sql, log } = this.kernel
    const project = await loadProject(sql, (await loadChat(sql, before.chat_id)).project_id)
    const forge = await this.forges.open(openCheckout(project.path), before.place.repo)
    const pull = await readPull(forge, before)
    const comments = (await forge.comments(pull))
      .map((comment) => ({ ...comment, text: shorten(comment.text, LONGEST_COMMENT) }))
      .sort((a, b) => Date.parse(a.created_at) - Date.parse(b.created_at))
    const seen = storable({ ...seenOf(pull), checks: await forge.checks(pull), comments })
    const state = pull.state === 'merged' ? 'merging' : pull.state
    const isSame = state === before.state && isDeepStrictEqual(seen, before.seen)
    const row: OpenedRow = { ...before, seen, state, error: null, changed_at: isSame ? before.changed_at : new Date() }
    if (state !== before.state) {
      const text = `Pull request #${pull.number} was closed without a merge.`
      const closed = systemMessage(row.chat_id, { level: 'info', code: 'pull_request_closed', text })
      await log.write(
        row.chat_id,
        together({ statements: (sql) => [saveRow(sql, row)] }, state === 'closed' ? closed : {}),
      )
    } else if (!isSame || before.error) await saveRow(sql, row)
    if (state !== 'merging') return { row, forge, pull }
    const merged = await takeMerged(this.kernel, row).catch((error: unknown) => {
      if (!hasCode(error, 'turn_running')) throw error
      return row
    })
    return { row: merged, forge, pull }
  }
}

/** A forge hears of a push a moment late, and would until then give the last commit's checks as this one's. */
async function readPull(forge: Forge, { seen, pushed, used_at }: OpenedRow): Promise<Pull> {
  const isJustPushed = seen.head === pushed.commit && Date.now() - used_at.getTime() < HEAD_LAG.tries * HEAD_LAG.ms
  for (let tries = 1; ; tries++) {
    const pull = await forge.pull(seen.number)
    if (!isJustPushed || pull.head === pushed.commit || tries === HEAD_LAG.tries) return pull
    await sleep(HEAD_LAG.ms)
  }
}

function notOpen(row: OpenedRow): TenutoError {
  const { number, state } = toPullRequest(row)
  return new TenutoError('invalid_state', `Pull request #${number} is ${state}. Open another with \`tenuto pr\`.`)
}
