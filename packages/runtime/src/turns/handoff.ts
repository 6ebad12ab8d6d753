import type { TaskKind, TaskState } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import MISSED from './handoff-missed.md?raw'
import NEW from './handoff-new.md?raw'

const CHARACTERS_PER_TOKEN = 4
const MOST_MESSAGES = 400
const MOST_PATHS = 40
/** An entry that has to be cut to less than this says too little to keep. */
const SMALLEST_CUT = 300
const CLOSING_TAG = /<\/(?=chat-record)/gi

export interface HistoryRow {
  role: 'user' | 'assistant' | 'system'
  task_id: string | null
  text: string
  agent: string | null
  kind: TaskKind | null
  state: TaskState | null
  changed_paths: string[] | null
}

export function estimateTokens(text: string): number {
  return Math.ceil(text.length / CHARACTERS_PER_TOKEN)
}

/** What a session that knows the chat up to `seenSeq` has missed; null when that is nothing. */
export async function readHandoff(sql: Sql, chatId: string, seenSeq: number, tokens: number): Promise<string | null> {
  const half = tokens * CHARACTERS_PER_TOKEN
  const rows = await sql<HistoryRow[]>`
    select role, task_id, agent, kind, state, changed_paths,
      case when length(said) > 2 * ${half}::integer then left(said, ${half}) || right(said, ${half}) else said end as text
    from (
      select * from messages where chat_id = ${chatId} and settled_seq > ${seenSeq}
      order by settled_seq desc, position desc limit ${MOST_MESSAGES + 1}
    ) as messages
    left join tasks on tasks.id = task_id
    cross join lateral (
      select case when kind = 'command' and role = 'assistant' then coalesce(parts->-1->>'output', '') else text end as said
    ) as words
    order by settled_seq, messages.position`
  return writeHandoff(rows, { tokens, joining: seenSeq === 0, olderExist: rows.length > MOST_MESSAGES })
}

/** Keeps the newest entries whole, cuts the one that does not fit, and says when older ones are left out. */
export function writeHandoff(
  rows: HistoryRow[],
  { tokens, joining, olderExist }: { tokens: number; joining: boolean; olderExist: boolean },
): string | null {
  if (rows.length === 0) return null
  const wrap = (entries: string[], omitted: boolean): string => {
    const record = [...(omitted ? ['[Earlier entries are left out.]'] : []), ...entries].join('\n\n')
    return `${(joining ? NEW : MISSED).trim()}\n\n<chat-record>\n${record}\n</chat-record>`
  }
  const entries = rows.map(entryOf)
  const kept: string[] = []
  let room = tokens * CHARACTERS_PER_TOKEN - wrap([], true).length
  for (const entry of entries.toReversed()) {
    room -= 2
    if (entry.length > room && room >= SMALLEST_CUT) kept.unshift(cutMiddle(entry, room))
    if (entry.length > room) break
    kept.unshift(entry)
    room -= entry.length
  }
  return wrap(kept, olderExist || kept.length < entries.length)
}

function entryOf(row: HistoryRow): string {
  const lines = [`[${speakerOf(row)}]`, row.text.trim()]
  if (row.role === 'assistant' && row.state && row.state !== 'completed') lines.push(`(This ended as ${row.state}.)`)
  if (row.role === 'assistant' && row.changed_paths?.length)
    lines.push(`Files changed: ${listPaths(row.changed_paths)}`)
  return lines.filter(Boolean).join('\n').replace(CLOSING_TAG, '<\\/')
}

function speakerOf({ role, kind, agent }: HistoryRow): string {
  if (role === 'system') return 'event'
  if (kind === 'command') return role === 'user' ? 'the user ran a command' : 'its output'
  if (role === 'user') return agent ? `user, to ${agent}` : 'user'
  return agent ?? 'assistant'
}

function listPaths(paths: string[]): string {
  const more = paths.length - MOST_PATHS
  return paths.slice(0, MOST_PATHS).join(', ') + (more > 0 ? `, and ${more} more` : '')
}

function cutMiddle(text: string, length: number): string {
  const gap = '\n[… cut to fit …]\n'
  const side = Math.floor((length - gap.length) / 2)
  return (text.slice(0, side) + gap + text.slice(-side)).replace(/\p{Surrogate}/gu, '')
}
