import {
  numberCursor,
  type Page,
  type RouteInput,
  type Routes,
  TenutoError,
  type WorkFields,
  type WorkItem,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { failedCheck, type Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { pageFrom } from '../../base/pages.ts'
import { loadProject } from '../../store/project-row.ts'

export const MOST_UNDONE = 500

type Row = Omit<WorkItem, 'status' | 'created_at'> & { place: number; created_at: Date; done_at: Date | null }

/** An item as one chat's agent names it. */
interface Claim {
  projectId: string
  chatId: string
  itemId: string
}

export async function listWork(sql: Sql, query: RouteInput<Routes['listWork']>): Promise<Page<WorkItem>> {
  await loadProject(sql, query.id)
  const wanted = query.status ? [query.status] : ['open', 'claimed']
  const rows = await sql<Row[]>`
    select * from work_items where project_id = ${query.id} and place > ${numberCursor(query.cursor) ?? 0}
      and case when done_at is not null then 'done' when chat_id is null then 'open' else 'claimed' end = any(${wanted}::text[])
    order by place limit ${query.limit + 1}`
  return pageFrom(rows, query.limit, toItem, ({ place }) => place)
}

export async function addWork(
  sql: Sql,
  projectId: string,
  { title, detail = '' }: WorkFields,
  author: { name: string; chatId: string | null },
): Promise<WorkItem> {
  await loadProject(sql, projectId)
  const [row] = await sql<Row[]>`
    insert into work_items (id, project_id, title, detail, added_by, source_chat_id)
    select ${newId()}, ${projectId}, ${title}, ${detail}, ${author.name}, ${author.chatId}
    where (select count(*) from work_items where project_id = ${projectId} and done_at is null) < ${MOST_UNDONE}
    returning *`
  if (row) return toItem(row)
  throw new TenutoError('too_large', `This project has ${MOST_UNDONE} items that are not done. Close some first.`)
}

export async function updateWork(sql: Sql, change: RouteInput<Routes['updateWork']>): Promise<WorkItem> {
  const { id, item_id, title = null, detail = null, status = null } = change
  const rows = await sql<Row[]>`
    update work_items set title = coalesce(${title}, title), detail = coalesce(${detail}, detail),
      chat_id = case ${status}::text when 'open' then null else chat_id end,
      done_at = case ${status}::text when 'open' then null when 'done' then coalesce(done_at, now()) else done_at end
    where project_id = ${id} and id = ${item_id} returning *`
  return toItem(found(rows, 'item of work', item_id))
}

export async function deleteWork(sql: Sql, projectId: string, itemId: string): Promise<void> {
  const rows = await sql`delete from work_items where project_id = ${projectId} and id = ${itemId} returning id`
  found(rows, 'item of work', itemId)
}

/** One statement decides it, so of any number of chats that try at once, one gets the item. It may ask again. */
export async function claimWork(sql: Sql, claim: Claim): Promise<WorkItem> {
  const { chatId } = claim
  const change = sql`chat_id = ${chatId}`
  return changeIf(sql, claim, change, sql`coalesce(chat_id, ${chatId}) = ${chatId}`).catch((error: unknown) => {
    if (failedCheck(error) !== 'work_items_one_claim') throw error
    throw new TenutoError('invalid_state', 'This chat has claimed another item. Finish or release that first.')
  })
}

export function endClaim(sql: Sql, claim: Claim, how: 'finish' | 'release'): Promise<WorkItem> {
  const change = how === 'finish' ? sql`done_at = now()` : sql`chat_id = null`
  return changeIf(sql, claim, change, sql`chat_id = ${claim.chatId}`)
}

/** Whether a wake of this chat has anything to take up: an open item, or one that the chat has claimed. */
export async function hasWorkFor(sql: Sql, chatId: string): Promise<boolean> {
  const rows = await sql`select from work_items
    where project_id = (select project_id from chats where id = ${chatId} and access = 'write')
      and done_at is null and coalesce(chat_id, ${chatId}) = ${chatId} limit 1`
  return rows.length > 0
}

async function changeIf(sql: Sql, claim: Claim, change: Statement, condition: Statement): Promise<WorkItem> {
  const named = (): Statement => sql`project_id = ${claim.projectId} and id = ${claim.itemId}`
  const [changed] = await sql<Row[]>`
    update work_items set ${change} where ${named()} and done_at is null and ${condition} returning *`
  if (changed) return toItem(changed)
  const { status } = toItem(found(await sql<Row[]>`select * from work_items where ${named()}`, 'item', claim.itemId))
  const states = { open: 'not claimed', claimed: 'claimed by another chat', done: 'done' }
  throw new TenutoError('conflict', `That item is ${states[status]}. See work_list.`)
}

function toItem({ place: _, done_at, created_at, ...row }: Row): WorkItem {
  return { ...row, status: done_at ? 'done' : row.chat_id ? 'claimed' : 'open', created_at: created_at.toISOString() }
}
