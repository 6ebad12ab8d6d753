import fs from 'node:fs/promises'
import path from 'node:path'
import type { Readable } from 'node:stream'
import type { Sql } from '@tenuto/db'
import { ifPresent, packObjects, readRules, unpackObjects } from '@tenuto/worktrees'
import type { Sync } from '../../../services/changes/sync.ts'
import { type Hooks, scopeOf } from '../../../store/hooks.ts'
import type { ProjectSettingsReader } from '../../../store/project-settings.ts'
import { loadTask } from '../../../store/task-row.ts'
import type { LiveWorktrees } from '../../../workspace/live-worktrees.ts'
import type { StoredSnapshots } from '../../../workspace/snapshots.ts'
import { ownerOf } from '../../../workspace/stage.ts'
import type { ChatFiles, Stages } from '../../../workspace/stages.ts'
import {
  type Briefing,
  type BriefRequest,
  type FetchRequest,
  type Hold,
  heldChat,
  type PushRequest,
} from '../protocol.ts'

interface Dependencies {
  sql: Sql
  settings: ProjectSettingsReader
  stages: Stages
  live: LiveWorktrees
  snapshots: StoredSnapshots
  sync: Sync
  hooks: Hooks
}

/** What a worker gets from the front, which alone has the checkout and the store, and what it hands back. */
export class Supplies {
  readonly #deps: Dependencies

  constructor(deps: Dependencies) {
    this.#deps = deps
  }

  /** Does the part of a task's preparation that needs the checkout. The worker's task holds the chat's slot. */
  async brief(request: BriefRequest): Promise<Briefing> {
    const { sql, settings } = this.#deps
    const files = await this.#held(request)
    const task = await loadTask(sql, request.task)
    const writes = task.access === 'write'
    const copies = writes ? await this.#stage(files, request.needs_copies) : []
    const snapshot = writes ? null : await this.#snapshot(files, task.snapshot, task.task_group ?? files.chat.id)
    const hooked = await this.#deps.hooks.hooked(scopeOf(task, files.project.id))
    return {
      settings: { ...settings.read(files.project), hooks: [] },
      hooked,
      rules: await readRules(files.store),
      copies,
      snapshot,
    }
  }

  async fetch(request: FetchRequest): Promise<Readable> {
    return packObjects((await this.#held(request)).store, request.wanted, request.known)
  }

  /** Resolves once the commit is on disk and pinned. */
  async push(request: PushRequest, pack: Readable): Promise<void> {
    await unpackObjects((await this.#held(request)).store, pack)
    const { store } = await this.#held(request)
    await store.git.run(['cat-file', '-e', `${request.commit}^{tree}`])
    await store.pin(ownerOf(request.chat), request.name, request.commit)
  }

  async #held(hold: Hold): Promise<ChatFiles> {
    return this.#deps.stages.read((await heldChat(this.#deps.sql, hold)).id)
  }

  async #stage(files: ChatFiles, needsCopies: boolean): Promise<Briefing['copies']> {
    const { live, stages, sync } = this.#deps
    if (files.stage) await sync.followHead(files.chat, files.project)
    if (!needsCopies) return []
    const current = await stages.read(files.chat.id)
    const { stage, copies } = await live.plan(current)
    await stages.save(current, stage)
    return (await Promise.all(copies.map((file) => readCopy(files.project.path, file)))).flat()
  }

  /** A worker cannot read the live checkout, so a question about it gets a snapshot too. */
  async #snapshot({ chat, project }: ChatFiles, given: string | null, group: string): Promise<Briefing['snapshot']> {
    const { snapshots } = this.#deps
    const commit = given ?? (await snapshots.take(project, group, { kind: 'chat', chatId: chat.id })).commit
    return { commit, head: await snapshots.headOf(project.id, group, commit) }
  }
}

async function readCopy(root: string, file: string): Promise<Briefing['copies']> {
  const stat = await ifPresent(fs.stat(path.join(root, file)))
  return stat?.isFile()
    ? [{ path: file, mode: stat.mode, data: await fs.readFile(path.join(root, file), 'base64') }]
    : []
}
