import {
  type CheckResult,
  numberCursor,
  type Page,
  type PageQuery,
  type Review,
  type ReviewPolicy,
  readSlash,
  type TerminalState,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, type Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { pageFrom } from '../../base/pages.ts'
import type { Claim } from '../../engine/claim.ts'
import type { TurnEnd } from '../../engine/turn-end.ts'
import { type ChatWrite, nextSeq } from '../../store/chat-log.ts'
import type { TaskRow } from '../../store/task-row.ts'
import { withSameFiles } from '../../workspace/stage.ts'
import type { Kernel } from '../feature.ts'

const USUAL_ROUNDS = 3
const HOUSEKEEPING = ['compact', 'remember']

/** A turn that the user stopped is never reviewed: a rejection would start the agent again. */
const REVIEWED_STATES: Record<ReviewPolicy['policy'], TerminalState[]> = {
  none: [],
  on_success: ['completed'],
  on_failure: ['failed', 'interrupted'],
  always: ['completed', 'failed', 'interrupted'],
}

declare module '../../store/events.ts' {
  interface EventData {
    'review.opened': { id: string }
  }
}

type Dependencies = Pick<Kernel, 'sql' | 'layout'>

export interface ReviewRow
  extends Omit<Review, 'is_current' | 'status' | 'checks' | 'max_rounds' | 'created_at' | 'decided_at'> {
  project_id: string
  position: number
  /** The checkpoints of the reviewed turn, and of the chat as it is. */
  reviewed: string | null
  latest: string | null
  policy: ReviewPolicy & { max_rounds: number }
  checks: CheckResult[] | null
  reviewer_task_id: string | null
  settled: boolean
  requested_seq: number | null
  created_at: Date
  decided_at: Date | null
}

/** Commits with a turn's end, so that a review is asked for exactly once. */
export function askForReview(claim: Claim, end: TurnEnd, ofProject?: ReviewPolicy): ChatWrite {
  const { task, chat } = claim
  const given = task.review ?? (isWork(claim, end) ? (chat.review ?? ofProject) : null)
  if (task.kind !== 'turn' || !given || !REVIEWED_STATES[given.policy].includes(end.state)) return {}
  return openReview(newId(), task, given)
}

/** With `onRequest`, it takes the place of one that ended with no verdict, and is refused as `unjudged` otherwise. */
export function openReview(id: string, task: TaskRow, policy: ReviewPolicy, { onRequest = false } = {}): ChatWrite {
  const makeRoom = (sql: Sql): Statement[] => [
    sql`delete from reviews where task_id = ${task.id} and settled and outcome not in ('approved', 'rejected')`,
    ensure(sql, sql`not exists (select from reviews where task_id = ${task.id})`, 'unjudged'),
  ]
  return {
    events: [{ type: 'reviews_updated' }],
    announce: [{ type: 'review.opened', data: { id } }],
    statements: (sql) => [
      ...(onRequest ? makeRoom(sql) : []),
      sql`insert into reviews (id, chat_id, task_id, policy, round, requested_seq)
        values (${id}, ${task.chat_id}, ${task.id}, ${JSON.stringify(withRounds(policy))}::text::json,
          1 + coalesce((select round from reviews where continuation_task_id = ${task.id}), 0),
          ${onRequest ? nextSeq(sql, task.chat_id) : null})`,
    ],
  }
}

export function withRounds(policy: ReviewPolicy): ReviewRow['policy'] {
  return { ...policy, max_rounds: policy.max_rounds ?? USUAL_ROUNDS }
}

/** What the policy of a chat or a project covers. A reviewer would find nothing to judge in the rest. */
function isWork({ task, text }: Claim, { checkpoint, isPlanning }: TurnEnd): boolean {
  const isRoutine = HOUSEKEEPING.includes(readSlash(text)?.name ?? '') || task.actor.origin === 'wake'
  return task.access === 'write' && !isPlanning && (!isRoutine || Boolean(checkpoint?.paths.length))
}

/** The latest first. */
export function selectReviews(sql: Sql, which: Statement, limit = 1): Promise<ReviewRow[]> {
  return sql<ReviewRow[]>`
    select reviews.*, project_id, position, tasks.checkpoint as reviewed, stages.checkpoint as latest
    from reviews join tasks on tasks.id = task_id join chats on chats.id = reviews.chat_id
      left join stages on stages.chat_id = reviews.chat_id
    where ${which} order by position desc limit ${limit}`
}

export async function listReviews(deps: Dependencies, which: Statement, query: PageQuery): Promise<Page<Review>> {
  const { sql } = deps
  const before = numberCursor(query.cursor) ?? Number.MAX_SAFE_INTEGER
  const rows = await selectReviews(sql, sql`${which} and position < ${before}::bigint`, query.limit + 1)
  const current = await currentCommits(deps, rows)
  return pageFrom(
    rows,
    query.limit,
    (row) => toReview(row, current),
    (row) => row.position,
  )
}

export async function showReview(deps: Dependencies, row: ReviewRow): Promise<Review> {
  return toReview(row, await currentCommits(deps, [row]))
}

/** Of the checkpoints that one chat's reviews judged, those with the files that it has now. */
async function currentCommits({ layout }: Dependencies, rows: ReviewRow[]): Promise<(string | null)[]> {
  const [first] = rows
  if (!first?.latest) return [null]
  const reviewed = rows.flatMap((row) => row.reviewed ?? [])
  return withSameFiles(layout.store(first.project_id), first.latest, reviewed)
}

function toReview(row: ReviewRow, current: (string | null)[]): Review {
  const { policy, checks, reviewer_task_id, created_at, reviewed, latest: _latest, ...rest } = row
  const { project_id: _, position: __, settled: ___, requested_seq: ____, ...shown } = rest
  return {
    ...shown,
    is_current: current.includes(reviewed),
    status: row.outcome ? 'done' : reviewer_task_id ? 'reviewing' : 'checking',
    max_rounds: policy.max_rounds,
    checks: checks ?? [],
    created_at: created_at.toISOString(),
    decided_at: row.decided_at?.toISOString() ?? null,
  }
}
