import { lastInstantOf, type RecallFilter } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { isFirstAdmin, isNotOthers, isReadable, type Reader } from '../readers.ts'
import type { Statement } from '../rows.ts'
import { passageNamesEntity } from '../search/entity.ts'
import { folded } from '../text/terms.ts'

/** Who reads a chat, where it belongs to a channel. */
export interface Audience {
  conversationId?: string | null
  /** A group reads it. It is told only its own memory, and the project's entries that are not about a user. */
  inGroup?: boolean
}

/** Who recalls. With no project, only what holds for every project is seen. */
export interface Viewer extends Audience, Reader {
  projectId: string | null
  /** Null for the user, who sees every agent's entries. */
  agent: string | null
  /** The user's own search may span projects. */
  allProjects?: boolean
  /** It also finds the entries of every conversation. */
  allConversations?: boolean
}

/** The chat that a recall is for, which need not be told what it holds. */
export interface OwnChat {
  exceptChat?: string
  /** Then the history that it copied is left out too, which takes longer. */
  isFork?: boolean
}

/** A condition on a table with a `project_id`. */
export function inProject(sql: Queryable, { allProjects, projects, projectId }: Viewer): Statement {
  if (!allProjects) return sql`(project_id = ${projectId} or project_id is null)`
  return projects ? sql`(project_id = any(${projects}::text[]) or project_id is null)` : sql`true`
}

/** A condition on `memory_shelves`. The workspace's daily notes are the first admin's own. */
export function seesShelf(sql: Queryable, viewer: Viewer): Statement {
  const isShared = isFirstAdmin(viewer) ? sql`true` : sql`(project_id is not null or source = 'memory')`
  return sql`${inProject(sql, viewer)} and ${isShared}`
}

/** A condition on `memory_entries as entry`: it is in the viewer's scopes, and no deeper one has its type and name. */
export function seesEntry(sql: Queryable, viewer: Viewer): Statement {
  const { projectId, agent, allProjects, conversationId = null } = viewer
  if (allProjects) return sql`entry.status = 'active' and ${isReadable(sql, viewer)}`
  return sql`entry.status = 'active' and (entry.project_id = ${projectId} or entry.project_id is null)
    and (entry.agent is null or lower(entry.agent) = lower(coalesce(${agent}::text, entry.agent)))
    and ${isForAudience(sql, viewer)} and ${isReadable(sql, viewer)}
    and not exists (
      select from memory_entries as deeper
      where deeper.status = 'active' and coalesce(deeper.project_id, '') in ('', ${projectId ?? ''})
        and deeper.type = entry.type and deeper.key = entry.key and ${isNotOthers(sql, viewer, 'deeper')}
        and (deeper.agent is null or lower(deeper.agent) = lower(${agent}::text))
        and (deeper.conversation_id is null or deeper.conversation_id = ${conversationId})
        and (deeper.conversation_id is not null, deeper.agent is not null, deeper.project_id is not null)
          > (entry.conversation_id is not null, entry.agent is not null, entry.project_id is not null))`
}

function isForAudience(sql: Queryable, { conversationId = null, inGroup, allConversations }: Viewer): Statement {
  if (allConversations) return sql`true`
  const isShared = inGroup ? sql`entry.project_id is not null and entry.type <> 'user'` : sql`true`
  return sql`case when entry.conversation_id is null then ${isShared}
    else entry.conversation_id is not distinct from ${conversationId}::text end`
}

/** The ids of the chats whose words a group may be told: its own. */
export function chatsOfGroup(sql: Queryable, { conversationId = null }: Audience): Statement {
  return sql`select id from chats where conversation_id = ${conversationId} and in_group`
}

/** A condition on `memory_passages as passage`, which must be on the viewer's shelves. */
export function seesPassage(sql: Queryable, viewer: Viewer, filter: RecallFilter & OwnChat): Statement {
  const { agent, topic, entity, since, until, exceptChat, isFork } = filter
  const end = until && new Date(lastInstantOf(until).getTime() + 1)
  // An entry that has not changed since a chat made it tells that chat nothing.
  const isNews = sql`(entry.updated_at > entry.created_at or coalesce(entry.provenance->>'chat_id' <> ${exceptChat ?? null}, true))`
  return sql`and`.join([
    sql`(passage.chat_id is not null or coalesce((
      select ${seesEntry(sql, viewer)} and ${isNews} from memory_entries as entry where entry.id = passage.source_id), true))`,
    viewer.inGroup === true &&
      sql`(passage.chat_id in (${chatsOfGroup(sql, viewer)}) or exists (select from memory_entries where id = passage.source_id))`,
    exceptChat !== undefined && sql`passage.chat_id is distinct from ${exceptChat}`,
    isFork === true &&
      sql`(select true from messages as said join messages as own using (position, created_at, text)
        where said.id = passage.source_id and own.chat_id = ${exceptChat ?? null}) is null`,
    agent !== undefined && sql`lower(passage.speaker) = lower(${agent})`,
    topic !== undefined && sql`passage.topic = ${folded(topic)}`,
    entity !== undefined && passageNamesEntity(sql, entity),
    since !== undefined && sql`passage.created_at >= ${new Date(since)}::timestamptz`,
    end instanceof Date && sql`passage.created_at < ${end}::timestamptz`,
  ])
}
