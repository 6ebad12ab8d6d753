import { DAY_MS, numberCursor, type Page, type PageQuery, type WakeDecision, type WakeReason } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { found } from '../../base/ids.ts'
import { pageFrom } from '../../base/pages.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'

const KEPT_MS = 30 * DAY_MS

const OUTCOMES: Partial<Record<WakeReason, WakeDecision['outcome']>> = {
  due: 'sent',
  requested: 'sent',
  wake_open: 'coalesced',
  cooldown: 'rate_limited',
  hourly_limit: 'rate_limited',
  not_queued: 'failed',
}

type Row = Omit<WakeDecision, 'decided_at'> & { place: number; decided_at: Date }

/** A wake that is sent commits these with its task, which has its id. */
export function recordDecision(
  sql: Sql,
  { id, chat_id, agent, reason, detail }: Omit<WakeDecision, 'title' | 'outcome' | 'task_id' | 'decided_at'>,
  now: number,
): Statement[] {
  return [
    sql`insert into wakes (id, chat_id, agent, outcome, reason, detail, task_id, decided_at)
      values (${id}, ${chat_id}, ${agent}, ${OUTCOMES[reason] ?? 'skipped'}, ${reason}, ${detail},
        (select id from tasks where id = ${id}),
        ${new Date(now)}::timestamptz)`,
    sql`delete from wakes where decided_at < ${new Date(now - KEPT_MS)}::timestamptz`,
  ]
}

export async function readDecision(sql: Sql, id: string): Promise<WakeDecision> {
  return toDecision(found(await sql<Row[]>`${selectDecisions(sql)} where wakes.id = ${id}`, 'wake', id))
}

export async function listWakes(
  sql: Sql,
  query: PageQuery & Within & { chat_id?: string },
): Promise<Page<WakeDecision>> {
  const rows = await sql<Row[]>`
    ${selectDecisions(sql)}
    where chat_id = coalesce(${query.chat_id ?? null}, chat_id) and place < coalesce(${numberCursor(query.cursor)}, place + 1)
      and ${isWithin(sql, query)}
    order by place desc limit ${query.limit + 1}`
  return pageFrom(rows, query.limit, toDecision, ({ place }) => place)
}

function selectDecisions(sql: Sql): Statement {
  return sql`select wakes.*, title from wakes join chats on chats.id = chat_id`
}

function toDecision({ place: _, decided_at, ...row }: Row): WakeDecision {
  return { ...row, decided_at: decided_at.toISOString() }
}
