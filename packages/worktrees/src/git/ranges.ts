import { TenutoError } from '@tenuto/contracts'
import { type Repo, readHead, resolveRef } from './repo.ts'

const TRUNKS = ['refs/remotes/origin/HEAD', 'refs/heads/main', 'refs/heads/master', 'refs/heads/trunk']

/** Commits of the user's: `tip` is a ref, and `base` the commit that its changes are measured from. */
export interface Range {
  base: string
  tip: string
}

export function isCommitId(revision: string): boolean {
  return /^[0-9a-f]{7,64}$/.test(revision)
}

/** Reads `a..b` or `a...b` from their merge base, a commit's id from its parent, and a branch from where it forked. */
export async function resolveRange(repo: Repo, revision: string): Promise<Range> {
  if (isCommitId(revision)) {
    // A branch that is named for a ticket's number looks the same.
    const { branch, commit } = await resolveRef(repo, revision)
    if (!branch) return { base: (await mergeBase(repo, `${commit}^`, commit)) ?? commit, tip: revision }
  }
  const [, from, to] = /^(.*?)\.{2,3}(.*)$/s.exec(revision) ?? []
  if (from === undefined) return rangeOfBranch(repo, revision)
  const tip = to || 'HEAD'
  const [start, end] = await Promise.all([resolveRef(repo, from || 'HEAD'), resolveRef(repo, tip)])
  return { base: (await mergeBase(repo, start.commit, end.commit)) ?? start.commit, tip }
}

export async function rangeOfCurrentBranch(repo: Repo): Promise<Range> {
  const { commit } = await readHead(repo)
  if (!commit) throw new TenutoError('unknown_ref', 'This repo has no commits yet.')
  return rangeOfBranch(repo, 'HEAD')
}

/** The default branch itself is measured from its upstream, and has no changes if it has none. */
async function rangeOfBranch(repo: Repo, tip: string): Promise<Range> {
  const { commit, branch } = await resolveRef(repo, tip)
  const trunks = TRUNKS.filter((ref) => ref !== `refs/heads/${branch}`)
  const bases = (await Promise.all(trunks.map((trunk) => mergeBase(repo, trunk, commit)))).flatMap((id) => id ?? [])
  if (bases.length > 0) {
    const [latest = commit] = (await repo.git.text(['merge-base', '--independent', ...bases])).split('\n')
    return { base: latest, tip }
  }
  return { base: (branch && (await mergeBase(repo, `${branch}@{upstream}`, commit))) || commit, tip }
}

async function mergeBase({ git }: Repo, one: string, other: string): Promise<string | null> {
  return (await git.text(['merge-base', '--end-of-options', one, other], { allow: 'any' })) || null
}
