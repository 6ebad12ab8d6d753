import { type Landing, type LandingEntry, numberCursor, type Page, type PageQuery } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { found } from '../../base/ids.ts'
import { pageFrom } from '../../base/pages.ts'

/** How each entry is applied. */
export interface LandingOptions {
  commit?: { squash?: boolean | undefined } | undefined
  confirm_branch?: boolean | undefined
}

type LandingRow = Omit<Landing, 'created_at'> & { options: LandingOptions; created_at: Date }

export type Outcome = Pick<LandingEntry, 'status'> & Partial<Pick<LandingEntry, 'apply_id' | 'output' | 'paths'>>

export async function loadLanding(sql: Sql, id: string): Promise<LandingRow> {
  return found(await sql<LandingRow[]>`${selectLandings(sql)} where id = ${id}`, 'landing', id)
}

export async function readLanding(sql: Sql, id: string): Promise<Landing> {
  return toLanding(await loadLanding(sql, id))
}

/** One whose chats have all been deleted is left out. */
export async function listLandings(sql: Sql, query: PageQuery & { project_id: string }): Promise<Page<Landing>> {
  const start = numberCursor(query.cursor) ?? 0
  const rows = await sql<LandingRow[]>`${selectLandings(sql)}
    where project_id = ${query.project_id} and exists (select from landing_entries where landing_id = id)
    order by created_at desc, id offset ${start} limit ${query.limit + 1}`
  return pageFrom(rows, query.limit, toLanding, () => start + query.limit)
}

export function endEntry(sql: Sql, id: string, chatId: string, outcome: Outcome): Statement {
  const { status, apply_id = null, output = '', paths = [] } = outcome
  return sql`update landing_entries set status = ${status}, apply_id = ${apply_id},
      output = ${output.replaceAll('\0', '')}, paths = ${JSON.stringify(paths)}::text::json
    where landing_id = ${id} and chat_id = ${chatId} and status = 'pending'`
}

function selectLandings(sql: Sql): Statement {
  return sql`select *, (
      select coalesce(json_agg(json_build_object('chat_id', entry.chat_id, 'title', title, 'revision', revision,
        'status', entry.status, 'apply_id', apply_id, 'is_undone', undo_id is not null, 'output', output,
        'paths', entry.paths) order by place), '[]')
      from landing_entries as entry join chats on chats.id = entry.chat_id left join applies on applies.id = apply_id
      where landing_id = landings.id
    ) as entries from landings`
}

function toLanding({ id, project_id, status, entries, created_at }: LandingRow): Landing {
  return { id, project_id, status, entries, created_at: created_at.toISOString() }
}
