import fs from 'node:fs/promises'
import { HOUR_MS, hasCode, type ProjectSettings } from '@tenuto/contracts'
import { findFilesToCopy, folderBytes, locateCheckout, snapshotWithFingerprint } from '@tenuto/worktrees'
import { LRUCache } from 'lru-cache'
import { newId } from '../../base/ids.ts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import { knownSetup, noteSetup, setupInputs } from '../setup-inputs.ts'
import { ownerOf } from '../stage.ts'
import type { Workspace } from '../task-worktrees.ts'
import { type Spare, sparesIn } from './spare.ts'

const MB = 2 ** 20
/** With no setting, a project has a spare if its set-up takes this long and it has had a new chat within a week. */
const SLOW_SETUP_MS = 5000
const IN_USE_MS = 7 * 24 * HOUR_MS
/** How long a chat keeps a spare that it has not begun to use. */
const HELD_MS = HOUR_MS
/** A spare is kept only while the disk has this much left, and as much again as the spare takes. */
const LEAST_FREE_BYTES = 500 * MB

interface Kept {
  project: ProjectRow
  /** `taken`: a chat has its id, and has had no turn. */
  state: 'making' | 'ready' | 'taken' | 'leaving'
  bytes: number
  takenAt: number
  isBehind?: boolean
}

/**
 * The spare worktrees of all projects. Each is made under an id, which the project's next chat takes as its own, and
 * with it the path.
 */
export class Spares {
  readonly #kept = new Map<string, Kept>()
  /** By project: the set-up that failed or whose spare had no room. It is not tried again for a while. */
  readonly #refused = new LRUCache<string, string>({ max: 1000, ttl: 6 * HOUR_MS })
  readonly #making = new Map<string, AbortController>()
  readonly #queue = new KeyedQueue()

  constructor(private readonly deps: Workspace) {}

