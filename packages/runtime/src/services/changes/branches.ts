import {
  type BranchPreview,
  hasCode,
  type RouteInput,
  type RouteOutput,
  type Routes,
  TenutoError,
} from '@tenuto/contracts'
import { redactTitle } from '@tenuto/memory'
import {
  type BranchPlan,
  changedPaths,
  checkBranchName,
  checkPullRequestTools,
  missingFrom,
  namePaths,
  openCheckout,
  openPullRequest,
  planBranch,
  saveBranch,
  unpublishedCommits,
} from '@tenuto/worktrees'
import { systemMessage } from '../../store/chat-log.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'
import { takeSelected } from './selection.ts'

type Dependencies = Pick<Workspace, 'sql' | 'log' | 'stages' | 'checkouts'>

type PreviewRequest = RouteInput<Routes['previewBranch']>

/** What `saveAsBranch` would commit and publish. It changes nothing. */
export async function previewBranch(deps: Dependencies, request: PreviewRequest): Promise<BranchPreview> {
  return (await prepare(deps, request)).preview
}

/** Commits the selected changes on a new branch of the user's repo. They also stay staged. */
export async function saveAsBranch(
  deps: Dependencies,
  request: RouteInput<Routes['saveBranch']>,
): Promise<RouteOutput<Routes['saveBranch']>> {
  const { files, plan, preview } = await prepare(deps, request)
  const { chat, project, store, stage } = files
  if (request.parent !== undefined && request.parent !== plan.parent) {
    const message = 'Your branch has changed since the preview, so the commit would go elsewhere. Look at it again.'
    throw new TenutoError('stale_revision', message)
  }
  const message = request.message?.trim() || redactTitle(chat.title) || request.branch
  const saved = await deps.checkouts.use(project, (checkout) =>
    saveBranch(store, checkout, { ...plan, name: request.branch, message }),
  )
  const tell = (code: string, text: string, refs: Record<string, string>): Promise<unknown> =>
    deps.log.write(chat.id, systemMessage(chat.id, { level: 'info', code, text, refs }))
  const result = { branch: saved.name, commit: saved.commit }
  const { remote, commits, left_out } = preview
  const lacking = left_out.length > 0 ? ` It lacks what was applied earlier to ${namePaths(left_out)}.` : ''
  await tell('branch_saved', `Saved the changes as a commit on the new branch ${saved.name}.${lacking}`, result)
  if (remote === null) return { ...preview, ...result, pull_request_url: null }

  const target = { remote, base: stage.origin.branch, message }
  const url = await openPullRequest(openCheckout(project.path), saved, target).catch((cause) => {
    if (!hasCode(cause, 'git_failed', 'command_failed')) throw cause
    const said = `The branch ${saved.name} is saved, but no pull request was opened; push it and open one yourself. ${cause.message}`
    throw new TenutoError('command_failed', said, { cause, details: result })
  })
  const ids = commits.map(({ id }) => id.slice(0, 10))
  const along = ids.length > 0 ? ` It also published these commits of yours: ${namePaths(ids)}.` : ''
  await tell('pull_request_opened', `Opened a pull request: ${url}${along}`, { url })
  return { ...preview, ...result, pull_request_url: url }
}

async function prepare(
  { sql, stages, checkouts }: Dependencies,
  request: PreviewRequest,
): Promise<{ files: StagedFiles; plan: BranchPlan; preview: BranchPreview }> {
  const files = begun(await stages.readFresh(request.id))
  const { project, store, stage } = files
  const { tree } = await takeSelected(files, request)
  const checkout = openCheckout(project.path)
  if (request.branch !== undefined) await checkBranchName(checkout, request.branch)
  const remote = request.pull_request ? await checkPullRequestTools(checkout) : null
  const changes = { origin: stage.origin, from: stage.baseline, to: tree }
  const plan = await checkouts.use(project, () => planBranch(store, checkout, changes))
  const applies = await sql<{ before: string; after: string }[]>`
    select before, after from applies where id = any(${stage.applied}::text[])`
  const preview = {
    parent: plan.parent,
    paths: await changedPaths(store, plan.base, plan.tree),
    left_out: await missingFrom(store, plan, stage.baseline, applies),
    remote,
    commits: remote && plan.parent ? await unpublishedCommits(checkout, remote, plan.parent) : [],
  }
  return { files, plan, preview }
}
