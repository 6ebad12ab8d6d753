import { awakeTimeout, TenutoError } from '@tenuto/contracts'
import { execa } from 'execa'
import type { SavedBranch } from './branch.ts'
import { hasErrno } from './files/disk.ts'
import type { Checkout } from './git/checkout.ts'
import { repoFreeEnvironment } from './git/git.ts'
import { usersGit } from './git/users-git.ts'

const GH_TIMEOUT_MS = 120_000

/** Gives the remote to push to. Call it before saving the branch, so that a refusal leaves nothing behind. */
export async function checkPullRequestTools(checkout: Checkout): Promise<string> {
  await runGh(checkout, ['--version'])
  const [found, config] = await usersGit(checkout, (git) => Promise.all([git.getRemotes(), git.listConfig()]))
  const remotes = found.map(({ name }) => name)
  const preferred = [config.all['remote.pushdefault']].flat().at(-1) ?? ''
  const remote = [preferred, 'origin'].find((name) => remotes.includes(name)) ?? remotes[0]
  if (!remote)
    throw new TenutoError('invalid_state', 'The repo has no remote to push to. Add one with `git remote add`.')
  return remote
}

/** The commits up to `tip` that no branch of the remote held when it was last fetched, the latest first. */
export async function unpublishedCommits(
  checkout: Checkout,
  remote: string,
  tip: string,
): Promise<{ id: string; subject: string }[]> {
  const range = { '--no-show-signature': null, [tip]: null, '--not': null, [`--remotes=${remote}`]: null }
  const { all } = await usersGit(checkout, (git) => git.log({ format: { id: '%H', subject: '%s' }, ...range }))
  return all.map(({ id, subject }) => ({ id, subject }))
}

/** Pushes a saved branch, which the user's `pre-push` hook may refuse, opens a pull request and gives its address. */
export async function openPullRequest(
  checkout: Checkout,
  branch: SavedBranch,
  { remote, base, message }: { remote: string; base: string | null; message: string },
): Promise<string> {
  const ref = `refs/heads/${branch.name}`
  await usersGit(checkout, (git) => git.raw(['push', '--quiet', '--no-follow-tags', '--', remote, `${ref}:${ref}`]))
  // LFS's own hook has done this if it is installed. It comes second, so that nothing leaves before the hook agrees.
  if (branch.lfsObjects.length > 0)
    await checkout.git.run(['lfs', 'push', '--object-id', '--stdin', remote], {
      input: `${branch.lfsObjects.join('\n')}\n`,
    })
  const published =
    base && (await usersGit(checkout, (git) => git.raw('for-each-ref', `refs/remotes/${remote}/${base}`)))
  const [title, ...body] = message.replaceAll('\0', '').trim().split('\n')
  const flags = [`--head=${branch.name}`, ...(published ? [`--base=${base}`] : []), `--title=${title}`]
  const output = await runGh(checkout, ['pr', 'create', ...flags, `--body=${body.join('\n').trim()}`])
  return output.trim().split('\n').at(-1) ?? ''
}

async function runGh(checkout: Checkout, args: string[]): Promise<string> {
  const env = { ...repoFreeEnvironment(), GH_PROMPT_DISABLED: '1' }
  const options = { cwd: checkout.root, env, extendEnv: false, cancelSignal: awakeTimeout(GH_TIMEOUT_MS) }
  const result = await execa('gh', args, { ...options, stdin: 'ignore', reject: false })
  if (!result.failed) return result.stdout
  if (hasErrno(result, 'ENOENT')) {
    throw new TenutoError(
      'invalid_state',
      'A pull request needs `gh`. Install it from https://cli.github.com and sign in.',
    )
  }
  throw new TenutoError('command_failed', `gh failed: ${result.stderr || result.shortMessage}`, { cause: result })
}
