import fs from 'node:fs/promises'
import type { Sql } from '@tenuto/db'
import { ifPresent } from '@tenuto/worktrees'
import { rootsOfChat } from '../../../workspace/pruner.ts'
import { withoutRows } from '../../../workspace/set-aside.ts'
import { chatsIn, ownerOf } from '../../../workspace/stage.ts'
import { type MirrorLayout, SHARED, UNSENT } from './mirror.ts'

/**
 * Leaves in a worker's store the user's history, what the chats `held` need, and unsent work of chats that exist. So
 * nothing of a chat outlasts its hold here, and one that is deleted later need not be looked for. Nothing may write
 * to the store meanwhile.
 */
export async function pruneMirror(sql: Sql, layout: MirrorLayout, projectId: string, held: string[]): Promise<void> {
  const store = layout.store(projectId)
  if (!(await ifPresent(fs.stat(store.folder)))) return
  const needed: string[][] = []
  for (const id of await chatsIn(store)) {
    const worktree = layout.worktree({ id, project_id: projectId, worktree_path: null })
    if (held.includes(id)) needed.push(await rootsOfChat(store, worktree, id))
    else await store.unpin(ownerOf(id))
  }
  for (const group of (await ifPresent(fs.readdir(layout.copiesRoot(projectId)))) ?? []) {
    needed.push(await layout.copy(projectId, group).borrowed(null))
  }
  const refs = await store.refs()
  const roots = new Set([...needed.flat(), ...refs.flatMap((ref) => (ref.owner === SHARED ? [] : ref.id))])
  for (const { owner, name, id, isOwn } of refs) {
    if (owner === SHARED && isOwn && !roots.has(id)) await store.unpin(SHARED, name)
  }
  const unsent = refs.flatMap((ref) => (ref.owner === UNSENT ? ref.name : []))
  const deleted = await withoutRows(sql, unsent)
  if (deleted.length === 0) return store.prune([...roots], null)
  for (const chatId of deleted) await store.unpin(UNSENT, chatId)
  await pruneMirror(sql, layout, projectId, held)
}
