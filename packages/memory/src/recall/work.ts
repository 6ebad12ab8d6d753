import type { Recalled } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Statement } from '../rows.ts'

/** What has become of the files that a message's turn changed, such as `discarded` or `applied and staged`. */
export interface Work {
  work?: string | null
}

/**
 * The `work` of the message whose id is in the column `source_id`. A reply says "I added it" whether or not that was kept.
 * Each file has the fate of the first apply or discard that took it, unless a rewind had dropped the turn by then.
 */
export function workOfSource(sql: Queryable): Statement {
  return sql`(
    select string_agg(distinct case
        when was_rewound(tasks, coalesce(taken.created_at, 'infinity')) then 'discarded'
        when taken.fate is not null then taken.fate
        when outcome in ('merged', 'pull_request') then 'in a pull request'
        when changed_files > 0 then 'staged, not applied' else 'discarded' end, ' and ')
    from messages join tasks on tasks.id = task_id join chats on chats.id = tasks.chat_id
      cross join lateral (select jsonb_array_elements_text(changed_paths) as path limit 50) as changed
      left join lateral (
        select fate, created_at from (
          select 'applied' as fate, paths, created_at from applies where chat_id = chats.id and undo_id is null
          union all select 'discarded', paths, created_at from discards where chat_id = chats.id and not restored
        ) as later where later.created_at >= tasks.started_at and jsonb_exists(paths::jsonb, path)
        order by later.created_at limit 1
      ) as taken on true
    where messages.id = source_id)`
}

export async function withWork<Text extends Recalled>(sql: Queryable, texts: Text[]): Promise<(Text & Work)[]> {
  const rows = await sql<({ source_id: string } & Work)[]>`
    select source_id, ${workOfSource(sql)} as work from unnest(${texts.map(({ id }) => id)}::text[]) as source_id`
  return texts.map((text) => ({ ...text, work: rows.find(({ source_id }) => source_id === text.id)?.work }))
}
