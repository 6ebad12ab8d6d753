import { type MemoryChange, type MemoryEntry, OWNER_ID, type Provenance, type ToolCall } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from './rows.ts'

/** Whose rights a read or a write has. With neither field, those of the first admin. */
export interface Reader {
  /** Whose own entries and notes are seen. Null for what several people read. */
  userId?: string | null
  /** Null stands for every project. */
  projects?: string[] | null
}

export function isFirstAdmin({ userId = OWNER_ID }: Reader): boolean {
  return userId === OWNER_ID
}

/** Whose own an entry is. Null for one that is shared, as is what a conversation says of its people. */
export function userOf(
  entry: Pick<MemoryEntry, 'type'> & { conversation_id?: string | null; user_id?: string | null },
): string | null {
  return entry.type === 'user' && !entry.conversation_id ? (entry.user_id ?? OWNER_ID) : null
}

export function userOfVersion(version: MemoryChange['before']): string | null {
  if (version && 'edit' in version) return OWNER_ID
  return version && 'provenance' in version ? userOf(version) : null
}

/** As an entry stores it. */
export function storedUser(userId: string | null | undefined): string | undefined {
  return userId && userId !== OWNER_ID ? userId : undefined
}

/** What every project shares is an admin's to change, and what is personal is its user's. */
export function mayChange({ userId = OWNER_ID, projects }: Reader, version: MemoryChange['before']): boolean {
  const user = userOfVersion(version)
  if (user !== null && user !== userId) return false
  if (!version || !projects || 'edit' in version) return true
  return version.project_id === null ? user !== null : projects.includes(version.project_id)
}

/** A condition on the rows of `memory_entries` that are called `name`: none is another user's own. */
export function isNotOthers(sql: Queryable, { userId = OWNER_ID }: Reader, name = 'entry'): Statement {
  const entry = sql(name)
  return sql`(${entry}.type <> 'user' or ${entry}.conversation_id is not null
    or coalesce(${entry}.user_id, ${OWNER_ID}) = ${userId ?? ''})`
}

/** A condition on `memory_entries as entry`. One for every project that came from a chat is for those who have that chat. */
export function isReadable(sql: Queryable, reader: Reader): Statement {
  const { projects } = reader
  if (!projects) return isNotOthers(sql, reader)
  return sql`${isNotOthers(sql, reader)} and case
    when entry.project_id is not null then entry.project_id = any(${projects}::text[])
    when entry.user_id is not null then true
    when entry.provenance->>'chat_id' is null then not jsonb_exists(entry.provenance, 'drawn_from')
    else exists (select from chats where id = entry.provenance->>'chat_id' and project_id = any(${projects}::text[])) end`
}

/** A condition on `memory_decisions`. One that moved an entry holds its words from both places. */
export function isReadableDecision(sql: Queryable, { userId = OWNER_ID, projects }: Reader): Statement {
  const isNotPersonal = sql`(user_id is null or user_id = ${userId ?? ''})`
  if (!projects) return isNotPersonal
  return sql`${isNotPersonal} and not exists (select from (${projectsOfDecision(sql)}) as place
    where not coalesce(place.id = any(${projects}::text[]), user_id is not null))`
}

/** In a query that reads `memory_decisions`: the `id` of each project that it touches, and null for every project. */
export function projectsOfDecision(sql: Queryable): Statement {
  return sql`select project_id as id union select change->'before'->>'project_id' from json_array_elements(changes) as change
    where change->'before'->>'id' is not null`
}

/** A condition on a table with a `project_id`. */
export function isInProjects(sql: Queryable, { projects }: Reader): Statement {
  return projects ? sql`project_id = any(${projects}::text[])` : sql`true`
}

/** In a query that reads `tasks`: the name of the user that it runs for, or null while the first admin is alone. */
export function nameOfActor(sql: Queryable): Statement {
  return sql`(select name from users where id = tasks.actor->>'id' and (id <> ${OWNER_ID} or ${hasTeam(sql)}))`
}

function hasTeam(sql: Queryable): Statement {
  return sql`exists (select from users where id <> ${OWNER_ID} and removed_at is null)`
}

/** For a write that no request made: it has the rights of its turn's user. In a team, one with no turn is nobody's. */
export async function writerOf(sql: Queryable, { author, task_id }: Provenance): Promise<Reader> {
  if (author === 'user' && !task_id) return {}
  const [{ id, is_admin, has_team }] = await sql<[{ id: string | null; is_admin: boolean; has_team: boolean }]>`
    select users.id, users.role = 'admin' and actor->>'role' = 'admin' as is_admin,
      ${hasTeam(sql)} or coalesce(actor->>'id' <> ${OWNER_ID}, false) as has_team
    from (select) as one left join tasks on tasks.id = ${task_id}
      left join users on users.id = actor->>'id' and removed_at is null`
  return has_team ? { userId: id, projects: is_admin ? null : [] } : {}
}

/** What such a call was given, or gave before its project was shared, may be personal. Agents prefix a tool's name. */
export function isMemoryCall({ name, title }: Pick<ToolCall, 'name' | 'title'>): boolean {
  return /(?:^|[\W_])memory_[a-z]/.test(name ?? title)
}
