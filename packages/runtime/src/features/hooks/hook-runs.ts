import type { HookRun, Page, RouteInput, Routes } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { RecordedRun } from '@tenuto/hooks'
import { numberCursor, pageFrom } from '../../base/pages.ts'
import { storable } from '../../base/storable.ts'

type RunRow = Omit<HookRun, 'id' | 'created_at'> & { id: number; created_at: Date }

/** Nothing is kept if the chat was deleted while the hook ran, since the output may hold its words. */
export async function recordRun(sql: Sql, { hook, payload, ...result }: RecordedRun): Promise<void> {
  const { outcome, reason, output, duration_ms } = storable(result)
  const chatId = payload.chat_id ?? null
  await sql`
    insert into hook_runs (project_id, chat_id, task_id, name, event, source, outcome, reason, output, duration_ms)
    select id, ${chatId}, ${payload.task_id ?? null}, ${hook.name},
      ${hook.event}, ${hook.source}, ${outcome}, ${reason}, ${output}, ${duration_ms}
    from projects where id = ${payload.project_id}
      and (${chatId}::text is null or exists (select from chats where id = ${chatId}))`
}

export async function listHookRuns(sql: Sql, query: RouteInput<Routes['listHookRuns']>): Promise<Page<HookRun>> {
  const before = numberCursor(query.cursor)
  const conditions = [
    sql`true`,
    query.project_id !== undefined && sql`project_id = ${query.project_id}`,
    query.chat_id !== undefined && sql`chat_id = ${query.chat_id}`,
    query.name !== undefined && sql`name = ${query.name}`,
    query.outcome !== undefined && sql`outcome = ${query.outcome}`,
    before !== null && sql`id < ${before}`,
  ]
  const rows = await sql<RunRow[]>`
    select id, chat_id, task_id, name, event, source, outcome, reason, output, duration_ms, created_at
    from hook_runs where ${sql`and`.join(conditions)} order by id desc limit ${query.limit + 1}`
  const toRun = (row: RunRow): HookRun => ({ ...row, id: String(row.id), created_at: row.created_at.toISOString() })
  return pageFrom(rows, query.limit, toRun, (row) => String(row.id))
}

export async function trimHookRuns(sql: Sql): Promise<void> {
  await sql`delete from hook_runs where created_at < now() - interval '14 days'`
}
