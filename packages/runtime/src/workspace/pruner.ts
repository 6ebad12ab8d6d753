import fs from 'node:fs/promises'
import { HOUR_MS } from '@tenuto/contracts'
import { ifPresent, locateCheckout, type Store, type Worktree } from '@tenuto/worktrees'
import type { ChatRow } from '../store/chat-row.ts'
import { loadProject } from '../store/project-row.ts'
import { chatsIn, GROUP_OWNER_PREFIX, ownerOf, STORE_NOTES } from './stage.ts'
import type { Workspace } from './task-worktrees.ts'

const PRUNE_EVERY_MS = 24 * HOUR_MS
const OBJECT_ID = '[0-9a-f]{40}(?:[0-9a-f]{24})?'

type Dependencies = Pick<Workspace, 'sql' | 'layout' | 'stages' | 'scratch'>

/** Takes out of a project's store what no chat, undo, run or set-aside work needs. */
export class Pruner {
  constructor(private readonly deps: Dependencies) {}

  /** Once a day, and after a prune that was due did not end. */
  async pruneIfDue(projectId: string): Promise<void> {
    const store = this.deps.layout.store(projectId)
    if (Date.now() - Number(store.readNote(STORE_NOTES, 'pruned')) < PRUNE_EVERY_MS) return
    if (await ifPresent(fs.stat(store.folder)))
      await this.deps.stages.locks.alone(projectId, () => this.#prune(projectId))
  }

  /** Removes these chats' folders, refs and objects, whether or not their rows have gone yet. */
  async forget(projectId: string, chatIds: string[]): Promise<void> {
    const { layout, stages, scratch } = this.deps
    const store = layout.store(projectId)
    for (const id of chatIds) await this.#removeFolders(projectId, id)
    await scratch.forget(projectId, chatIds)
    const owners = chatIds.flatMap((id) => [ownerOf(id), GROUP_OWNER_PREFIX + id])
    const pinned = await store.owners()
    const forget = async (): Promise<void> => {
      await store.writeNote(STORE_NOTES, 'pruned', null)
      for (const id of chatIds) await this.#forgetSnapshotsOf(projectId, store, id)
      for (const owner of owners) await store.unpin(owner)
      await this.#prune(projectId, chatIds)
    }
    if (owners.some((owner) => pinned.includes(owner))) await stages.locks.alone(projectId, forget)
    else for (const owner of owners) await store.unpin(owner)
  }

  async #removeFolders(projectId: string, id: string): Promise<void> {
    const { layout } = this.deps
    await layout.worktree({ id, project_id: projectId, worktree_path: null }).remove()
    await layout.copy(projectId, id).remove()
  }

  /** Those that were taken of the chat's own commits, as for a review, and that no run or task is left to read. */
  async #forgetSnapshotsOf(projectId: string, store: Store, chatId: string): Promise<void> {
    const { sql, layout } = this.deps
    const checkpoint = await store.pinned(ownerOf(chatId), 'checkpoint')
    if (!checkpoint || (await store.sizes([checkpoint]))[0] === null) return
    for (const { owner, name, isOwn } of await store.refs(checkpoint)) {
      if (!owner.startsWith(GROUP_OWNER_PREFIX) || name !== 'commit' || !isOwn) continue
      const group = owner.slice(GROUP_OWNER_PREFIX.length)
      const users = await sql`
        select from flow_runs where id = ${group} union all select from tasks where task_group = ${group} limit 1`
      if (users.length > 0) continue
      await layout.copy(projectId, group).remove()
      await store.unpin(owner)
    }
  }

  async #prune(projectId: string, leaving: string[] = []): Promise<void> {
    const { sql, layout } = this.deps
    const store = layout.store(projectId)
    const roots = [await this.#namedByRows(projectId, leaving)]
    const chats = await sql<
      ChatRow[]
    >`select * from chats where project_id = ${projectId} and worktree_path is not null`
    const paths = new Map(chats.map((chat) => [chat.id, chat.worktree_path]))
    for (const id of await chatsIn(store)) {
      const worktree = layout.worktree({ id, project_id: projectId, worktree_path: paths.get(id) ?? null })
      roots.push(await rootsOfChat(store, worktree, id))
    }
    for (const group of (await ifPresent(fs.readdir(layout.copiesRoot(projectId)))) ?? []) {
      roots.push(await layout.copy(projectId, group).borrowed(null))
    }
    await store.prune([...new Set(roots.flat())], locateCheckout(await loadProject(sql, projectId)))
    await store.writeNote(STORE_NOTES, 'pruned', String(Date.now()))
  }

  /** Whatever in these rows looks like the id of an object, so that a new column cannot be forgotten. */
  async #namedByRows(projectId: string, leaving: string[]): Promise<string[]> {
    const rows = await this.deps.sql<{ id: string }[]>`
      with staying as (select id from chats where project_id = ${projectId} and id <> all(${leaving}::text[])),
      their_tasks as (select id, snapshot from tasks where chat_id in (select id from staying)),
      texts (text) as (
        select stages::text from stages where chat_id in (select id from staying)
        union all select turn_stages::text from turn_stages where task_id in (select id from their_tasks)
        union all select applies::text from applies where chat_id in (select id from staying)
        union all select discards::text from discards where chat_id in (select id from staying)
        union all select comments::text from comments where chat_id in (select id from staying)
        union all select snapshot from their_tasks
        union all select snapshot || ' ' || details::text from flow_runs where project_id = ${projectId}
      )
      select distinct found[1] as id from texts, regexp_matches(text, ${OBJECT_ID}, 'g') as found`
    return rows.map(({ id }) => id)
  }
}

/** What a chat needs beside its refs: what its own git shows, and what its worktree borrows if it has one. */
export async function rootsOfChat(store: Store, worktree: Worktree, chatId: string): Promise<string[]> {
  const shown = store.readNote(ownerOf(chatId), 'stage')?.match(new RegExp(OBJECT_ID, 'g')) ?? []
  if (!(await worktree.exists())) return shown
  return [...shown, ...(await worktree.borrowed(await store.pinned(ownerOf(chatId), 'checkpoint')))]
}
