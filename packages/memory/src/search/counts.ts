import { type MemoryHealth, MemoryStatus, RecallSource } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { isInProjects, isReadable, type Reader } from '../readers.ts'
import type { Statement } from '../rows.ts'

/** Of one project with what holds for every project, or else of all. */
export async function countStored(
  sql: Queryable,
  projectId: string | undefined,
  reader: Reader = {},
): Promise<Pick<MemoryHealth, 'entries' | 'indexed' | 'backlog'>> {
  const counts = await sql<{ name: string; count: number }[]>`
    select name, sum(count)::bigint as count from (
      select status as name, 1 as count, project_id from memory_entries as entry where ${isReadable(sql, reader)}
      union all ${reader.projects ? countOwn(sql, reader) : countAll(sql)}
    ) as counted
    where ${projectId === undefined}::boolean or project_id is null or project_id = ${projectId ?? ''} group by name`
  const count = (name: string): number => counts.find((row) => row.name === name)?.count ?? 0
  const each = <Name extends string>(names: Name[]): Record<Name, number> =>
    Object.fromEntries(names.map((name) => [name, count(name)])) as Record<Name, number>
  return { entries: each(MemoryStatus.options), indexed: each(RecallSource.options), backlog: count('backlog') }
}

function countAll(sql: Queryable): Statement {
  return sql`select source, passages, project_id from memory_shelves
    union all select 'backlog', count(*), null from memory_backlog`
}

function countOwn(sql: Queryable, reader: Reader): Statement {
  return sql`select source, passages, project_id from memory_shelves where source <> 'memory' and ${isInProjects(sql, reader)}
    union all select 'memory', 1, project_id from memory_passages join memory_entries as entry on entry.id = source_id
      where ${isReadable(sql, reader)}
    union all select 'backlog', count(*), null from memory_backlog, lateral (
      select project_id from messages join chats on chats.id = chat_id where messages.id = source_id
      union all select project_id from memory_pages where id = source_id
      union all select project_id from memory_summaries where id = source_id
      union all select project_id from flow_runs where id = source_id
    ) as queued where ${isInProjects(sql, reader)}`
}

/** In place of the figures that cover every project. An error may quote any of them. */
export async function ownFigures(
  sql: Queryable,
  reader: Reader,
  { provider, embeddings, backlog }: Pick<MemoryHealth, 'provider' | 'embeddings' | 'backlog'>,
): Promise<Pick<MemoryHealth, 'provider' | 'embeddings' | 'vectors_pending'>> {
  const [{ made, due }] = await sql<[{ made: number; due: number }]>`
    select count(model) as made, count(*) - count(model) as due
    from memory_shelves join memory_passages as passage on passage.shelf = id
      left join memory_vectors as kept
        on kept.shelf = passage.shelf and kept.number = passage.number and model = ${embeddings?.model ?? ''}
    where ${embeddings !== null}::boolean and ${isInProjects(sql, reader)} and source <> 'memory'`
  return {
    provider: { name: provider.name, error: null, fallbacks: 0, unsent: 0 },
    embeddings: embeddings && {
      ...embeddings,
      vectors: made,
      error: embeddings.error && 'It is failing. Tell an admin.',
    },
    vectors_pending: backlog + due,
  }
}
