import fs from 'node:fs/promises'
import path from 'node:path'
import type { Readable } from 'node:stream'
import { findAgent, TenutoError, tokenVariables } from '@tenuto/contracts'
import { copyFiles, packObjects, readRules, unpackObjects } from '@tenuto/worktrees'
import type { Sync } from '../../../services/changes/sync.ts'
import { type Hooks, scopeOf } from '../../../store/hooks.ts'
import { loadTask } from '../../../store/task-row.ts'
import { EXTRAS, ownerOf } from '../../../workspace/stage.ts'
import type { ChatFiles } from '../../../workspace/stages.ts'
import type { Workspace } from '../../../workspace/task-worktrees.ts'
import { type PackedBundle, packBundle } from '../bundle-transfer.ts'
import {
  type Briefing,
  type BriefRequest,
  type BundleRequest,
  type FetchRequest,
  type Hold,
  type HookRequest,
  heldChat,
  type PushRequest,
  SESSION_ENDS,
} from '../protocol.ts'

/** They go to a worker in one answer. */
export const MAX_COPIED_BYTES = 50 * 2 ** 20

interface Dependencies extends Pick<Workspace, 'config' | 'sql' | 'settings' | 'stages' | 'live' | 'snapshots'> {
  home: string
  hooks: Hooks
  sync: Sync
}

/** What a worker gets from the front, which alone has the checkout and the store, and what it hands back. */
export class WorkerFiles {
  constructor(private readonly deps: Dependencies) {}

  /** Does the part of a task's preparation that needs the checkout. The worker's task holds the chat's slot. */
  async brief(request: BriefRequest): Promise<Briefing> {
    const { home, config, sql, settings } = this.deps
    const files = await this.#held(request)
    const task = request.task === null ? null : await loadTask(sql, request.task)
    const writes = !task || task.access === 'write'
    const copies = writes ? await this.#stage(files, request) : []
    const snapshot = writes ? null : await this.#snapshot(files, task.snapshot, task.task_group ?? files.chat.id)
    return {
      settings: { ...settings.read(files.project), hooks: [] },
      profile: task ? findAgent(settings.agentProfiles(home, files.project), task.agent) : undefined,
      bundles: task ? settings.bundles({ agent: task.agent, projectId: files.project.id }) : [],
      hooked: task ? await this.deps.hooks.hooked(scopeOf(task, files.project.id)) : [],
      slides: settings.slides(),
      withheld: tokenVariables(config),
      rules: await readRules(files.store),
      copies,
      extras: writes && request.needs_copies ? await extrasOf(files) : undefined,
      snapshot,
    }
  }

  /** Null for one that has gone out of force since the briefing. */
  async bundle({ task, folder, ...hold }: BundleRequest): Promise<PackedBundle | null> {
    const { sql, settings } = this.deps
    const { project_id } = await heldChat(sql, hold)
    const bundles = settings.bundles({ agent: (await loadTask(sql, task)).agent, projectId: project_id })
    return bundles.some((each) => each.folder === folder) ? packBundle(folder) : null
  }

  async fetch(request: FetchRequest): Promise<Readable> {
    return packObjects((await this.#held(request)).store, request.wanted, request.known)
  }

  /** Resolves once the commit is on disk and pinned. */
  async push(request: PushRequest, pack: Readable): Promise<void> {
    const { chat, store } = await this.#held(request)
    await this.deps.stages.share(chat, async () => {
      await unpackObjects(store, pack)
      await this.#held(request)
      await store.git.run(['cat-file', '-e', `${request.commit}^{tree}`])
      await store.pin(ownerOf(request.chat), request.name, request.commit)
    })
  }

  async fireHook(request: HookRequest, signal: AbortSignal): Promise<object> {
    if (!SESSION_ENDS.includes(request.event)) await heldChat(this.deps.sql, request)
    return this.deps.hooks.fire(request.event, request.payload, signal)
  }

  async #held(hold: Hold): Promise<ChatFiles> {
    return this.deps.stages.read((await heldChat(this.deps.sql, hold)).id)
  }

  async #stage(files: ChatFiles, { task, needs_copies }: BriefRequest): Promise<Briefing['copies']> {
    const { live, stages, sync } = this.deps
    const { chat, project, store } = files
    if (task && files.stage) await stages.tryToFollow(chat, () => sync.followHead(chat, project))
    if (!needs_copies) return []
    const copies = await stages.share(chat, async () => {
      const current = await stages.read(chat.id)
      const plan = await live.plan(current)
      await stages.save(current, plan.stage)
      return plan.copies
    })
    return store.withScratch(async (scratch) => {
      const read: Briefing['copies'] = []
      let total = 0
      for (const file of await copyFiles(project.path, scratch, copies)) {
        total += (await fs.lstat(path.join(scratch, file))).size
        if (total > MAX_COPIED_BYTES) {
          const remedy = 'Copy fewer, and have the set-up command make or fetch the large ones.'
          throw new TenutoError('too_large', `With ${file}, the ignored files for a worker pass 50 MiB. ${remedy}`)
        }
        read.push(await readCopy(scratch, file))
      }
      return read
    })
  }

  /** A worker cannot read the live checkout, so a question about it gets a snapshot too. */
  async #snapshot({ chat, project }: ChatFiles, given: string | null, group: string): Promise<Briefing['snapshot']> {
    const { snapshots } = this.deps
    const commit = given ?? (await snapshots.take(project, group, { kind: 'chat', chatId: chat.id })).commit
    return { commit, head: await snapshots.headOf(project.id, group, commit) }
  }
}

async function readCopy(root: string, name: string): Promise<Briefing['copies'][number]> {
  const file = path.join(root, name)
  const stat = await fs.lstat(file)
  const data = await (stat.isSymbolicLink() ? fs.readlink(file, 'base64') : fs.readFile(file, 'base64'))
  return { path: name, mode: stat.mode, data }
}

async function extrasOf({ chat, store }: ChatFiles): Promise<Briefing['extras']> {
  const commit = await store.pinned(ownerOf(chat.id), EXTRAS)
  return commit ? { commit, needs: await store.neededBy(commit) } : undefined
}
