import { randomBytes } from 'node:crypto'
import { fenced, HOUR_MS, shorten } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { redactSecrets } from '@tenuto/memory'
import type { Statement } from '../../../base/ensure.ts'
import { storable } from '../../../base/storable.ts'
import { isStillWorking, type ScheduleRow } from '../schedule-row.ts'
import EVENT_DATA from './event-data.md?raw'

export const MOST_WAITING = 50
export const MOST_AN_HOUR = 20
/** Firings that follow from one another. It is below the hooks' own depth, so that they still guard the last. */
export const LONGEST_CHAIN = 2
export const PAYLOAD_CHARACTERS = 30_000
const FIELD_CHARACTERS = 12_000
const BUSY_MS = 3000

export interface Heard {
  /** Names what happened. A schedule fires once for each. */
  key: string
  payload: object
  /** How many firings and hooks led to it. */
  depth?: number
  /** What its words come from, and with which it goes. */
  chatId?: string | null
  runId?: string
  /** It is about that chat's files, which a flow then reads. */
  isAboutFiles?: boolean
}

/** An event that waits for its firing. With a `refusal`, that is recorded as skipped. */
export interface Waiting {
  key: string
  place: number
  text: string
  depth: number
  filesOf: string | null
  refusal: string | null
}

export async function hasHeard(sql: Sql, scheduleId: string, key: string): Promise<boolean> {
  return (await sql`select from schedule_events where schedule_id = ${scheduleId} and key = ${key}`).length > 0
}

export async function isFull(sql: Sql, scheduleId: string): Promise<boolean> {
  const waiting = await sql`select from schedule_events where schedule_id = ${scheduleId} and waiting is not null`
  return waiting.length >= MOST_WAITING
}

/** It changes nothing if the event is known, or if the schedule, the chat or the run has gone meanwhile. */
export async function enqueue(sql: Sql, scheduleId: string, heard: Heard): Promise<void> {
  const { key, payload, depth = 0, chatId = null, runId = null } = heard
  const refusal = await refusalOf(sql, scheduleId, depth)
  const waiting = { text: refusal ? '' : quoted(payload), depth, filesOf: heard.isAboutFiles ? chatId : null, refusal }
  await sql`insert into schedule_events (schedule_id, key, waiting, chat_id, run_id)
    select id, ${key}, ${JSON.stringify(waiting)}::text::json, ${chatId}, ${runId} from schedules
    where id = ${scheduleId} and status = 'active'
      and (${chatId}::text is null or exists (select from chats where id = ${chatId}))
      and (${runId}::text is null or exists (select from flow_runs where id = ${runId}))
    on conflict do nothing`
}

/** Notes an event that is not to fire, now or if it comes again. */
export async function passOver(sql: Sql, scheduleId: string, key: string): Promise<void> {
  await sql`insert into schedule_events (schedule_id, key) select id, ${key} from schedules where id = ${scheduleId}
    on conflict do nothing`
}

/** The event to fire for now, or else the milliseconds until there may be one, or null if none waits. */
export async function nextEvent(sql: Sql, scheduleId: string, now: number): Promise<Waiting | number | null> {
  const [[row], [limiting]] = await sql.batch([
    sql<(Pick<Waiting, 'key' | 'place'> & { waiting: Omit<Waiting, 'key' | 'place'> })[]>`
      select key, place, waiting from schedule_events where schedule_id = ${scheduleId} and waiting is not null
      order by waiting->>'refusal' is null, place limit 1`,
    sql<
      { fired_at: Date }[]
    >`select fired_at from schedule_firings where schedule_id = ${scheduleId} and outcome = 'started'
      order by place desc offset ${MOST_AN_HOUR - 1} limit 1`,
  ])
  if (!row) return null
  const event = { key: row.key, place: row.place, ...row.waiting }
  if (event.refusal) return event
  const wait = limiting ? limiting.fired_at.getTime() + HOUR_MS - now : 0
  if (wait > 0) return wait
  return (await isStillWorking(sql, scheduleId)) ? BUSY_MS : event
}

/** It commits with the event's firing. */
export function settleEvent(sql: Sql, scheduleId: string, { key }: Waiting): Statement {
  return sql`update schedule_events set waiting = null where schedule_id = ${scheduleId} and key = ${key}`
}

/** Around the statement that saves a schedule. One that begins to listen hears only what happens from then on. */
export function withTrigger(
  sql: Sql,
  save: Statement,
  { id, definition, status }: ScheduleRow,
  now: Date,
): Statement[] {
  const goesOn = (): Statement => sql`${status} = 'active' and exists (
    select from schedules where id = ${id} and status = 'active' and definition->>'on' = ${definition.on})`
  const lastEvent = (): Statement => sql`(select coalesce(max(id), 0) from events)`
  return [
    sql`update schedule_events set waiting = null where schedule_id = ${id} and waiting is not null and not (${goesOn()})`,
    sql`update schedule_triggers set since = ${now}::timestamptz, read_until = ${now}::timestamptz,
      after_event = ${lastEvent()}, problem = null where schedule_id = ${id} and not (${goesOn()})`,
    save,
    sql`insert into schedule_triggers (schedule_id, secret, since, read_until, after_event)
      select ${id}, ${newSecret()}, ${now}::timestamptz, ${now}::timestamptz, ${lastEvent()}
      where ${definition.on}::text is not null on conflict do nothing`,
  ]
}

export function newSecret(): string {
  return randomBytes(32).toString('hex')
}

async function refusalOf(sql: Sql, scheduleId: string, depth: number): Promise<string | null> {
  if (depth >= LONGEST_CHAIN) return `Its event came of ${depth} firings or hooks in a row, which may be a loop.`
  return (await isFull(sql, scheduleId)) ? `${MOST_WAITING} events were already waiting.` : null
}

/** Secrets go before anything is cut, since half of one would not be known for what it is. */
function quoted(payload: object): string {
  const clean = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? shorten(redactSecrets(value), FIELD_CHARACTERS) : value
  const text = shorten(JSON.stringify(payload, clean, 1), PAYLOAD_CHARACTERS)
  return storable(`${EVENT_DATA.trim()}\n\n${fenced(text, 'event-data')}`)
}
