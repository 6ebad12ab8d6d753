import { DAY_MS, excerpt, type JournalKind, type MemoryPage, senderOf, type TaskOrigin } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { digestOf, putPage } from '../entries/page-row.ts'
import { readRetractions } from '../entries/retractions.ts'
import { withhold } from '../entries/withhold.ts'
import type { Memory } from '../memory.ts'
import type { Statement } from '../rows.ts'
import { isCopy } from '../search/copies.ts'
import { isRetained } from '../search/cutoff.ts'
import { becameEntry } from '../search/sources.ts'
import { redactSecrets } from '../text/screen.ts'

const START_LENGTH = 240
/** Read well past the cut, so that a secret which straddles it is still known for one. */
const READ_LENGTH = 2000

/** One turn, as the journal has it. */
export interface JournalLine {
  task_id: string
  chat_id: string
  agent: string
  /** Who wrote the request. */
  origin: TaskOrigin
  /** The request's, then the reply's. */
  message_ids: [string, string]
  request: string
  reply: string
  ended_at: Date
}

export function journalId(projectId: string, kind: JournalKind, period: string): string {
  return digestOf(projectId, kind, period)
}

/** A turn's own commit is its line in the journal, so the journal costs a turn nothing and cannot miss one. */
export function turnsOf(sql: Queryable, projectId: string): Statement {
  return sql`(select tasks.id, chat_id, tasks.agent, tasks.origin, state, date_trunc('milliseconds', ended_at) as ended_at
    from tasks join chats on chats.id = chat_id
    where project_id = ${projectId} and not hidden and kind = 'turn' and started_at is not null and ended_at is not null
      and not ${isCopy(sql)} and ${isRetained(sql, sql`chats.project_id`, sql`tasks.ended_at`)}) as turn`
}

/** Oldest first. `condition` is on `turn` and on `messages`, its request. */
export async function readLines(
  sql: Queryable,
  projectId: string,
  condition: Statement,
  limit = 5000,
): Promise<JournalLine[]> {
  const rows = await sql<JournalLine[]>`
    select turn.id as task_id, turn.chat_id, agent, origin, ended_at, array[messages.id, answer.reply_id] as message_ids,
      case when ${becameEntry(sql)} then '(Saved as an entry.)' else left(text, ${READ_LENGTH}) end as request, reply
    from ${turnsOf(sql, projectId)} join messages on task_id = turn.id and role = 'user', lateral (
      select id as reply_id, left(text, ${READ_LENGTH}) as reply from messages where task_id = turn.id and role = 'assistant'
    ) as answer
    where ${condition} order by ended_at, turn.id limit ${limit}`
  const start = (text: string): string => excerpt(redactSecrets(text), START_LENGTH)
  const said = rows.flatMap(({ message_ids: [asked, answered], request, reply }) => [
    { id: asked, text: request },
    { id: answered, text: reply },
  ])
  const starts = (await withhold(sql, await readRetractions(sql, projectId), said)).map(({ text }) => start(text))
  return rows.map((row, at) => ({ ...row, request: starts[2 * at] ?? '', reply: starts[2 * at + 1] ?? '' }))
}

/** Writes the page of each day, in UTC, whose turns are not as its page has them. */
export async function updateDays(memory: Memory, projectId: string): Promise<void> {
  const { sql } = memory
  const stale = await sql<{ day: string; digest: string | null }[]>`
    select coalesce(days.day, title) as day, days.digest from (
      select to_char(ended_at at time zone 'UTC', 'YYYY-MM-DD') as day, md5(string_agg(id, '' order by id)) as digest
      from ${turnsOf(sql, projectId)} group by 1
    ) as days full join (select title, digest from memory_pages where project_id = ${projectId} and kind = 'day') as pages
      on title = days.day
    where days.digest is distinct from pages.digest order by 1`
  for (const { day, digest } of stale) {
    await memory.write(async ({ sql }) => {
      const [from, to] = [new Date(day), new Date(Date.parse(day) + DAY_MS)]
      const lines = await readLines(
        sql,
        projectId,
        sql`ended_at >= ${from}::timestamptz and ended_at < ${to}::timestamptz`,
      )
      await sql.batch(
        putPage(sql, journalId(projectId, 'day', day), digest ? dayPage(projectId, day, digest, lines) : null),
      )
    })
  }
}

function dayPage(projectId: string, day: string, digest: string, lines: JournalLine[]): MemoryPage {
  const textOf = ({ ended_at, agent, origin, request, reply, task_id }: JournalLine): string => {
    const asked = origin === 'person' ? request : `From ${senderOf(origin)}: ${request}`
    return `- ${ended_at.toISOString().slice(11, 16)} ${asked}\n  - ${agent}: ${reply || '(no reply)'} (turn ${task_id})`
  }
  return {
    id: journalId(projectId, 'day', day),
    project_id: projectId,
    source: 'journal',
    kind: 'day',
    title: day,
    text: lines.map(textOf).join('\n'),
    superseded: [],
    source_ids: lines.flatMap((line) => line.message_ids),
    drawn_from: [...new Set(lines.map((line) => line.chat_id))],
    digest,
    dated_at: new Date(day).toISOString(),
  }
}
