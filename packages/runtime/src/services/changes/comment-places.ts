import { type Comment, hasCode } from '@tenuto/contracts'
import { type Change, diffLines, followLine, type LineDiff, listChanges, type Store } from '@tenuto/worktrees'
import type { Stage } from '../../workspace/stage.ts'

/** The file that a comment was written on: in the baseline of that time for the old side, or else in the checkpoint. */
export interface Anchor {
  commit: string
  path: string
}

type Place = Pick<Comment, 'path' | 'line' | 'outdated'>

/** Finds where comments' lines are now. It compares each pair of commits once. */
export class CommentPlaces {
  readonly #changes = new Map<string, Map<string | undefined, Change>>()
  /** Only the latest, since each holds two whole files. */
  #compared: { change: Change; diff: LineDiff | null } | null = null

  constructor(
    private readonly store: Store,
    private readonly stage: Stage,
  ) {}

  /** A comment whose line is gone keeps the number that it was written at. */
  async find({ anchor, side, line }: { anchor: Anchor } & Pick<Comment, 'side' | 'line'>): Promise<Place> {
    const { baseline, checkpoint } = this.stage
    const change = await this.#changeOf(anchor.path, anchor.commit, side === 'old' ? baseline : checkpoint)
    const name = change?.path ?? anchor.path
    // The diff lists a renamed file under its new name, on both sides.
    const path = side === 'old' ? ((await this.#changeOf(name, baseline, checkpoint))?.path ?? name) : name
    const now = change ? await this.#follow(change, line) : line
    return { path, line: now ?? line, outdated: now === null }
  }

  async #changeOf(path: string, from: string, to: string): Promise<Change | undefined> {
    const key = `${from}..${to}`
    const changes =
      this.#changes.get(key) ??
      new Map((await listChanges(this.store, from, to)).map((change) => [change.before?.path, change]))
    this.#changes.set(key, changes)
    return changes.get(path)
  }

  async #follow(change: Change, line: number): Promise<number | null> {
    if (!change.before || !change.after) return null
    if (this.#compared?.change !== change) {
      const diff = await diffLines(this.store, change.before.id, change.after.id, ['--ignore-all-space']).catch(
        (error: unknown) => (hasCode(error, 'too_large') ? null : Promise.reject(error)),
      )
      this.#compared = { change, diff }
    }
    return this.#compared.diff && followLine(this.#compared.diff, line)
  }
}
