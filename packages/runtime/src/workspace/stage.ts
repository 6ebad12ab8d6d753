import { createHash } from 'node:crypto'
import { MANUAL } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import { type Conflicts, listChanges, type Origin, type Snapshot, type Store } from '@tenuto/worktrees'
import { found } from '../base/ids.ts'
import type { ChatWrite } from '../store/chat-log.ts'

/** Pairs of a path and who changed it. */
export type Authors = [path: string, agents: string[]][]

/** A chat's files, as commits in the store. The staged changes are the difference between the two. */
export interface Stage {
  chat_id: string
  baseline: string
  checkpoint: string
  origin: Origin
  copied: string[]
  authors: Authors
  unreadable: string[]
  conflicts: Conflicts
  applied: string[]
}

/** The stage as a turn left it. `before` is what the turn started from. */
export interface TurnStage extends Pick<Stage, 'baseline' | 'checkpoint' | 'origin' | 'applied'> {
  before: string
}

interface Turn {
  position: number
  author: string
  /** Null while it is open, and if it never ran. */
  settledSeq: number | null
  stage: TurnStage | null
}

export const CHAT_OWNER_PREFIX = 'chat-'

/** The name under which a chat's commits are pinned in the store. */
export function ownerOf(chatId: string): string {
  return CHAT_OWNER_PREFIX + chatId
}

export function emptyStage(chatId: string, { commit, origin }: Snapshot): Stage {
  const lists = { copied: [], authors: [], unreadable: [], conflicts: [], applied: [] }
  return { chat_id: chatId, baseline: commit, checkpoint: commit, origin, ...lists }
}

/** Null until the chat has had a worktree. */
export async function loadStage(sql: Queryable, chatId: string): Promise<Stage | null> {
  const [stage = null] = await sql<Stage[]>`select * from stages where chat_id = ${chatId}`
  return stage
}

/** A task of a chat. One that wrote nothing has no stage, or with `orEarlier` that of the last task before it. */
export async function loadTurn(
  sql: Queryable,
  chatId: string,
  taskId: string,
  { orEarlier = false } = {},
): Promise<Turn> {
  const rows = await sql<Turn[]>`
    select position, case when kind = 'command' then ${MANUAL} else agent end as author,
      (select max(settled_seq) from messages where task_id = task.id) as "settledSeq",
      (select to_json(turn_stages) from turn_stages join tasks on id = task_id
        where chat_id = task.chat_id and position <= task.position and (id = task.id or ${orEarlier}::boolean)
        order by position desc limit 1) as stage
    from tasks as task where id = ${taskId} and chat_id = ${chatId}`
  return found(rows, 'turn in this chat', taskId)
}

export function revisionOf(from: string, to: string): string {
  return createHash('sha256').update(`${from}..${to}`).digest('hex').slice(0, 20)
}

export function creditTo(agent: string, paths: string[]): Authors {
  return paths.map((path) => [path, [agent]])
}

export function joinAuthors(...lists: Authors[]): Authors {
  const joined = new Map<string, string[]>()
  for (const [path, agents] of lists.flat()) joined.set(path, [...new Set([...(joined.get(path) ?? []), ...agents])])
  return [...joined]
}

/** Each new commit has the last as a parent, so these two refs keep the chat's whole past. */
export async function pinStage(store: Store, { chat_id, baseline, checkpoint }: Stage): Promise<void> {
  const owner = ownerOf(chat_id)
  await Promise.all([store.pin(owner, 'baseline', baseline), store.pin(owner, 'checkpoint', checkpoint)])
}

/** Pins a stage's commits and gives the write that stores it, less the authors of what is no longer staged. */
export async function stageWrite(store: Store, given: Stage): Promise<{ stage: Stage; write: ChatWrite }> {
  const { chat_id: chatId, baseline, checkpoint, origin } = given
  const [changes] = await Promise.all([listChanges(store, baseline, checkpoint), pinStage(store, given)])
  const staged = new Set(changes.flatMap((change) => [change.path, change.before?.path]))
  const stage = { ...given, authors: given.authors.filter(([path]) => staged.has(path)) }
  const write: ChatWrite = {
    events: [{ type: 'changes_updated', revision: revisionOf(baseline, checkpoint), changed_files: changes.length }],
    statements: (sql) => [
      sql`insert into stages select * from json_populate_record(null::stages, ${JSON.stringify(stage)}::text::json)
        on conflict (chat_id) do update set baseline = excluded.baseline, checkpoint = excluded.checkpoint,
          origin = excluded.origin, copied = excluded.copied, authors = excluded.authors,
          unreadable = excluded.unreadable, conflicts = excluded.conflicts, applied = excluded.applied`,
      sql`update chats set changed_files = ${changes.length}, branch = ${origin.branch}, head = ${origin.commit}
        where id = ${chatId}`,
    ],
  }
  return { stage, write }
}

export function turnStageWrite(taskId: string, before: string, stage: Stage): ChatWrite {
  return {
    statements: (sql) => [
      sql`insert into turn_stages (task_id, before, baseline, checkpoint, origin, applied)
        values (${taskId}, ${before}, ${stage.baseline}, ${stage.checkpoint},
          ${JSON.stringify(stage.origin)}::text::json, ${JSON.stringify(stage.applied)}::text::json)`,
    ],
  }
}