  /** At start: takes up what the last daemon left. What a crash or a restore left of one goes at the next `tend`. */
  async recover(project: ProjectRow): Promise<void> {
    const { sql, layout } = this.deps
    const store = layout.store(project.id)
    for (const id of await sparesIn(store)) {
      const [spare, chats] = [this.#spare(project.id, id), await sql`select from chats where id = ${id}`]
      if (await store.pinned(ownerOf(id), 'checkpoint')) await spare.unpin()
      else
        this.#kept.set(id, {
          project,
          bytes: 0,
          takenAt: Date.now(),
          state: stateOf(spare, chats.length > 0),
        })
    }
  }

  /** The id for a new chat, if a spare is ready. */
  take(projectId: string): string | undefined {
    const [id, kept] = this.#of(projectId, 'ready')[0] ?? []
    if (kept) Object.assign(kept, { state: 'taken', takenAt: Date.now() })
    return id
  }

  has(id: string): boolean {
    return this.#kept.has(id)
  }

  hasAny(projectId: string): boolean {
    return this.#of(projectId).length > 0
  }

  /** What those take that no chat has. */
  bytesOf(projectId: string): number {
    return this.#of(projectId, 'ready').reduce((sum, [, { bytes }]) => sum + bytes, 0)
  }

  wanted(project: ProjectRow): number {
    const { spare_worktrees, setup } = this.deps.settings.read(project)
    if (spare_worktrees !== undefined || !setup) return spare_worktrees ?? 0
    const known = knownSetup(this.deps.layout.store(project.id))
    return Number(known !== null && known.took_ms >= SLOW_SETUP_MS && Date.now() - known.used_at < IN_USE_MS)
  }

  /** Removes the spares that are of no more use, and makes one if one is lacking. Gives whether it did. */
  tend(project: ProjectRow, signal: AbortSignal): Promise<boolean> {
    return this.#queue.run(project.id, async () => {
      const wanted = locateCheckout(project) ? this.wanted(project) : 0
      await this.#releaseTaken(project, wanted)
      await this.#removeUnfit(project, wanted)
      if (this.#of(project.id, 'ready').length >= wanted || !this.#hasPlace()) {
        await this.#watchForNext(project)
        return false
      }
      const stop = new AbortController()
      this.#making.set(project.id, stop)
      return this.#make(project, AbortSignal.any([signal, stop.signal])).finally(() => this.#making.delete(project.id))
    })
  }

  /** For a project whose row has gone. */
  forget(projectId: string): Promise<void> {
    this.#making.get(projectId)?.abort()
    return this.#queue.run(projectId, async () => {
      for (const [id, { project }] of this.#of(projectId)) await this.#remove(project, id)
    })
  }

  /** A spare that was found out of date stays so, and is not compared again. */
  async #watchForNext(project: ProjectRow): Promise<void> {
    const [id, kept] = this.#of(project.id, 'ready')[0] ?? []
    const snapshot = id && !kept?.isBehind && this.#spare(project.id, id).note()?.snapshot
    if (kept && snapshot) kept.isBehind = !(await this.deps.checkouts.watch(project, snapshot))
  }

  #hasPlace(): boolean {
    return (
      [...this.#kept.values()].filter(({ state }) => state !== 'taken').length < this.deps.config.worktrees.max_spares
    )
  }

  /** A chat that has begun or was warmed counts among the live worktrees. Of the blank ones, the latest keep theirs. */
  async #releaseTaken(project: ProjectRow, most: number): Promise<void> {
    const { sql, host } = this.deps
    const isBlank = async (id: string): Promise<boolean> =>
      (await sql`select from chats where id = ${id} and worktree_path is not null`).length === 0
    const latestFirst = this.#of(project.id, 'taken').sort(([, a], [, b]) => b.takenAt - a.takenAt)
    let held = 0
    for (const [id, { takenAt }] of latestFirst) {
      const isHeld = (await isBlank(id)) && (await this.#spare(project.id, id).worktree.exists())
      if (isHeld && Date.now() - takenAt < HELD_MS && ++held <= most) continue
      const remove = async (): Promise<unknown> => (await isBlank(id)) && this.#remove(project, id)
      try {
        if (isHeld) await host.exclusive(id, remove)
        this.#kept.delete(id)
      } catch (error) {
        // The reaper removes a folder that has no chat.
        if (hasCode(error, 'not_found')) this.#kept.delete(id)
        else if (!hasCode(error, 'turn_running')) throw error
      }
    }
  }

  async #removeUnfit(project: ProjectRow, wanted: number): Promise<void> {
    const { config, layout, settings } = this.deps
    const store = layout.store(project.id)
    const current = settings.read(project)
    for (const [at, [id, kept]] of this.#of(project.id, 'ready').entries()) {
      const spare = this.#spare(project.id, id)
      const checkout = locateCheckout(project)
      const copies = checkout ? await findFilesToCopy(store, checkout, current.copy ?? []) : []
      const inputs = (current.setup && knownSetup(store)?.inputs) || spare.note()?.inputs || ''
      kept.bytes ||= await folderBytes(spare.worktree.path)
      const fits =
        at < Math.min(wanted, config.worktrees.max_spares) && spare.isSetUpFor(project, current, inputs, copies)
      if (!(fits && (await this.#hasRoom(spare, kept))) && kept.state === 'ready') kept.state = 'leaving'
    }
    for (const [id] of this.#of(project.id, 'leaving')) await this.#remove(project, id)
  }

  async #make(project: ProjectRow, signal: AbortSignal): Promise<boolean> {
    const { layout, checkouts, stages, settings, logger } = this.deps
    const [id, store, current] = [newId(), layout.store(project.id), settings.read(project)]
    const spare = this.#spare(project.id, id)
    const kept: Kept = { project, state: 'making', bytes: 0, takenAt: 0 }
    this.#kept.set(id, kept)
    try {
      const snapshot = await stages.locks.share(project.id, id, async () => {
        const taken = await checkouts.use(project, (checkout) => snapshotWithFingerprint(store, checkout))
        await spare.pin(taken)
        return taken
      })
      const inputs = await setupInputs(store, snapshot.commit, current)
      const attempt = this.#attemptOf(current, inputs)
      // A branch that was only checked out may have install scripts that the user never meant to run.
      const isUnseen = Boolean(current.setup) && (knownSetup(store)?.inputs ?? inputs) !== inputs
      if (isUnseen || this.#refused.get(project.id) === attempt) return false
      const note = await spare.make(this.deps, snapshot, { project, signal, isBackground: true })
      kept.bytes = await folderBytes(spare.worktree.path)
      if (note && (await this.#hasRoom(spare, kept))) {
        if (current.setup && !knownSetup(store)) await noteSetup(store, note)
        kept.state = 'ready'
        return true
      }
      this.#refused.set(project.id, attempt)
      logger.warn(
        { project: project.path },
        `no spare worktree is kept, since ${note ? 'it has no room' : 'its set-up failed'}`,
      )
      return false
    } finally {
      if (kept.state === 'making') await this.#remove(project, id)
    }
  }

  #attemptOf({ setup, env, copy }: ProjectSettings, inputs: string): string {
    return JSON.stringify([setup, env, copy, inputs, this.deps.config.worktrees.max_spare_mb])
  }

  async #hasRoom({ worktree }: Spare, { bytes }: Kept): Promise<boolean> {
    const total = [...this.#kept.values()].reduce((sum, kept) => sum + (kept.state === 'leaving' ? 0 : kept.bytes), 0)
    const { bavail, bsize } = await fs.statfs(worktree.path)
    return total <= this.deps.config.worktrees.max_spare_mb * MB && bavail * bsize >= LEAST_FREE_BYTES + bytes
  }

  async #remove(project: ProjectRow, id: string): Promise<void> {
    const spare = this.#spare(project.id, id)
    if (await spare.worktree.exists()) await this.deps.live.cleanUps.run(project, spare.worktree.path)
    await spare.worktree.remove()
    await spare.unpin()
    this.#kept.delete(id)
  }

  #spare(projectId: string, id: string): Spare {
    return this.deps.layout.spare({ id, project_id: projectId, worktree_path: null })
  }

  #of(projectId: string, state?: Kept['state']): [string, Kept][] {
    return [...this.#kept].filter(([, kept]) => kept.project.id === projectId && (!state || kept.state === state))
  }
}

function stateOf(spare: Spare, hasChat: boolean): Kept['state'] {
  return hasChat ? 'taken' : spare.note() ? 'ready' : 'leaving'
}
