import fs from 'node:fs/promises'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { type CheckResult, TenutoError } from '@tenuto/contracts'
import { ifPresent } from '@tenuto/worktrees'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { type CopyDependencies, ScratchCopy, type ScratchRequest, type ScratchResult } from './copy.ts'
import { Slots } from './slots.ts'
import { ScratchTree } from './tree.ts'

export const KEPT_CHECK_CHARACTERS = 8000

export interface CheckRequest extends ScratchRequest {
  /** By default, the project's checks. */
  commands?: string[]
  /** Called with the results so far, before each command starts. */
  onProgress?(results: CheckResult[]): Promise<unknown>
}

/**
 * Throw-away trees at a commit of a project's store, for checks, proofs, landings and flows' commands. They are at the
 * front, which has every host's commits, and hold no chat's slot. A folder is used again, at the same path, so that
 * what the set-up made stays good. Strict commands have folders of their own, since the guard must not run what they wrote.
 */
export class ScratchCopies {
  readonly #slots = new Slots(() => this.deps.config.worktrees.max_scratch)
  /** The user of each folder that is lent. */
  readonly #lent = new Map<string, string>()
  /** The user of each call that waits or works. */
  readonly #uses = new Map<AbortController, string>()
  readonly #queue = new KeyedQueue()

  constructor(private readonly deps: CopyDependencies) {}

  /** Why no strict command can run here, and what to do about it; or null. */
  get whyNoSandbox(): string | null {
    const { sandbox } = this.deps
    return sandbox.usesContainers ? sandbox.containers.problem : sandbox.reason
  }

  get isIdle(): boolean {
    return this.#slots.isIdle
  }

  /** Waits for a free copy, sets it to the commit, and lends it to `work`, which must not wait for another. */
  async use<Result>(given: ScratchRequest, work: (copy: ScratchCopy) => Promise<Result>): Promise<Result> {
    const forgotten = new AbortController()
    const request = { ...given, signal: AbortSignal.any([given.signal, forgotten.signal]) }
    this.#uses.set(forgotten, request.user)
    try {
      return await this.#slots.hold(request.signal, () => this.#lend(request, work))
    } finally {
      this.#uses.delete(forgotten)
    }
  }

  /** Runs every check, also after one has failed. A set-up that fails is the only result. With no checks, does nothing. */
  async check(request: CheckRequest): Promise<CheckResult[]> {
    const { config, settings } = this.deps
    const commands = request.commands ?? settings.read(request.project).checks ?? []
    if (commands.length === 0) return []
    return this.use(request, async (copy) => {
      if (copy.failedSetup) return [toCheckResult(copy, copy.failedSetup, config.worktrees.setup_timeout)]
      const results: CheckResult[] = []
      for (const command of commands) {
        await request.onProgress?.(results)
        const options = { timeoutMs: config.reviews.check_timeout, keptCharacters: KEPT_CHECK_CHARACTERS }
        results.push(toCheckResult(copy, await copy.run(command, options), options.timeoutMs))
      }
      return results
    })
  }

  /** Ends the commands of these chats or runs, and removes the copies that hold their files. */
  async forget(projectId: string, users: string[]): Promise<void> {
    const reason = new TenutoError('not_found', 'The chat or run was deleted.')
    for (const [use, user] of this.#uses) if (users.includes(user)) use.abort(reason)
    const root = this.deps.layout.scratchRoot(projectId)
    for (const name of (await ifPresent(fs.readdir(root))) ?? []) {
      const tree = this.#tree(projectId, path.join(root, path.parse(name).name))
      // One that a crash left has no note, and may be anybody's.
      const isTheirs = (user = tree.note()?.user): boolean => user === undefined || users.includes(user)
      if (!isTheirs(this.#lent.get(tree.path))) continue
      await this.#queue.run(tree.path, async () => isTheirs() && tree.remove())
    }
  }

  async #lend<Result>(request: ScratchRequest, work: (copy: ScratchCopy) => Promise<Result>): Promise<Result> {
    const folder = this.#freeFolder(request)
    this.#lent.set(folder, request.user)
    try {
      return await this.#queue.run(folder, async () => {
        const copy = new ScratchCopy(this.deps, this.#tree(request.project.id, folder), request)
        try {
          await copy.moveTo(request.commit)
          return await work(copy)
        } finally {
          // The next to use this copy may be another chat.
          await this.deps.sandbox.release(folder)
        }
      })
    } finally {
      this.#lent.delete(folder)
    }
  }

  /** The first, so that there are only as many as have been needed at once. */
  #freeFolder({ project, strict }: ScratchRequest): string {
    for (let number = 1; ; number++) {
      const folder = path.join(this.deps.layout.scratchRoot(project.id), `${strict ? 'strict' : 'guarded'}-${number}`)
      if (!this.#lent.has(folder)) return folder
    }
  }

  #tree(projectId: string, folder: string): ScratchTree {
    return new ScratchTree(this.deps.layout.store(projectId), folder)
  }
}

/** Paths lose the copy's folder, so that an agent which is sent them looks in its own. */
function toCheckResult(copy: ScratchCopy, result: ScratchResult, limitMs: number): CheckResult {
  const output = result.output.replaceAll(`${pathToFileURL(copy.path)}/`, '').replaceAll(`${copy.path}/`, '')
  const note = result.timedOut ? `\n[timed out after ${limitMs / 1000} s]` : ''
  return { command: result.command, exit_code: result.code, output: output + note }
}
