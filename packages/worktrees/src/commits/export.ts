import fs from 'node:fs/promises'
import path from 'node:path'
import { Readable } from 'node:stream'
import { TenutoError } from '@tenuto/contracts'
import { listChanges } from '../diff/diff.ts'
import type { Repo } from '../git/repo.ts'
import { lfsObjectsOf } from '../store/lfs.ts'
import { linkOrCopy } from '../store/objects.ts'
import { asLines, linesOf } from '../store/reachable.ts'
import type { Store } from '../store/store.ts'

export interface PlannedCommit {
  tree: string
  message: string
  /** When the agent made it, if it is one of the agent's. */
  date?: string
  /** A second parent. */
  merges?: string
}

/** In place of the author that the repo's settings name. The committer stays. */
export interface CommitAuthor {
  name?: string | undefined
  email: string
}

/** Commits that are yet to be made, oldest first. `base` is the parent, or the empty tree where there is none. */
export interface Series {
  parent: string | null
  base: string
  commits: PlannedCommit[]
  author?: CommitAuthor | undefined
}

/**
 * Makes the commits in the user's repo, as theirs and signed if theirs are. No ref moves and no hook runs. Gives their
 * ids, and the LFS objects that a push must send along.
 */
export async function exportCommits(
  store: Store,
  repo: Repo,
  series: Series,
): Promise<{ ids: string[]; lfsObjects: string[] }> {
  const { commits, lfsObjects } = await exportTrees(store, repo, series)
  const identity = (await hasIdentity(repo)) ? {} : NOBODY
  return { ids: await writeCommits(repo, series.parent, commits, { ...identity, ...authorOf(series) }), lfsObjects }
}

const NOBODY = {
  GIT_AUTHOR_NAME: 'Tenuto',
  GIT_AUTHOR_EMAIL: 'tenuto@localhost',
  GIT_COMMITTER_NAME: 'Tenuto',
  GIT_COMMITTER_EMAIL: 'tenuto@localhost',
}

export function authorOf({ author }: Series): Record<string, string> {
  return author ? { GIT_AUTHOR_EMAIL: author.email, ...(author.name && { GIT_AUTHOR_NAME: author.name }) } : {}
}

export async function hasIdentity({ git }: Repo): Promise<boolean> {
  const answers = ['AUTHOR', 'COMMITTER'].map((role) => git.run(['var', `GIT_${role}_IDENT`], { allow: [128] }))
  return (await Promise.all(answers)).every(({ code }) => code === 0)
}

/** Gives the user's repo the commits' files, and none of the store's own commits. Each `tree` comes back as a tree's id. */
export async function exportTrees(
  store: Store,
  repo: Repo,
  { base, commits }: Series,
): Promise<{ commits: PlannedCommit[]; lfsObjects: string[] }> {
  const input = asLines([base, ...commits.map(({ tree }) => tree)].map((tree) => `${tree}^{tree}`))
  const [known = '', ...trees] = linesOf(await store.git.text(['cat-file', '--batch-check=%(objectname)'], { input }))
  const pack = store.git.stream(['pack-objects', '--revs', '--missing=allow-any', '--stdout', '--quiet'], {
    input: asLines([...trees, `^${known}`]),
  })
  await repo.git.run(['-c', 'core.fsync=objects', 'unpack-objects', '-q'], { input: Readable.from(pack) })
  const blobs: string[][] = []
  for (const [at, tree] of trees.entries()) {
    const changes = await listChanges(store, trees[at - 1] ?? known, tree, { renames: false })
    blobs.push(changes.flatMap(({ after }) => after?.id ?? []))
  }
  // A pointer whose content was never here, as in a test's fixture, has nothing to send.
  const lfsObjects = (await lfsObjectsOf(store, [...new Set(blobs.flat())])).filter(({ isHeld }) => isHeld)
  for (const { file } of lfsObjects) {
    await fs.mkdir(path.dirname(path.join(repo.commonFolder, file)), { recursive: true })
    await linkOrCopy(path.join(store.folder, file), path.join(repo.commonFolder, file))
  }
  return {
    commits: commits.map((commit, at) => ({ ...commit, tree: trees[at] ?? '' })),
    lfsObjects: lfsObjects.map(({ id }) => id),
  }
}

/** The repo must have their trees. */
export async function writeCommits(
  { git }: Repo,
  parent: string | null,
  commits: PlannedCommit[],
  identity: Record<string, string> = {},
): Promise<string[]> {
  const signs = (await git.text(['config', '--type=bool', 'commit.gpgSign'], { allow: [1] })) === 'true'
  const ids: string[] = []
  for (const { tree, message, date, merges } of commits) {
    const parents = [ids.at(-1) ?? parent, merges].flatMap((id) => (id ? ['-p', id] : []))
    const args = ['commit-tree', tree, ...parents, ...(signs ? ['-S'] : [])]
    const { code, stdout, stderr } = await git.run(['-c', 'core.fsync=objects', ...args], {
      input: `${message.replaceAll('\0', '').trim()}\n`,
      env: { ...identity, ...(date && { GIT_AUTHOR_DATE: `@${date}` }) },
      allow: signs ? 'any' : [],
    })
    if (code !== 0) {
      const advice = 'Nothing was changed, because git could not sign the commit. Unlock your key and try again.'
      throw new TenutoError('commit_refused', `${advice}\n${stderr}`, { details: { output: stderr } })
    }
    ids.push(stdout.toString().trim())
  }
  return ids
}
