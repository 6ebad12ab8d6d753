import { execFileSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import path from 'node:path'
import type { Repo } from '../../../test/support/repo.ts'
import { scratchFolder } from '../../../test/support/scratch.ts'
import type { Choice } from '../src/diff/selection.ts'
import {
  applyToCheckout,
  diffFiles,
  Journal,
  openCheckout,
  revertInCheckout,
  Store,
  snapshotCheckout,
  snapshotRef,
  takeChosen,
  Worktree,
  type WriteRequest,
  type Written,
} from '../src/index.ts'

/** A chat's files with no daemon around them: a store, a worktree, a baseline and a checkpoint. */
export async function startChat(repo: Repo, ref?: string) {
  const home = scratchFolder('home')
  const store = new Store(path.join(home, 'project'))
  const checkout = openCheckout({ path: repo.path })
  const snapshot = await (ref ? snapshotRef(store, checkout, ref) : snapshotCheckout(store, checkout))
  const worktree = new Worktree(store, path.join(home, 'worktree'))
  await worktree.create(snapshot)

  async function write(work: (request: WriteRequest) => Promise<Written>) {
    const journal = new Journal(store, repo.path, randomUUID())
    try {
      return await work({ store, checkout, journal })
    } catch (error) {
      await journal.rollBack()
      throw error
    } finally {
      await journal.close()
    }
  }

  const chat = {
    store,
    checkout,
    worktree,
    origin: snapshot.origin,
    baseline: snapshot.commit,
    tip: snapshot.commit,
    async checkpoint(baseline?: string) {
      const checkpoint = await worktree.checkpoint(chat.tip, [], baseline)
      chat.tip = checkpoint.commit
      return checkpoint
    },
    /** Runs a script as the agent, then checkpoints. */
    async turn(script: string, baseline?: string) {
      const output = sh(worktree.path, script)
      return { output, ...(await chat.checkpoint(baseline)) }
    },
    files: () => diffFiles(store, chat.baseline, chat.tip),
    async apply(choice: Choice = {}) {
      const { tree } = await takeChosen(store, chat.baseline, chat.tip, choice)
      const written = await write((request) => applyToCheckout(request, chat.baseline, tree))
      chat.baseline = await store.commit(tree, [chat.baseline], 'Apply')
      return written
    },
    undo: (written: Written) => write((request) => revertInCheckout(request, written)),
  }
  return chat
}

export function sh(cwd: string, script: string): string {
  const identity = { NAME: 'Test', EMAIL: 'test@example.com' }
  const who = Object.entries(identity).flatMap(([key, value]) =>
    ['AUTHOR', 'COMMITTER'].map((role) => [`GIT_${role}_${key}`, value]),
  )
  const env = { ...process.env, ...Object.fromEntries(who) }
  return execFileSync('sh', ['-ec', script], { cwd, env, encoding: 'utf8', stdio: 'pipe' })
}
