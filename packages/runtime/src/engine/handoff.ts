import { BYTES_PER_TOKEN, escapeClosingTags, type Summary } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { nameOfActor } from '@tenuto/memory'
import type { TaskRow } from '../store/task-row.ts'
import { asksToCompact } from './context/compact-session.ts'
import type { StoredMessage } from './context/entries.ts'
import { listPaths, speakerOf } from './context/entries.ts'
import { selectTopSummaries, summaryRecord, toSummary } from './context/summaries.ts'
import MISSED from './handoff-missed.md?raw'
import NEW from './handoff-new.md?raw'

const MOST_MESSAGES = 400
/** An entry that has to be cut to less than this says too little to keep. */
const SMALLEST_CUT = 300
const LEFT_OUT = '[Earlier entries are left out.]'
const SUMMARISED = '[Summaries of the older part. The tools history_search and history_expand give its exact words.]'
const EDITS_LOST = '(Its host was lost, and with it every change that this turn made to files.)'
const CUT_OFF = '(This is what you had said when your turn was cut off. The user has seen it.)'

export interface HistoryRow extends Omit<StoredMessage, 'id' | 'parts' | 'created_at'> {
  task_id: string | null
  text: string
  error_code: string | null
  /** The names of the files that came with it. */
  files?: string[] | null
  /** The session took this turn, and may have lost it. */
  was_cut_off?: boolean
}

export function estimateTokens(text: string): number {
  return Math.ceil(sizeOf(text) / BYTES_PER_TOKEN)
}

/**
 * What a session that knows the chat up to `seenSeq` has missed; null when that is nothing. An agent stores a reply
 * only once it is whole, so that includes its own last one, if a crash cut that off or the task continues it.
 */
export async function readHandoff(sql: Sql, task: TaskRow, seenSeq: number, tokens: number): Promise<string | null> {
  const { chat_id: chatId } = task
  const continues = task.actor.origin === 'tenuto' || task.actor.origin === 'limit'
  const half = tokens * BYTES_PER_TOKEN
  const rows = await sql<HistoryRow[]>`
    select role, task_id, agent, kind, origin, user_name as user, state, error_code, changed_paths, settled_seq = ${seenSeq} as was_cut_off,
      case when length(said) > 2 * ${half}::integer then left(said, ${half}) || right(said, ${half}) else said end as text,
      case when strpos(parts::text, '"attachment"') > 0 then (
        select json_agg(name order by created_at) from attachments
        where id in (select (regexp_matches(parts::text, '"id":"([^"]+)"', 'g'))[1])) end as files
    from (
      select messages.*, ${nameOfActor(sql)} as user_name, agent, kind, origin, state, error->>'code' as error_code, changed_paths
      from messages left join tasks on tasks.id = task_id
      where messages.chat_id = ${chatId} and settled_seq >= ${seenSeq} and case
        when settled_seq = ${seenSeq} then role = 'assistant' and state <> 'completed' and text <> ''
          and (${continues}::boolean or error->>'code' in ('interrupted', 'agent_crashed', 'agent_timeout'))
        when kind = 'background' then role = 'assistant' and (agent <> ${task.agent} or ${seenSeq === 0}::boolean)
        else true end
      order by settled_seq desc, messages.position desc limit ${MOST_MESSAGES + 1}
    ) as messages
    cross join lateral (
      select case when kind = 'command' and role = 'assistant' then coalesce(parts->-1->>'output', '') else text end as said
    ) as words
    order by settled_seq, position`
  const stored = rows.length > 0 ? await selectTopSummaries(sql, chatId, seenSeq) : []
  const summaries = stored.filter(({ method }) => method !== 'window').map(toSummary)
  return writeHandoff(rows, { tokens, joining: seenSeq === 0, olderExist: rows.length > MOST_MESSAGES, summaries })
}

interface Budget {
  tokens: number
  joining: boolean
  olderExist: boolean
  /** Of the same part of the chat, oldest first. */
  summaries?: Summary[]
}

