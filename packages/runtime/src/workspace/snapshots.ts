import { TenutoError } from '@tenuto/contracts'
import {
  type Checkout,
  emptyTree,
  listChanges,
  MAX_TEXT_BYTES,
  namePaths,
  type Range,
  type Repo,
  rangeOfCurrentBranch,
  readPatch,
  resolveRange,
  type Store,
  snapshotCheckout,
  snapshotRef,
  snapshotRefs,
} from '@tenuto/worktrees'
import { KeyedQueue } from '../base/keyed-queue.ts'
import type { ProjectRow } from '../store/project-row.ts'
import { download } from './downloads.ts'
import { GROUP_OWNER_PREFIX } from './stage.ts'
import type { ChatFiles } from './stages.ts'
import type { Workspace } from './task-worktrees.ts'
import type { Snapshot, SnapshotSource, StageSource, Workplace } from './worktrees.ts'

/** No prompt holds more. */
export const MAX_PATCH_BYTES = 2 ** 20

type View = Omit<Snapshot, 'changedFiles'>

type Dependencies = Pick<Workspace, 'layout' | 'stages' | 'checkouts'>

/**
 * Fixed views of a project, as commits in the store. A group is a run's or a review's id, and is the `task_group` of its
 * read-only tasks, which share one copy on disk.
 */
export class Snapshots {
  readonly #queue = new KeyedQueue()

  constructor(private readonly deps: Dependencies) {}

  /** Keeps the commits in the store for as long as a run or task of the group exists; a later call for the group replaces them. */
  async take(project: ProjectRow, group: string, source: SnapshotSource | StageSource): Promise<Snapshot> {
    const { stages } = this.deps
    const files = source.kind === 'chat' ? await stages.readFresh(source.chatId) : null
    return stages.locks.share(project.id, group, async () =>
      this.#pin(project, group, await this.#view(project, source, files)),
    )
  }

  /** For a group that did not come to be. */
  drop(projectId: string, group: string): Promise<void> {
    const { layout, stages } = this.deps
    return stages.locks.share(projectId, group, () => layout.store(projectId).unpin(ownerOf(group)))
  }

