import { OWNER_ID } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { projectsOfDecision } from '../readers.ts'

/** With no project it is for all of them. An empty project is one that only admins have. */
interface Whose {
  project_id: string | null
  user_id: string | null
}

/** Every project that one must have to read what an id names, and the user whose own it is. */
export async function placesOf(sql: Queryable, id: string): Promise<Whose[]> {
  const shared = ['claims', 'dreams', 'flags', 'summaries'].map((name) => `memory_${name}`).concat('flow_runs')
  const decisions = (which: ReturnType<typeof projectsOfDecision>): Promise<Whose[]> => sql<Whose[]>`
    select case when user_id is null then coalesce(place.id, '') else place.id end as project_id, user_id
    from memory_decisions, lateral (${projectsOfDecision(sql)}) as place where ${which}`
  const found = await sql.batch([
    sql<Whose[]>`select project_id,
        case when type = 'user' and conversation_id is null then coalesce(user_id, ${OWNER_ID}) end as user_id
      from memory_entries where id = ${id}`,
    sql<Whose[]>`select coalesce((select project_id from chats where id = provenance->>'chat_id'), '') as project_id,
        null as user_id
      from memory_entries where id = ${id} and project_id is null and user_id is null
        and (provenance->>'chat_id' is not null or jsonb_exists(provenance, 'drawn_from'))`,
    sql<Whose[]>`select project_id, case when project_id is null then ${OWNER_ID} end as user_id
      from memory_pages where id = ${id}`,
    sql<Whose[]>`select project_id, user_id from memory_memo_lines where id = ${id}`,
    sql<
      Whose[]
    >`select project_id, null as user_id from messages join chats on chats.id = chat_id where messages.id = ${id}`,
    ...shared.map((table) => sql<Whose[]>`select project_id, null as user_id from ${sql(table)} where id = ${id}`),
  ])
  if (found.flat().length > 0) return found.flat()
  // What a revert removed is left only in its history.
  return decisions(sql`(memory_decisions.id = ${id} or mentions @> ${[id]}::text[]
    and exists (select from json_array_elements(changes) as change where change->>'id' = ${id}))`)
}