/**
 * Keeps the newest entries whole, cuts the one that does not fit, and says when older ones are left out. The chat's
 * summaries then stand in for those, in up to half of the budget. After a `/compact` they are given in any case.
 */
export function writeHandoff(
  rows: HistoryRow[],
  { tokens, joining, olderExist, summaries = [] }: Budget,
): string | null {
  if (rows.length === 0) return null
  const wrap = (entries: string[]): string =>
    `${(joining ? NEW : MISSED).trim()}\n\n<chat-record>\n${entries.join('\n\n')}\n</chat-record>`
  const roomBeside = (others: string[]): number => tokens * BYTES_PER_TOKEN - sizeOf(wrap(others))
  const compactions = new Set(
    rows.flatMap((row) => (row.role === 'user' && asksToCompact(row.text) && row.task_id) || []),
  )
  const entries = rows.filter(({ task_id }) => !task_id || !compactions.has(task_id)).map(entryOf)
  if (entries.length === 0) return null
  const kept = newestWithin(entries, roomBeside([LEFT_OUT]))
  const isWhole = !olderExist && kept.length === entries.length
  if (isWhole && (compactions.size === 0 || summaries.length === 0)) return wrap(kept)
  const records = summaries.map((summary) => escapeClosingTags(summaryRecord(summary), 'chat-record'))
  const half = Math.floor(roomBeside([SUMMARISED, LEFT_OUT]) / 2)
  const each = Math.max(SMALLEST_CUT, Math.floor(half / records.length) - 2)
  const shares = sizeOf(records.join('\n\n')) < half ? records : records.map((record) => cutMiddle(record, each))
  const summarised = newestWithin(shares, half)
  const opening = summarised.length > 0 ? [SUMMARISED, ...summarised] : []
  const newest = newestWithin(entries, roomBeside([...opening, LEFT_OUT]))
  return wrap([...opening, ...(isWhole && newest.length === entries.length ? [] : [LEFT_OUT]), ...newest])
}

function newestWithin(entries: string[], bytes: number): string[] {
  const kept: string[] = []
  let room = bytes
  for (const entry of entries.toReversed()) {
    room -= 2
    if (sizeOf(entry) > room && room >= SMALLEST_CUT) kept.unshift(cutMiddle(entry, room))
    if (sizeOf(entry) > room) break
    kept.unshift(entry)
    room -= sizeOf(entry)
  }
  return kept
}

function entryOf(row: HistoryRow): string {
  const lines = [`[${speakerOf({ ...row, isCommand: row.kind === 'command' })}]`, row.text.trim()]
  if (row.files)
    lines.push(`(Attached: ${listPaths(row.files)}. history_search and history_expand read those that are text.)`)
  if (row.role === 'assistant' && row.was_cut_off && row.text.trim()) lines.push(CUT_OFF)
  if (row.role === 'assistant' && row.state && row.state !== 'completed') lines.push(`(This ended as ${row.state}.)`)
  if (row.role === 'assistant' && row.error_code === 'worker_lost') lines.push(EDITS_LOST)
  if (row.role === 'assistant' && row.changed_paths?.length)
    lines.push(`Files changed: ${listPaths(row.changed_paths)}`)
  return escapeClosingTags(lines.filter(Boolean).join('\n'), 'chat-record')
}

function cutMiddle(text: string, size: number): string {
  const bytes = Buffer.from(text)
  if (bytes.length <= size) return text
  const gap = '\n[… cut to fit …]\n'
  const side = Math.floor((size - sizeOf(gap)) / 2)
  const [start, end] = [bytes.subarray(0, side).toString(), bytes.subarray(-side).toString()]
  return start.replace(/\uFFFD$/, '') + gap + end.replace(/^\uFFFD{1,3}/, '')
}

function sizeOf(text: string): number {
  return Buffer.byteLength(text)
}