  async #pin(project: ProjectRow, group: string, view: View): Promise<Snapshot> {
    const store = this.deps.layout.store(project.id)
    const pins = { commit: view.commit, base: view.base, head: view.head ?? view.base }
    const [changes] = await Promise.all([
      listChanges(store, view.base, view.commit),
      ...Object.entries(pins).map(([name, commit]) => store.pin(ownerOf(group), name, commit)),
    ])
    return { ...view, changedFiles: changes.length }
  }

  /** Makes the group's copy if need be. Its git shows the commit that the snapshot rests on as HEAD. */
  async workplace(project: ProjectRow, group: string, commit: string, given?: string): Promise<Omit<Workplace, 'env'>> {
    const { layout } = this.deps
    const copy = layout.copy(project.id, group)
    await this.#queue.run(group, async () => {
      const shown = copy.readiness()
      if (shown === commit) return
      const head = given ?? (await this.headOf(project.id, group, commit))
      const origin = { branch: null, commit: head, staged: null, submodules: [] }
      if (shown === null) await copy.create({ commit, origin })
      else {
        // A warm agent is in this folder, and would not see another that took its name.
        await copy.move(shown, commit, async () => {})
        await copy.showOrigin(origin)
        copy.stamp('built')
      }
      await copy.markReady(commit)
    })
    const protectedPaths = layout.protectedPathsOf(project)
    return { cwd: copy.path, group, groupRoot: copy.path, protectedPaths }
  }

  async headOf(projectId: string, group: string, commit: string): Promise<string> {
    return (await this.deps.layout.store(projectId).pinned(ownerOf(group), 'head')) ?? commit
  }

  async listFiles(projectId: string, commit: string): Promise<string[]> {
    return (await this.deps.layout.store(projectId).entries(commit)).map((entry) => entry.path)
  }

  /** The start of a file, and whether that is all of it. Null unless `path` is a file in the commit. */
  async readText(projectId: string, commit: string, path: string): Promise<{ text: string; isWhole: boolean } | null> {
    const start = await this.deps.layout.store(projectId).readFile(commit, path)
    return start && { text: start.toString(), isWhole: start.length < MAX_TEXT_BYTES }
  }

  /** Null unless `path` is a file in the commit. */
  async download(projectId: string, commit: string, path: string): Promise<AsyncIterable<Buffer> | null> {
    const store = this.deps.layout.store(projectId)
    const file = await store.findFile(commit, path)
    return file && download(store, { ...file, path })
  }

  /** For an agent that has the files too. Past `maxBytes`, the longest of them are cut. */
  patch(projectId: string, from: string, to: string, maxBytes = MAX_PATCH_BYTES): Promise<string> {
    return readPatch(this.deps.layout.store(projectId), from, to, Math.min(maxBytes, MAX_PATCH_BYTES))
  }

  /** Throws `read_only_violated` if the group's copy has changed. */
  async checkUnchanged(projectId: string, group: string): Promise<void> {
    const copy = this.deps.layout.copy(projectId, group)
    const stray = await this.#queue.run(group, async () => ((await copy.exists()) ? copy.differences() : []))
    if (stray.length === 0) return
    await this.release(projectId, group)
    const message = `The read-only copy of the code was changed (${namePaths(stray)}). Check the agent's sandbox.`
    throw new TenutoError('read_only_violated', message)
  }

  /** Removes the group's copy; a later task makes it again. */
  release(projectId: string, group: string): Promise<void> {
    return this.#queue.run(group, () => this.deps.layout.copy(projectId, group).remove())
  }

  async #view(project: ProjectRow, source: SnapshotSource | StageSource, files: ChatFiles | null): Promise<View> {
    const { layout, checkouts } = this.deps
    const store = layout.store(project.id)
    if (source.kind === 'stage') return viewStage(source.stage)
    if (files?.stage) return viewStage(files.stage)
    return checkouts.use(project, async (checkout) => {
      switch (source.kind) {
        case 'checkout':
          return viewCheckout(store, checkout)
        case 'chat':
          return viewStart(store, checkout, files?.chat.base)
        case 'revision':
          return viewRange(store, checkout, (repo) => resolveRange(repo, source.revision))
        case 'current_branch':
          return viewRange(store, checkout, rangeOfCurrentBranch)
      }
    })
  }
}

function ownerOf(group: string): string {
  return GROUP_OWNER_PREFIX + group
}

function viewStage({ baseline, checkpoint, origin }: StageSource['stage']): View {
  return { commit: checkpoint, base: baseline, head: origin.commit, branch: origin.branch }
}

async function viewCheckout(store: Store, checkout: Checkout): Promise<View> {
  const { commit, origin } = await snapshotCheckout(store, checkout)
  const view = { commit, head: origin.commit, branch: origin.branch }
  if (!origin.commit || checkout.repos.length === 0) {
    return { ...view, base: await store.commit(await emptyTree(store), [], 'No files') }
  }
  return {
    ...view,
    base: checkout.isPlain ? origin.commit : (await snapshotRef(store, checkout, origin.commit)).commit,
  }
}

/** The files that a chat with no turn yet would start from. */
async function viewStart(store: Store, checkout: Checkout, ref: string | null | undefined): Promise<View> {
  const { commit, origin } = await (ref ? snapshotRef(store, checkout, ref) : snapshotCheckout(store, checkout))
  return { commit, base: commit, head: origin.commit, branch: origin.branch }
}

async function viewRange(store: Store, checkout: Checkout, rangeIn: (repo: Repo) => Promise<Range>): Promise<View> {
  const ranges = await Promise.all(checkout.repos.map(rangeIn))
  const { commit, origin } = await snapshotRefs(
    store,
    checkout,
    ranges.map((range) => range.tip),
  )
  const base = await snapshotRefs(
    store,
    checkout,
    ranges.map((range) => range.base),
  )
  return { commit, base: base.commit, head: origin.commit, branch: origin.branch }
}
