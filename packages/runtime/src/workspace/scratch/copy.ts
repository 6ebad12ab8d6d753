import { AwakeTimer, type ProjectSettings } from '@tenuto/contracts'
import type { Policy } from '@tenuto/sandbox'
import {
  copyFiles,
  findFilesToCopy,
  gitFoldersKey,
  locateCheckout,
  type Origin,
  type Snapshot,
  type Store,
} from '@tenuto/worktrees'
import type { ProjectRow } from '../../store/project-row.ts'
import { type CommandResult, type Launch, startCommand } from '../commands.ts'
import { setupInputs, setupKey } from '../setup-inputs.ts'
import type { Workspace } from '../task-worktrees.ts'
import type { ScratchTree } from './tree.ts'

export interface ScratchRequest {
  project: ProjectRow
  /** In the project's store. The caller keeps it pinned. */
  commit: string
  /** What the copy's own git shows. By default, the commit itself as a detached HEAD. */
  origin?: Origin
  /** The id of the chat or run whose files these are. The copy is removed with it. */
  user: string
  /** Commands run under the strict sandbox, and not under the guard. The set-up is always under the guard. */
  strict?: boolean
  /** Nobody waits for it, so its commands leave the processors to other work. */
  isBackground?: boolean
  /** Ends the wait, the set-up or the command, which then throws. */
  signal: AbortSignal
}

export interface ScratchCommand {
  timeoutMs: number
  /** Added to the project's variables. */
  env?: Record<string, string>
  /** How much of the end of each stream is kept. */
  keptCharacters?: number
}

/** `output` has both streams, as they came. */
export interface ScratchResult extends CommandResult {
  command: string
  stdout: string
  stderr: string
  timedOut: boolean
}

export type CopyDependencies = Pick<Workspace, 'config' | 'sandbox' | 'settings' | 'layout' | 'stages'>

/** A scratch copy while it is lent. Its commands see what the earlier ones wrote. */
export class ScratchCopy {
  /** The set-up's result, if that failed. It is tried again at the next use. */
  failedSetup: ScratchResult | null = null
  readonly #store: Store

  constructor(
    private readonly deps: CopyDependencies,
    private readonly tree: ScratchTree,
    private readonly request: ScratchRequest,
  ) {
    this.#store = deps.layout.store(request.project.id)
  }

  get path(): string {
    return this.tree.path
  }

  /** Drops all that commands wrote, and sets it to a commit. The set-up runs only if its inputs differ. */
  async moveTo(commit: string, origin = this.request.origin): Promise<void> {
    const { project, user } = this.request
    const settings = this.deps.settings.read(project)
    const snapshot = { commit, origin: origin ?? { branch: null, commit, staged: null, submodules: [] } }
    const [inputs, copies] = await Promise.all([setupInputs(this.#store, commit, settings), this.#copies(settings)])
    const setUpWith = setupKey(settings, inputs, project.path, copies)
    const note = this.tree.note()
    this.failedSetup = null
    if (note?.setUpWith === setUpWith) {
      await this.tree.writeNote({ ...note, user })
      if (await this.#reset(snapshot, note.made)) return
    }
    if (note) await this.tree.writeNote({ user, setUpWith: null, made: [] })
    await this.#reset(snapshot, [])
    await this.tree.writeNote({ user, setUpWith: null, made: [] })
    await copyFiles(project.path, this.path, copies)
    this.failedSetup = await this.#setUp(settings)
    if (this.failedSetup) return
    const made = await this.tree.untracked()
    // A set-up may rewrite a lockfile, and the first use must see the same files as the next.
    if (settings.setup) await this.#reset(snapshot, made)
    await this.tree.writeNote({ user, setUpWith, made })
  }

  /**
   * Makes it anew as a chat's first worktree, which keeps all that the set-up does and knows what that made. It has no
   * note unless the set-up succeeded.
   */
  async makeSpare(snapshot: Snapshot): Promise<void> {
    const { project, user } = this.request
    const { worktree } = this.tree
    const settings = this.deps.settings.read(project)
    const shared = <Result>(work: () => Promise<Result>) => this.deps.stages.locks.share(project.id, user, work)
    const { commit } = snapshot
    const [inputs, copies] = await Promise.all([setupInputs(this.#store, commit, settings), this.#copies(settings)])
    const setUpWith = setupKey(settings, inputs, project.path, copies)
    const gits = gitFoldersKey(this.#store, snapshot.origin)
    await shared(() => worktree.create(snapshot))
    await worktree.extras.copyIn(project.path, copies)
    const startedAt = performance.now()
    if (settings.setup) {
      await worktree.extras.duringSetup(commit, async () => {
        this.failedSetup = await this.#setUp(settings)
        return this.failedSetup ?? { code: 0 }
      })
    }
    if (this.failedSetup) return
    const took_ms = Math.round(performance.now() - startedAt)
    const { paths: changed } = await shared(() => worktree.checkpoint(commit, copies, commit))
    await this.tree.writeNote({ user, setUpWith, made: [], spare: { snapshot, inputs, changed, gits, took_ms } })
  }

  /** A failure or a timeout is in the result. */
  run(command: string, options: ScratchCommand): Promise<ScratchResult> {
    if (!this.request.strict) return this.#run(command, options)
    const readable = [this.#store.folder]
    const policy: Policy = { kind: 'strict', writable: [this.path], readable, network: false, limited: true }
    return this.#run(command, options, policy)
  }

  async #run(command: string, options: ScratchCommand, policy?: Launch['policy']): Promise<ScratchResult> {
    const { sandbox, settings, layout } = this.deps
    const { project, signal } = this.request
    signal.throwIfAborted()
    const env = { ...settings.read(project).env, ...options.env }
    const place = { cwd: this.path, env, protectedPaths: layout.protectedPathsOf(project) }
    const running = startCommand(sandbox, place, command, {
      policy,
      keptCharacters: options.keptCharacters,
      isBackground: this.request.isBackground,
    })
    let timedOut = false
    const end = (): void => void running.end()
    const timer = new AwakeTimer(options.timeoutMs, () => {
      timedOut = true
      end()
    })
    signal.addEventListener('abort', end)
    const exit = await running.exited
    signal.removeEventListener('abort', end)
    timer.clear()
    signal.throwIfAborted()
    const [output, stdout, stderr] = [running.output(), running.output('stdout'), running.output('stderr')]
    return { command, code: timedOut ? null : exit.code, timedOut, output, stdout, stderr }
  }

  async #setUp({ setup }: ProjectSettings): Promise<ScratchResult | null> {
    if (!setup) return null
    const result = await this.#run(setup, { timeoutMs: this.deps.config.worktrees.setup_timeout })
    return result.code === 0 ? null : result
  }

  #reset(snapshot: Snapshot, kept: Parameters<ScratchTree['reset']>[1]): Promise<boolean> {
    const { project, user } = this.request
    return this.deps.stages.locks.share(project.id, user, () => this.tree.reset(snapshot, kept))
  }

  async #copies({ copy = [] }: ProjectSettings): Promise<string[]> {
    const checkout = locateCheckout(this.request.project)
    return checkout ? findFilesToCopy(this.#store, checkout, copy) : []
  }
}
