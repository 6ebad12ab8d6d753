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
export const GROUP_OWNER_PREFIX = 'group-'
/** The owner of the notes that are about a store as a whole. */
export const STORE_NOTES = 'store'
/** The pin of what a chat's last worktree held beside its checkpoint. */
export const EXTRAS = 'extras'
/** Stands among a file's agents when the set-up command changed it. */
export const SETUP = 'setup'
/** An id of Tenuto's. A folder or ref with any other name is left alone. */
export const OWN_NAME = /^[0-9a-f]{20}$/

/** The name under which a chat's commits are pinned in the store. */
export function ownerOf(chatId: string): string {
  return CHAT_OWNER_PREFIX + chatId
}

/** The ids of the chats that have refs in a store. */
export async function chatsIn(store: Store): Promise<string[]> {
  const owners = (await store.owners()).filter((owner) => owner.startsWith(CHAT_OWNER_PREFIX))
  return owners.map((owner) => owner.slice(CHAT_OWNER_PREFIX.length)).filter((id) => OWN_NAME.test(id))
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

/** The staged paths that the set-up command has changed, and nobody else. */
export function setupOutput({ authors }: Stage): Set<string> {
  return new Set(authors.flatMap(([path, agents]) => (agents.length === 1 && agents[0] === SETUP ? path : [])))
}

/** Those of `others` that hold the same files as `commit`. A restore or a rewind makes a new commit of old files. */
export async function withSameFiles(store: Store, commit: string, others: string[]): Promise<string[]> {
  if (others.every((other) => other === commit)) return others
  const [own, ...trees] = await store.readObjects([commit, ...others].map((each) => `${each}^{tree}`))
  return others.filter((_, at) => own && trees[at]?.equals(own))
}

/** Each new commit has the last as a parent, so these two refs keep the chat's whole past. */
export async function pinStage(store: Store, stage: Stage): Promise<void> {
  const pins = (['baseline', 'checkpoint'] as const).map((name) => store.pin(ownerOf(stage.chat_id), name, stage[name]))
  await Promise.all([...pins, noteStage(store, stage)])
}

/** Keeps beside the refs the rest of what it takes to make a chat of them without the database. */
export function noteStage(store: Store, { chat_id, origin, copied, conflicts }: Stage): Promise<void> {
  return store.writeNote(ownerOf(chat_id), 'stage', JSON.stringify({ origin, copied, conflicts }))
}

/**
 * Pins a stage's commits and gives the write that stores it, less the authors of what is no longer staged. `checked` is
 * the checkpoint that the chat's checks ran on.
 */
export async function stageWrite(
  store: Store,
  given: Stage,
  checked?: string,
): Promise<{ stage: Stage; write: ChatWrite }> {
  const { chat_id: chatId, baseline, checkpoint, origin } = given
  const [changes, [alike = checkpoint]] = await Promise.all([
    listChanges(store, baseline, checkpoint),
    withSameFiles(store, checkpoint, checked ? [checked] : []),
    pinStage(store, given),
  ])
  const staged = new Set(changes.flatMap((change) => [change.path, change.before?.path]))
  const stage = { ...given, authors: given.authors.filter(([path]) => staged.has(path)) }
  const write: ChatWrite = {
    events: [{ type: 'changes_updated', revision: revisionOf(baseline, checkpoint), changed_files: changes.length }],
    statements: (sql) => [
      sql`insert into stages select * from json_populate_record(null::stages, ${JSON.stringify(stage)}::text::json)
        on conflict (chat_id) do update set baseline = excluded.baseline, checkpoint = excluded.checkpoint,
          origin = excluded.origin, copied = excluded.copied, authors = excluded.authors,
          unreadable = excluded.unreadable, conflicts = excluded.conflicts, applied = excluded.applied`,
      sql`update chats set changed_files = ${changes.length}, branch = ${origin.branch}, head = ${origin.commit},
          checks = checks || jsonb_build_object('is_current', checks->>'checkpoint' in (${checkpoint}, ${alike}))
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

/** Records that what `stage` has and the commit `after` lacks was dropped. */
export function discardWrite(id: string, stage: Stage, after: string, paths: string[]): ChatWrite {
  const dropped = new Set(paths)
  const authors = stage.authors.filter(([path]) => dropped.has(path))
  return {
    statements: (sql) => [
      sql`insert into discards (id, chat_id, paths, authors, before, after)
        values (${id}, ${stage.chat_id}, ${JSON.stringify(paths)}::text::json,
          ${JSON.stringify(authors)}::text::json, ${stage.checkpoint}, ${after})`,
    ],
  }
}
