import type { Recalled } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'

/** What has become of the files that a message's turn changed, such as `discarded` or `applied and staged`. */
export interface Work {
  work?: string
}

/** A reply says "I added it" whether or not that was kept. Each file has the fate of the first apply or discard that took it. */
export async function withWork<Text extends Recalled>(sql: Queryable, texts: Text[]): Promise<(Text & Work)[]> {
  const ids = texts.flatMap(({ source, id }) => (source === 'message' ? id : []))
  if (ids.length === 0) return texts
  const rows = await sql<{ id: string; work: string }[]>`
    select messages.id, string_agg(distinct coalesce(taken.fate, case
        when outcome in ('merged', 'pull_request') then 'in a pull request'
        when changed_files > 0 then 'staged, not applied' else 'discarded' end), ' and ') as work
    from messages join tasks on tasks.id = task_id join chats on chats.id = tasks.chat_id
      cross join lateral (select jsonb_array_elements_text(changed_paths) as path limit 50) as changed
      left join lateral (
        select fate from (
          select 'applied' as fate, paths, created_at from applies where chat_id = chats.id and undo_id is null
          union all select 'discarded', paths, created_at from discards where chat_id = chats.id and not restored
        ) as later where later.created_at >= tasks.started_at and jsonb_exists(paths::jsonb, path)
        order by later.created_at limit 1
      ) as taken on true
    where messages.id = any(${ids}::text[]) group by messages.id`
  return texts.map((text) => ({ ...text, work: rows.find(({ id }) => id === text.id)?.work }))
}
