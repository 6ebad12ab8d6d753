import type { Sql } from '@tenuto/db'
import { nameOfActor } from '@tenuto/memory'
import type { Statement } from '../../base/ensure.ts'
import { type RunningTask, readRunningReply } from '../../store/reply.ts'
import { type Entry, entriesOf, type StoredMessage } from './entries.ts'
import { fileReader, withFiles } from './turn-context.ts'

const MOST_SEARCHED = 400

interface Source {
  message_id: string
  step: number
}

/** Every entry under a summary, at any depth, oldest first. */
export async function expandSummary(sql: Sql, id: string): Promise<Entry[]> {
  const sources = await sql<Source[]>`
    with recursive below as (
      select id, place from summaries where id = ${id}
      union all select child.id, child.place from summaries as child join below on child.parent_id = below.id
    )
    select message_id, step from summary_sources join below on summary_id = below.id
    order by below.place, summary_sources.place`
  const ids = JSON.stringify(sources.map((source) => source.message_id))
  const entries = await readWhere(sql, sql`messages.id in (select json_array_elements_text(${ids}::text::json))`, null)
  const byPlace = new Map(entries.map((entry) => [`${entry.messageId} ${entry.step}`, entry]))
  return sources.flatMap(({ message_id, step }) => byPlace.get(`${message_id} ${step}`) ?? [])
}

export function expandMessage(sql: Sql, id: string): Promise<Entry[]> {
  return readWhere(sql, sql`messages.id = ${id}`, null)
}

/** The entries of the newest messages that may hold every one of `words`, in any letter case. */
export function findEntries(sql: Sql, chatId: string, words: string[]): Promise<Entry[]> {
  // Case is folded here for ASCII only, which every database does alike. The caller checks each entry.
  const plain = words.flatMap((word) => word.match(/[\w./-]+/g) ?? [])
  const holdsAll = sql`not exists (
    select from json_array_elements_text(${JSON.stringify(plain)}::text::json) as word
    where strpos(lower(parts::text), word) = 0
  )`
  const isUnread = sql`tasks.state = 'running' or strpos(parts::text, '"attachment"') > 0`
  const condition = sql`messages.chat_id = ${chatId} and (settled_seq is not null or tasks.state = 'running')
    and (${isUnread} or ${holdsAll})`
  return readWhere(sql, condition, plain.length > 0 ? MOST_SEARCHED : null)
}

async function readWhere(sql: Sql, condition: Statement, limit: number | null): Promise<Entry[]> {
  const rows = await sql<(StoredMessage & Omit<RunningTask, 'id'> & { task_id: string })[]>`
    select messages.id, role, speaker, parts, messages.created_at, agent, kind, origin, state, changed_paths,
      task_id, messages.chat_id, started_seq, ${nameOfActor(sql)} as user,
      actor->>'id' <> (select actor->>'id' from tasks where chat_id = messages.chat_id and state = 'running') as is_others
    from messages left join tasks on tasks.id = task_id
    where ${condition} order by messages.position desc limit ${limit}::integer`
  const readFiles = fileReader(sql, rows.toReversed())
  const lists = rows.toReversed().map(async (row) => {
    const files = await readFiles(row)
    const isRunning = row.role === 'assistant' && row.state === 'running'
    const { parts } = isRunning ? await readRunningReply(sql, { ...row, id: row.task_id }) : row
    return entriesOf({ ...row, parts }).map((entry) => ({ ...entry, text: withFiles(entry.text, files) }))
  })
  return (await Promise.all(lists)).flat()
}
