import type { PermissionAsk, PermissionGrant } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { sha256 } from '@tenuto/formats/digest'
import type { Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { loadProject } from '../../store/project-row.ts'
import type { TaskRow } from '../../store/task-row.ts'

/** What may be done without asking. Tenuto keeps these itself, so that they hold for every agent and across restarts. */
export interface Grant {
  kind: string
  subject: string
  /** The subject is the first words of a command, and then ` *`. */
  is_prefix: boolean
}

export interface GrantScope {
  projectId: string
  /** Null for the whole project. */
  chatId: string | null
}

type GrantRow = Omit<PermissionGrant, 'created_at'> & { created_at: Date }

/** What "always allow" comes to: the prefixes that the request offered, or else its one `subject`. */
export function grantsFor({ kind, prefixes }: PermissionAsk, subject: string): Grant[] {
  return (prefixes ?? [subject]).map((each) => ({ kind, subject: each, is_prefix: prefixes !== undefined }))
}

export function addGrant(sql: Sql, { projectId, chatId }: GrantScope, { kind, subject, is_prefix }: Grant): Statement {
  return sql`insert into permission_grants (id, project_id, chat_id, kind, subject, is_prefix)
    values (${newId()}, ${projectId}, ${chatId}, ${kind}, ${subject}, ${is_prefix}::boolean)`
}

export function readGrants(sql: Sql, { projectId, chatId }: GrantScope, kind: string): Promise<Grant[]> {
  return sql<Grant[]>`
    select kind, subject, is_prefix from permission_grants
    where project_id = ${projectId} and (chat_id is null or chat_id = ${chatId}) and kind = ${kind} and task_id is null
    order by id`
}

/** Allows this very request once, when the task or a sub-agent of it makes it. */
export function addSingleGrant(sql: Sql, scope: GrantScope, taskId: string, request: PermissionAsk): Statement {
  return sql`insert into permission_grants (id, project_id, chat_id, kind, subject, task_id)
    values (${newId()}, ${scope.projectId}, ${scope.chatId}, ${request.kind}, ${digestOf(request)}, ${taskId})`
}

/** Uses such a grant up. False if there is none. */
export async function takeSingleGrant(sql: Sql, { id, parent_id }: TaskRow, request: PermissionAsk): Promise<boolean> {
  const taken = await sql`delete from permission_grants
    where task_id in (${id}, ${parent_id ?? id}) and kind = ${request.kind} and subject = ${digestOf(request)} returning id`
  return taken.length > 0
}

export async function listGrants(sql: Sql, projectId: string): Promise<PermissionGrant[]> {
  await loadProject(sql, projectId)
  const rows = await sql<GrantRow[]>`
    select id, chat_id, kind, subject, created_at from permission_grants
    where project_id = ${projectId} and task_id is null order by created_at desc`
  return rows.map(toGrant)
}

export async function revokeGrant(sql: Sql, id: string): Promise<PermissionGrant> {
  const rows = await sql<GrantRow[]>`
    delete from permission_grants where id = ${id} returning id, chat_id, kind, subject, created_at`
  return toGrant(found(rows, 'grant', id))
}

/** Of what the user was shown. A model words the description of a command anew each time. */
function digestOf({ command, title, input, paths, diffs }: PermissionAsk): string {
  const shown = command ?? (diffs?.length ? diffs : [title, input, paths])
  return sha256(JSON.stringify(shown))
}

function toGrant(row: GrantRow): PermissionGrant {
  return { ...row, created_at: row.created_at.toISOString() }
}
