import type { PermissionGrant } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { loadProject } from '../../store/project-row.ts'

/** What may be done without asking. Tenuto keeps these itself, so that they hold for every agent and across restarts. */
export interface Grant {
  projectId: string
  chatId: string | null
  kind: string
  subject: string
}

type GrantRow = Omit<PermissionGrant, 'created_at'> & { created_at: Date }

export function addGrant(sql: Sql, { projectId, chatId, kind, subject }: Grant): Statement {
  return sql`insert into permission_grants (id, project_id, chat_id, kind, subject)
    values (${newId()}, ${projectId}, ${chatId}, ${kind}, ${subject})`
}

export async function isGranted(sql: Sql, { projectId, chatId, kind, subject }: Grant): Promise<boolean> {
  const rows = await sql`
    select 1 from permission_grants
    where project_id = ${projectId} and (chat_id is null or chat_id = ${chatId}) and kind = ${kind} and subject = ${subject}`
  return rows.length > 0
}

export async function listGrants(sql: Sql, projectId: string): Promise<PermissionGrant[]> {
  await loadProject(sql, projectId)
  const rows = await sql<GrantRow[]>`
    select id, chat_id, kind, subject, created_at from permission_grants
    where project_id = ${projectId} order by created_at desc`
  return rows.map(toGrant)
}

export async function revokeGrant(sql: Sql, id: string): Promise<PermissionGrant> {
  const rows = await sql<GrantRow[]>`
    delete from permission_grants where id = ${id} returning id, chat_id, kind, subject, created_at`
  return toGrant(found(rows, 'grant', id))
}

function toGrant(row: GrantRow): PermissionGrant {
  return { ...row, created_at: row.created_at.toISOString() }
}
