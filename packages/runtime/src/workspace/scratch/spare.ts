import type { ProjectSettings } from '@tenuto/contracts'
import {
  changedPaths,
  type Fingerprinted,
  gitFoldersKey,
  type Snapshot,
  type Store,
  type Worktree,
} from '@tenuto/worktrees'
import type { ProjectRow } from '../../store/project-row.ts'
import { setupInputs, setupKey } from '../setup-inputs.ts'
import { type CopyDependencies, ScratchCopy, type ScratchRequest } from './copy.ts'
import { ScratchTree, type SpareNote } from './tree.ts'

/** The name under which a spare's commit is pinned, before the id of the chat that it is or will be for. */
const SPARE_OWNER_PREFIX = 'spare-'

/** What a chat wants its worktree to hold. */
interface Wanted {
  start: Fingerprinted
  copies: string[]
  settings: ProjectSettings
}

/**
 * A worktree that is made and set up before its chat's first turn, at that chat's own path, so that what the set-up
 * wrote of the path stays true. The chat has no stage until it takes the spare over.
 */
export class Spare {
  readonly #tree: ScratchTree
  readonly #owner: string

  constructor(
    private readonly store: Store,
    readonly worktree: Worktree,
    private readonly id: string,
  ) {
    this.#tree = new ScratchTree(store, worktree.path)
    this.#owner = SPARE_OWNER_PREFIX + id
  }

  /** Null unless it is whole and set up. */
  note(): SpareNote | null {
    return this.#tree.note()?.spare ?? null
  }

  /** Whether its set-up is the one that these would have. */
  isSetUpFor(project: ProjectRow, settings: ProjectSettings, inputs: string, copies: string[]): boolean {
    return this.#tree.note()?.setUpWith === setupKey(settings, inputs, project.path, copies)
  }

  /** Keeps what it is made of from a prune. The caller shares the store. */
  async pin({ commit, origin }: Snapshot): Promise<void> {
    await this.store.pin(this.#owner, 'commit', commit)
    if (origin.staged) await this.store.pin(this.#owner, 'staged', origin.staged)
  }

  /** Null if the set-up failed. */
  async make(
    deps: CopyDependencies,
    snapshot: Snapshot,
    request: Omit<ScratchRequest, 'commit' | 'user'>,
  ): Promise<SpareNote | null> {
    await new ScratchCopy(deps, this.#tree, { ...request, commit: snapshot.commit, user: this.id }).makeSpare(snapshot)
    return this.note()
  }

  /**
   * Makes it a worktree of `start`, writing only the files that differ, and gives their paths. Null if it is no spare, or
   * its set-up or its git folders do not hold for those files. The caller shares the store.
   */
  async takeOver(
    project: ProjectRow,
    { start, copies, settings }: Wanted,
  ): Promise<(SpareNote & { moved: string[] }) | null> {
    const { store, worktree } = this
    const note = this.note()
    if (!note || note.gits !== gitFoldersKey(store, start.origin)) return null
    const from = note.snapshot.commit
    const isSame = from === start.commit || (start.tree !== undefined && start.tree === note.snapshot.tree)
    const moved = isSame ? [] : await changedPaths(store, from, start.commit)
    const inputs = moved.length === 0 ? note.inputs : await setupInputs(store, start.commit, settings)
    const undoesSetup = note.changed.some((file) => moved.includes(file))
    if (undoesSetup || !this.isSetUpFor(project, settings, inputs, copies)) return null
    // From here a crash leaves a folder that is no spare, and is made anew.
    await worktree.markReady(null)
    if (moved.length > 0) await worktree.move(from, start.commit, async () => {})
    if (!start.fingerprint || start.fingerprint !== note.snapshot.fingerprint)
      await worktree.showOrigin(start.origin, { isUnused: true })
    return { ...note, moved }
  }

  /** The same, for one that stays a spare. */
  async update(project: ProjectRow, wanted: Wanted): Promise<string[] | null> {
    const before = this.#tree.note()
    const taken = await this.takeOver(project, wanted)
    if (!before?.spare || !taken) return null
    await this.#tree.writeNote({ ...before, spare: { ...before.spare, snapshot: wanted.start } })
    return taken.moved
  }

  unpin(): Promise<void> {
    return this.store.unpin(this.#owner)
  }
}

export async function sparesIn(store: Store): Promise<string[]> {
  const owners = (await store.owners()).filter((owner) => owner.startsWith(SPARE_OWNER_PREFIX))
  return owners.map((owner) => owner.slice(SPARE_OWNER_PREFIX.length))
}

/** Whether an agent may have read one of these as it started: instructions, or the rules and skills in a hidden folder. */
export function outdatesAgent(files: string[]): boolean {
  return files.some((file) => /(^|\/)((AGENTS|CLAUDE|GEMINI|QWEN)[^/]*\.md$|\.[a-z]+\/)/.test(file))
}
