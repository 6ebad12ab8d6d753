import { BYTES_PER_TOKEN, type Summary } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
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
const CLOSING_TAG = /<\/(?=chat-record)/gi

export interface HistoryRow extends Omit<StoredMessage, 'id' | 'parts' | 'created_at'> {
  task_id: string | null
  text: string
  error_code: string | null
}

export function estimateTokens(text: string): number {
  return Math.ceil(sizeOf(text) / BYTES_PER_TOKEN)
}

/** What a session that knows the chat up to `seenSeq` has missed; null when that is nothing. */
export async function readHandoff(sql: Sql, chatId: string, seenSeq: number, tokens: number): Promise<string | null> {
  const half = tokens * BYTES_PER_TOKEN
  const rows = await sql<HistoryRow[]>`
    select role, task_id, agent, kind, origin, state, error->>'code' as error_code, changed_paths,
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
  const summaries = rows.length > 0 ? (await selectTopSummaries(sql, chatId, seenSeq)).map(toSummary) : []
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
 * summaries then stand in for those, in up to half of the budget.
 */
export function writeHandoff(
  rows: HistoryRow[],
  { tokens, joining, olderExist, summaries = [] }: Budget,
): string | null {
  if (rows.length === 0) return null
  const wrap = (entries: string[]): string =>
    `${(joining ? NEW : MISSED).trim()}\n\n<chat-record>\n${entries.join('\n\n')}\n</chat-record>`
  const roomBeside = (others: string[]): number => tokens * BYTES_PER_TOKEN - sizeOf(wrap(others))
  const entries = rows.map(entryOf)
  const kept = newestWithin(entries, roomBeside([LEFT_OUT]))
  if (!olderExist && kept.length === entries.length) return wrap(kept)
  const records = summaries.map((summary) => summaryRecord(summary).replace(CLOSING_TAG, '<\\/'))
  const half = Math.floor(roomBeside([SUMMARISED, LEFT_OUT]) / 2)
  const each = Math.max(SMALLEST_CUT, Math.floor(half / records.length) - 2)
  const shares = sizeOf(records.join('\n\n')) < half ? records : records.map((record) => cutMiddle(record, each))
  const summarised = newestWithin(shares, half)
  const opening = [...(summarised.length > 0 ? [SUMMARISED, ...summarised] : []), LEFT_OUT]
  return wrap([...opening, ...newestWithin(entries, roomBeside(opening))])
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
  if (row.role === 'assistant' && row.state && row.state !== 'completed') lines.push(`(This ended as ${row.state}.)`)
  if (row.role === 'assistant' && row.error_code === 'worker_lost') lines.push(EDITS_LOST)
  if (row.role === 'assistant' && row.changed_paths?.length)
    lines.push(`Files changed: ${listPaths(row.changed_paths)}`)
  return lines.filter(Boolean).join('\n').replace(CLOSING_TAG, '<\\/')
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
