import { type ForgeCheck, type ForgeComment, type PullRequest, TenutoError } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Address, Pull } from '@tenuto/forges'
import type { Statement } from '../../base/ensure.ts'
import { storable } from '../../base/storable.ts'
import type { Actor } from '../../store/actor.ts'
import { loadChat } from '../../store/chat-row.ts'

export interface Place {
  /** A remote's name, or the address of someone's fork. */
  remote: string
  /** The repos that it is opened in and that hold its branch. Null for a remote on this machine. */
  repo: Address | null
  headRepo: Address | null
}

export interface Pushed {
  commit: string
  /** The user's commit that the chat's work stood on. */
  parent: string | null
  /** In the store: the chat's files as they were pushed, on a commit of them without its work. Null before any push. */
  files: string | null
  revision: string | null
  /** The branch's other files are not those of that revision. */
  restDiffers?: boolean
  /** The agent's commits so far, and the applies that came before the pull request. */
  keys: string[]
  applied: string[]
}

export interface Seen extends Pick<PullRequest, 'number' | 'url' | 'title' | 'draft' | 'base' | 'head'> {
  checks: ForgeCheck[]
  comments: ForgeComment[]
}

export interface PullRequestRow {
  id: string
  chat_id: string
  /** The folder of its repo in the project; empty where the project is that repo. */
  root: string
  branch: string
  place: Place
  pushed: Pushed
  state: 'pushed' | 'open' | 'closed' | 'merging' | 'merged'
  seen: Seen | null
  changed_at: Date
  error: string | null
  sent: string[]
  follow_up_rounds: number
  actor: Actor
  used_at: Date
}

export type OpenedRow = PullRequestRow & { seen: Seen }

/** Open ones come first, then the most recently pushed. */
export function loadRows(sql: Queryable, chatId: string): Promise<PullRequestRow[]> {
  return sql<PullRequestRow[]>`
    select * from pull_requests where chat_id = ${chatId} order by state = 'open' desc, used_at desc`
}

/** Those that have a pull request, and not only a branch. */
export async function loadOpened(sql: Queryable, chatId: string): Promise<OpenedRow[]> {
  return (await loadRows(sql, chatId)).filter((row): row is OpenedRow => row.seen !== null)
}

/** Whether it is of the repo that a request names, if that names one. */
export function isIn({ root }: PullRequestRow, repo?: string): boolean {
  return repo === undefined || root === repo.replace(/\/+$/, '')
}

/** The chat's pull request in a repo, or else its first. */
export async function loadCurrent(sql: Queryable, chatId: string, repo?: string): Promise<OpenedRow> {
  const row = (await loadLatest(sql, chatId)).find((each) => isIn(each, repo))
  if (row) return row
  await loadChat(sql, chatId)
  throw new TenutoError(
    'not_found',
    `This chat has no pull request${repo ? ` in ${repo}` : ''}. Open one with \`tenuto pr\`.`,
  )
}

/** The same for an act, which must not fall on one of several by chance. */
export async function loadUnambiguous(sql: Queryable, chatId: string, repo?: string): Promise<OpenedRow> {
  const open = repo === undefined ? (await loadLatest(sql, chatId)).filter(({ state }) => state === 'open') : []
  if (open.length < 2) return loadCurrent(sql, chatId, repo)
  const roots = open.map(({ root }) => root).join(', ')
  throw new TenutoError('invalid_request', `This chat has open pull requests in ${roots}. Name one with \`--repo\`.`)
}

/** One for each repo, the open ones first. */
export async function loadLatest(sql: Queryable, chatId: string): Promise<OpenedRow[]> {
  const rows = await loadOpened(sql, chatId)
  const rank = ({ state }: OpenedRow): number => Number(state !== 'open')
  return rows
    .filter((row) => rows.find(({ root }) => root === row.root) === row)
    .sort((a, b) => rank(a) - rank(b) || a.root.localeCompare(b.root))
}

export function newRow(
  fields: Pick<PullRequestRow, 'id' | 'chat_id' | 'branch' | 'place' | 'pushed' | 'follow_up_rounds' | 'actor'>,
  root = '',
): PullRequestRow {
  const now = new Date()
  return { ...fields, root, state: 'pushed', seen: null, error: null, sent: [], changed_at: now, used_at: now }
}

export function saveRow(sql: Queryable, row: PullRequestRow): Statement {
  return sql`insert into pull_requests
    select * from json_populate_record(null::pull_requests, ${JSON.stringify({ ...row, seen: storable(row.seen) })}::text::json)
    on conflict (id) do update set place = excluded.place, pushed = excluded.pushed, state = excluded.state,
      seen = excluded.seen, changed_at = excluded.changed_at, error = excluded.error, sent = excluded.sent,
      follow_up_rounds = excluded.follow_up_rounds, actor = excluded.actor, used_at = excluded.used_at`
}

export function seenOf({ number, url, title, draft, base, head }: Pull): Seen {
  return { number, url, title, draft, base, head, checks: [], comments: [] }
}

export function stateOf({ state }: PullRequestRow): PullRequest['state'] {
  return state === 'open' || state === 'closed' ? state : 'merged'
}

export async function toPullRequest(sql: Queryable, row: OpenedRow): Promise<PullRequest> {
  const others = row.root ? (await loadLatest(sql, row.chat_id)).filter(({ root }) => root !== row.root) : []
  const { chat_id, branch, seen, follow_up_rounds, error } = row
  const sent = new Set(row.sent)
  return {
    ...seen,
    chat_id,
    branch,
    repo: row.root,
    others: others.map((other) => ({
      repo: other.root,
      number: other.seen.number,
      url: other.seen.url,
      state: stateOf(other),
    })),
    state: stateOf(row),
    revision: row.pushed.revision,
    comments: seen.comments.map((comment) => ({ ...comment, sent: sent.has(comment.id) })),
    follow_up_rounds,
    error,
  }
}
