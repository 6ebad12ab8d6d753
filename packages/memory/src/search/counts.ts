import { type MemoryHealth, MemoryStatus, RecallSource } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'

/** Of one project with what holds for every project, or else of all. */
export async function countStored(
  sql: Queryable,
  projectId: string | undefined,
): Promise<Pick<MemoryHealth, 'entries' | 'indexed' | 'backlog'>> {
  const counts = await sql<{ name: string; count: number }[]>`
    select name, sum(count)::bigint as count from (
      select status as name, 1 as count, project_id from memory_entries
      union all select source, passages, project_id from memory_shelves
      union all select 'backlog', count(*), null from memory_backlog
    ) as counted
    where ${projectId === undefined}::boolean or project_id is null or project_id = ${projectId ?? ''} group by name`
  const count = (name: string): number => counts.find((row) => row.name === name)?.count ?? 0
  const each = <Name extends string>(names: Name[]): Record<Name, number> =>
    Object.fromEntries(names.map((name) => [name, count(name)])) as Record<Name, number>
  return { entries: each(MemoryStatus.options), indexed: each(RecallSource.options), backlog: count('backlog') }
}
