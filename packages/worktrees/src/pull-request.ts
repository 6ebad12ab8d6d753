import fs from 'node:fs/promises'
import { awakeTimeout, hasCode, TenutoError } from '@tenuto/contracts'
import { hasErrno } from './files/disk.ts'
import { repoFreeEnvironment } from './git/git.ts'
import { findHook } from './git/hooked-git.ts'
import type { Repo } from './git/repo.ts'
import { usersGit } from './git/users-git.ts'

const GH_TIMEOUT_MS = 120_000
const QUIET_FETCH = [
  'fetch',
  '--quiet',
  '--no-tags',
  '--no-write-fetch-head',
  '--no-recurse-submodules',
  '--no-auto-gc',
]

export interface Remote {
  name: string
  /** As it is written in the config, and as `insteadOf` makes it. */
  urls: string[]
  pushUrls: string[]
}

/** The one that is pushed to comes first, and `base` is the one that a fork's pull requests go to. */
export async function readRemotes(
  repo: Repo,
  branch: string | null,
): Promise<{ all: Remote[]; push: Remote; base: Remote }> {
  const [found, config] = await usersGit(repo, (git) => Promise.all([git.getRemotes(true), git.listConfig()]))
  const setting = (key: string): string | undefined => [config.all[key]].flat().at(-1)
  const all = found.map(({ name, refs }) => {
    const url = setting(`remote.${name}.url`) ?? refs.fetch
    return { name, urls: [url, refs.fetch], pushUrls: [setting(`remote.${name}.pushurl`) ?? url, refs.push] }
  })
  const firstOf = (...names: (string | undefined)[]): Remote | undefined =>
    names.flatMap((name) => all.find((remote) => remote.name === name) ?? [])[0]
  const push = firstOf(setting(`branch.${branch}.pushremote`), setting('remote.pushdefault'), 'origin') ?? all[0]
  if (!push) throw new TenutoError('invalid_state', 'The repo has no remote to push to. Add one with `git remote add`.')
  return { all, push, base: firstOf('upstream', setting(`branch.${branch}.remote`), 'origin') ?? push }
}

/** The commits up to `tip` that neither `known` nor a branch of these remotes held at the last fetch, the latest first. */
export async function unpublishedCommits(
  repo: Repo,
  tip: string,
  { remotes, known }: { remotes: string[]; known: string | null },
): Promise<{ id: string; subject: string }[]> {
  const words = ['--no-show-signature', tip, '--not', ...remotes.map((name) => `--remotes=${name}`)]
  const range = Object.fromEntries([...words, ...(known ? [`${known}^0`] : [])].map((word) => [word, null]))
  const { all } = await usersGit(repo, (git) => git.log({ format: { id: '%H', subject: '%s' }, ...range }))
  return all.map(({ id, subject }) => ({ id, subject }))
}

export async function hasRef({ git }: Repo, ref: string): Promise<boolean> {
  return (await git.run(['rev-parse', '--quiet', '--verify', `${ref}^{commit}`], { allow: [1] })).code === 0
}

export async function isAncestor({ git }: Repo, commit: string, of: string): Promise<boolean> {
  return (await git.run(['merge-base', '--is-ancestor', commit, of], { allow: [1, 128] })).code === 0
}

/** Where a branch is now at the place that a push goes to, or null if it is not there. The commit is fetched. */
export function fetchTip(repo: Repo, remote: string, branch: string): Promise<string | null> {
  const ref = `refs/heads/${branch}`
  return usersGit(repo, async (git) => {
    const { fetch, push } = (await git.getRemotes(true)).find(({ name }) => name === remote)?.refs ?? {}
    const place = (push !== fetch && push) || remote
    const listed = (await git.listRemote(['--', place, ref])).split('\n').find((line) => line.endsWith(`\t${ref}`))
    const tip = listed?.split('\t')[0] ?? null
    if (tip && !(await hasRef(repo, tip))) await git.raw([...QUIET_FETCH, '--', place, ref])
    return tip
  })
}

/** Fetches `ref` as the remote-tracking branch `name`, and gives its commit. */
export async function fetchAs(repo: Repo, remote: string, ref: string, name: string): Promise<string> {
  const local = `refs/remotes/${remote}/${name}`
  await usersGit(repo, (git) => git.raw([...QUIET_FETCH, '--', remote, `+${ref}:${local}`]))
  return repo.git.text(['rev-parse', '--verify', `${local}^{commit}`])
}

/** It could run a member's script with the credentials for the push. LFS's own is not needed. */
async function refusePrePush(repo: Repo): Promise<void> {
  const hook = await findHook(repo, 'pre-push')
  const lines = hook ? (await fs.readFile(hook, 'utf8')).split('\n') : []
  if (lines.every((line) => /^(#|$|command -v git-lfs |git lfs pre-push "\$@"$)/.test(line))) return
  const remedy = 'Make a branch of the chat and push that yourself, or remove the hook.'
  throw new TenutoError('git_failed', `This project has members, so Tenuto does not run its pre-push hook. ${remedy}`)
}

/** Never forced. The user's `pre-push` hook may refuse it. */
export async function pushCommit(
  repo: Repo,
  { remote, branch, commit, lfsObjects }: { remote: string; branch: string; commit: string; lfsObjects: string[] },
): Promise<void> {
  if (repo.confined) await refusePrePush(repo)
  const refspec = `${commit}:refs/heads/${branch}`
  await usersGit(repo, (git) => git.raw(['push', '--quiet', '--no-follow-tags', '--', remote, refspec]))
  // LFS's own hook has done this if it is installed. It comes second, so that nothing leaves before the hook agrees.
  if (lfsObjects.length === 0) return
  await repo.git.run(['lfs', 'push', '--object-id', '--stdin', remote], { input: `${lfsObjects.join('\n')}\n` })
}

/** Brings the local branch forward from `last`, or with null makes it. One that is checked out or was moved stays as it is. */
export async function followWithBranch(repo: Repo, name: string, commit: string, last: string | null): Promise<void> {
  const now = await repo.git.text(['rev-parse', '--quiet', '--verify', `refs/heads/${name}`], { allow: [1] })
  if (last ? now !== last : now && !(await isAncestor(repo, now, commit))) return
  await usersGit(repo, (git) => git.raw(['branch', '--force', '--no-track', '--', name, commit])).catch((error) => {
    if (!hasCode(error, 'git_failed')) throw error
  })
}

export async function runGh(repo: Repo, args: string[]): Promise<string> {
  const env = { ...repoFreeEnvironment(), GH_PROMPT_DISABLED: '1' }
  const options = { cwd: repo.root, env, extendEnv: false, cancelSignal: awakeTimeout(GH_TIMEOUT_MS) }
  const { execa } = await import('execa')
  const result = await execa('gh', args, { ...options, stdin: 'ignore', reject: false })
  if (!result.failed) return result.stdout
  if (hasErrno(result, 'ENOENT')) {
    const message =
      'No forge is set for this remote. Add one under [forges] in config.toml, or for GitHub install `gh` from https://cli.github.com and sign in.'
    throw new TenutoError('invalid_state', message)
  }
  throw new TenutoError('command_failed', `gh failed: ${result.stderr || result.shortMessage}`)
}
