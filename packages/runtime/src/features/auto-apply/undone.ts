import type { Sql } from '@tenuto/db'
import { changedPaths, listChanges } from '@tenuto/worktrees'
import type { TurnStage } from '../../workspace/stage.ts'
import type { StagedFiles } from '../../workspace/stages.ts'

/**
 * The files of undone applies that were still staged at `before`, and that nobody has applied or discarded whole since.
 * That one was taken whole shows in the next turn, which began without it. A rename goes whole, so it has both names.
 */
export async function undonePaths(
  sql: Sql,
  { chat, store, stage }: StagedFiles,
  { before, checkpoint }: Pick<TurnStage, 'before' | 'checkpoint'>,
): Promise<Set<string>> {
  const undone = await sql<{ path: string; at: Date }[]>`
    select path, max(created_at) as at from applies, json_array_elements_text(paths) as path
    where chat_id = ${chat.id} and undo_id is not null group by path`
  if (undone.length === 0) return new Set()
  const staged = new Set(await changedPaths(store, stage.baseline, before))
  const held = new Map(undone.flatMap(({ path, at }) => (staged.has(path) ? [[path, at] as const] : [])))
  const takes = await sql<{ paths: string[]; at: Date; baseline: string; before: string }[]>`
    select paths, taken.created_at as at, next.* from (
      select paths, created_at from applies where chat_id = ${chat.id} and undo_id is null
      union all select paths, created_at from discards where chat_id = ${chat.id} and not restored
    ) as taken, lateral (
      select baseline, before from turn_stages join tasks on tasks.id = task_id
      where chat_id = ${chat.id} and started_at > taken.created_at order by position limit 1
    ) as next where paths::jsonb ?| ${[...held.keys()]}::text[] order by at`
  for (const take of takes) {
    const named = take.paths.filter((path) => take.at > (held.get(path) ?? take.at))
    const left = new Set(named.length > 0 ? await changedPaths(store, take.baseline, take.before) : [])
    for (const path of named) if (!left.has(path)) held.delete(path)
  }
  const changes = held.size > 0 ? await listChanges(store, stage.baseline, checkpoint) : []
  const names = changes.map(({ path, before }) => [path, before?.path ?? path])
  return new Set([...held.keys(), ...names.filter((both) => both.some((path) => held.has(path))).flat()])
}
