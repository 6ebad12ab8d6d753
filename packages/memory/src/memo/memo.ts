import {
  type LastSeen,
  type Memo,
  type MemoLine,
  type NewMemoLine,
  type Provenance,
  TenutoError,
} from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Writing } from '../entries/decisions.ts'
import { isEchoOfAgent } from '../entries/echoes.ts'
import { deleteMemoLines, readMemoLines } from '../entries/memo-row.ts'
import { turnsOf } from '../journal/days.ts'
import { newId, notFound, requireProject } from '../rows.ts'
import { screen } from '../text/screen.ts'
import { folded } from '../text/terms.ts'

/** Of open loops, and of notes on one user. */
export const MOST_MEMO_LINES = 30
/** Read by the index of ends. Some may be a fork's copies, or may never have started. */
const LATEST_TURNS = 20

export function readMemo(sql: Queryable, projectId: string, agent: string): Promise<MemoLine[]> {
  return readMemoLines(sql, sql`project_id = ${projectId} and agent = ${agent.toLowerCase()}`)
}

/** A turn's own commit says when its agent was last seen, so this costs a turn no write. */
export async function readLastSeen(sql: Queryable, projectId: string, agent: string): Promise<LastSeen | null> {
  const [turn] = await sql<(Omit<LastSeen, 'at'> & { at: Date })[]>`
    select chat_id, state, ended_at as at from ${turnsOf(sql, projectId)}
    where lower(agent) = ${agent.toLowerCase()} and id in (
      select tasks.id from tasks join chats on chats.id = chat_id
      where project_id = ${projectId} and lower(tasks.agent) = ${agent.toLowerCase()} and kind = 'turn' and not hidden
        and ended_at is not null order by ended_at desc limit ${LATEST_TURNS})
    order by ended_at desc limit 1`
  return turn ? { ...turn, at: turn.at.toISOString() } : null
}

/** Of every agent that has worked in the project, or has a line there. */
export async function listMemos(sql: Queryable, projectId: string): Promise<Memo[]> {
  await requireProject(sql, projectId)
  const agents = await sql<{ agent: string }[]>`
    select lower(agent) as agent from ${turnsOf(sql, projectId)}
    union select agent from memory_memo_lines where project_id = ${projectId} order by 1`
  return Promise.all(
    agents.map(async ({ agent }) => ({
      agent,
      last_seen: await readLastSeen(sql, projectId, agent),
      lines: await readMemo(sql, projectId, agent),
    })),
  )
}

/** New instructions take the place of the old, and a line that is there already is not added again. */
export async function addMemoLine(writing: Writing, given: NewMemoLine, by: Provenance): Promise<MemoLine> {
  const { sql, now } = writing
  const { project_id, kind, text } = given
  await requireProject(sql, project_id)
  await requireFit(writing, given, by)
  const user_id = kind === 'user' ? (given.user_id ?? null) : null
  const agent = given.agent.toLowerCase()
  const alike = (await readMemo(sql, project_id, agent)).filter((old) => old.kind === kind && old.user_id === user_id)
  const known = alike.find((old) => (kind === 'instructions' ? old.text === text : folded(old.text) === folded(text)))
  if (known) return known
  if (kind === 'instructions' && given.replaces !== undefined && alike.some(({ id }) => id !== given.replaces))
    throw new TenutoError('conflict', 'These instructions have changed meanwhile. Copy your text, and read them again.')
  if (alike.length >= MOST_MEMO_LINES)
    throw new TenutoError('too_large', `A memo holds ${MOST_MEMO_LINES} such lines. Remove one, then add this.`)
  const line = { id: newId(), project_id, agent, kind, user_id, text, chat_id: by.chat_id }
  const replaced = kind === 'instructions' ? alike.map(({ id }) => id) : []
  await sql.batch([
    ...deleteMemoLines(sql, replaced),
    sql`insert into memory_memo_lines (id, project_id, agent, kind, user_id, text, chat_id, task_id, created_at)
      values (${line.id}, ${project_id}, ${agent}, ${kind}, ${user_id}, ${text}, ${by.chat_id}, ${by.task_id}, ${now}::timestamptz)`,
  ])
  return { ...line, created_at: now.toISOString() }
}

async function requireFit(writing: Writing, { project_id, text }: NewMemoLine, by: Provenance): Promise<void> {
  const flaw = screen(text)
  const isEcho = await isEchoOfAgent(writing, project_id, by, text)
  if (!flaw && !isEcho) return
  const why = flaw ? `It holds ${flaw}.` : 'It repeats what was forgotten or corrected.'
  throw new TenutoError('memory_rejected', `This was not noted. ${why} Change that and try again.`)
}

export async function removeMemoLine({ sql }: Writing, id: string): Promise<void> {
  if ((await readMemoLines(sql, sql`id = ${id}`)).length === 0) throw notFound('line of a memo', id)
  await sql.batch(deleteMemoLines(sql, [id]))
}
