import { type ChatChecks, clip, type NewPullRequest, type PullRequestDraft, TenutoError } from '@tenuto/contracts'
import type { Forge } from '@tenuto/forges'
import { redactTitle } from '@tenuto/memory'
import {
  changedPaths,
  checkBranchName,
  checkRefName,
  fetchTip,
  hasRef,
  isAncestor,
  missingFrom,
  type Repo,
  readRemotes,
  runGh,
  underRoot,
  unpublishedCommits,
} from '@tenuto/worktrees'
import type { RootFiles } from '../../services/changes/roots.ts'
import type { StagedFiles } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import { reportChecks } from './checks-report.ts'
import { describe } from './description.ts'
import type { Forges } from './forges.ts'
import { loadApplies, type Plan, planOpening, planUpdate } from './plan.ts'
import { loadRows, type Place, type PullRequestRow } from './pull-request-row.ts'
import type { InRepo } from './repos.ts'

export interface Preparing extends Pick<Kernel, 'sql' | 'checkouts'> {
  forges: Forges
}

export interface Prepared {
  repo: Repo
  files: RootFiles
  place: Place
  /** Null leaves the opening to `gh`. */
  forge: Forge | null
  /** Of the branch, if the chat has tried to push it before. */
  row: PullRequestRow | undefined
  /** The branch's commit at the remote, if it is there. */
  tip: string | null
  plan: Plan
  checks: string
  /** The branch will hold other files than the chat does, apart from the changes. */
  restDiffers: boolean
  draft: PullRequestDraft
}

/** All that can refuse a pull request before anything is pushed. The caller shares the store. */
export async function prepare(
  deps: Preparing,
  { repo, files }: InRepo,
  request: NewPullRequest,
  results: ChatChecks,
): Promise<Prepared> {
  const { sql, forges, checkouts } = deps
  const { chat, project, store, stage } = files
  const rows = (await loadRows(sql, chat.id)).filter(({ root }) => root === repo.path)
  const row = rows.find(({ branch, state }) =>
    request.branch === undefined ? state === 'open' || state === 'pushed' : branch === request.branch,
  )
  if (row && (row.state === 'merged' || row.state === 'merging')) {
    throw new TenutoError('invalid_state', `The pull request of ${row.branch} is merged. Choose another branch.`)
  }
  if (request.branch !== undefined && !row) await checkBranchName(repo, request.branch)
  if (request.base !== undefined) await checkRefName(repo, request.base)
  const { push, base } = await readRemotes(repo, stage.origin.branch)
  const [headRepo, upstream] = [forges.addressOf(push.pushUrls), forges.addressOf(base.urls)]
  const isFork = headRepo !== null && forges.isSameForge(headRepo, upstream)
  const place = row?.seen ? row.place : { remote: push.name, repo: isFork ? upstream : headRepo, headRepo }
  const forge = forges.configFor(place.repo) ? await forges.open(repo, place.repo) : null
  if (!forge && row?.state !== 'open') await runGh(repo, ['--version'])

  const planning = { sql, files, repo, request }
  const found = row ? await fetchTip(repo, place.remote, row.branch) : null
  const tip = row && found && (row.seen || (await isAncestor(repo, row.pushed.commit, found))) ? found : null
  const plan = await checkouts.use(project, async (checkout) => {
    await store.refresh(checkout)
    return row && tip ? planUpdate(planning, row, tip) : planOpening(planning)
  })
  const { series, onto } = plan
  const tree = series.commits.at(-1)?.tree ?? series.base
  const isWhole = (await changedPaths(store, plan.to, stage.checkpoint)).length === 0
  const restDiffers = (await changedPaths(store, plan.to, tree)).length > 0
  const checks = reportChecks(results, isWhole, restDiffers)
  // The words of a branch that is pushed and has no pull request yet tell of all its work.
  const whole =
    tip && row?.state !== 'open' && (await checkouts.use(project, () => planOpening(planning)).catch(() => null))
  const words = await describe(sql, files, whole || plan, checks)
  const remotes = isFork ? [push.name, base.name] : [push.name]
  const applied = stage.applied.filter((id) => !tip || row?.pushed.applied.includes(id))
  const opened = row?.state === 'open' ? row.seen : null
  const inProject = (paths: string[]): string[] => paths.map((path) => underRoot(repo.path, path))
  const draft = {
    repos: repo.path ? [repo.path] : [],
    number: opened?.number ?? null,
    branch: row?.branch ?? request.branch ?? (await freeName(repo, remotes, words.title, chat.id, rows)),
    base: request.base ?? opened?.base ?? (await usualBase(repo, isFork ? base.name : push.name, files)),
    title: request.title ?? opened?.title ?? (words.title || row?.branch) ?? '',
    body: request.body ?? (opened ? '' : words.body),
    subjects: series.commits.map(({ message }) => message.split('\n')[0] ?? ''),
    parent: onto.parent,
    paths: inProject(await changedPaths(store, series.base, tree)),
    left_out: inProject(await missingFrom(store, onto, stage.baseline, await loadApplies(sql, files, applied))),
    remote: place.remote,
    commits: onto.parent ? await unpublishedCommits(repo, onto.parent, { remotes, known: tip }) : [],
  }
  return { repo, files, place, forge, row, tip, plan, checks, restDiffers, draft }
}

/** The branch that the chat started from, if the remote has it. */
async function usualBase(repo: Repo, remote: string, { chat, stage }: StagedFiles): Promise<string | null> {
  const name = stage.origin.branch ?? (chat.base?.startsWith(`${remote}/`) && chat.base.slice(remote.length + 1))
  return name && name !== 'HEAD' && (await hasRef(repo, `refs/remotes/${remote}/${name}`)) ? name : null
}

async function freeName(
  repo: Repo,
  remotes: string[],
  title: string,
  chatId: string,
  rows: PullRequestRow[],
): Promise<string> {
  const words = redactTitle(title)
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? ['changes']
  const name = clip(words.slice(0, 5).join('-'), 60)
  const refs = [`refs/heads/${name}`, ...remotes.map((remote) => `refs/remotes/${remote}/${name}`)]
  const taken = await Promise.all(refs.map((ref) => hasRef(repo, ref)))
  const isTaken = taken.includes(true) || rows.some(({ branch }) => branch === name)
  return isTaken ? `${name}-${chatId.slice(-4)}${rows.length}` : name
}
