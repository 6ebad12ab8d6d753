import { type BranchPreview, type RouteInput, type RouteOutput, type Routes, TenutoError } from '@tenuto/contracts'
import { redactTitle } from '@tenuto/memory'
import {
  type BranchPlan,
  changedPaths,
  checkBranchName,
  isInRoot,
  missingFrom,
  namePaths,
  planBranch,
  type Repo,
  saveBranch,
  underRoot,
} from '@tenuto/worktrees'
import { isWhole } from '../../services/changes/selection.ts'
import { markStage } from '../../services/chats/outcomes.ts'
import { commitAuthor } from '../../store/access/people.ts'
import type { Actor } from '../../store/actor.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import { loadApplies } from './plan.ts'
import { namesOf, reposFor, takeSelectedIn } from './repos.ts'

type PreviewRequest = RouteInput<Routes['previewBranch']>

/** What `saveAsBranch` would commit. It changes nothing. */
export async function previewBranch(kernel: Kernel, request: PreviewRequest): Promise<BranchPreview> {
  return (await planBranches(kernel, request)).preview
}

/** Commits the selected changes on a new branch of the user's repo. They also stay staged. */
export async function saveAsBranch(
  kernel: Kernel,
  request: RouteInput<Routes['saveBranch']>,
  actor: Actor,
): Promise<RouteOutput<Routes['saveBranch']>> {
  const { files, plans, preview } = await planBranches(kernel, request)
  const { chat, project, store, stage } = files
  const { branch } = request
  checkParent(request.parent, preview.parent)
  const message = request.message?.trim() || redactTitle(chat.title) || branch
  const author = commitAuthor(kernel.access, actor)
  const [commit = ''] = await kernel.checkouts.use(project, async () => {
    const commits: string[] = []
    for (const { repo, plan } of plans) {
      commits.push(await saveBranch(store, repo, branch, { ...plan, author, commits: [{ tree: plan.tree, message }] }))
    }
    return commits
  })
  const where = preview.repos.length > 0 ? ` in ${namePaths(preview.repos)}` : ''
  const text = `Saved the changes as a commit on the new branch ${branch}${where}.${leftOutNote(preview)}`
  const notice = systemMessage(chat.id, { level: 'info', code: 'branch_saved', text, refs: { branch, commit } })
  const isAll =
    isWhole(request) &&
    (await changedPaths(store, stage.baseline, stage.checkpoint)).every((path) =>
      plans.some(({ repo }) => isInRoot(repo.path, path)),
    )
  await kernel.log.write(
    chat.id,
    together(notice, { statements: (sql) => (isAll ? [markStage(sql, stage, 'committed')] : []) }),
  )
  return { ...preview, branch, commit, pull_request_url: null }
}

export function checkParent(previewed: string | null | undefined, parent: string | null): void {
  if (previewed === undefined || previewed === parent) return
  const message = 'Your branch has changed since the preview, so the commit would go elsewhere. Look at it again.'
  throw new TenutoError('stale_revision', message)
}

export function leftOutNote({ left_out }: BranchPreview): string {
  return left_out.length > 0 ? ` It lacks what was applied earlier to ${namePaths(left_out)}.` : ''
}

async function planBranches(
  { sql, stages, checkouts }: Kernel,
  request: PreviewRequest,
): Promise<{ files: StagedFiles; plans: { repo: Repo; plan: BranchPlan }[]; preview: BranchPreview }> {
  const whole = begun(await stages.readFresh(request.id))
  const { project, store } = whole
  const targets = await reposFor(whole, request)
  const plans = []
  for (const { repo, files } of targets) {
    const { stage } = files
    const { tree } = await takeSelectedIn(files, request)
    if (request.branch !== undefined) await checkBranchName(repo, request.branch)
    const plan = await checkouts.use(project, async (checkout) => {
      await store.refresh(checkout)
      return planBranch(store, repo, { origin: stage.origin, from: stage.baseline, to: tree })
    })
    const inProject = (paths: string[]): string[] => paths.map((path) => underRoot(repo.path, path))
    const paths = inProject(await changedPaths(store, plan.base, plan.tree))
    const missing = await missingFrom(store, plan, stage.baseline, await loadApplies(sql, files, stage.applied))
    plans.push({ repo, plan, paths, missing: inProject(missing) })
  }
  const preview = {
    repos: namesOf(targets),
    parent: plans[0]?.plan.parent ?? null,
    paths: plans.flatMap(({ paths }) => paths),
    left_out: plans.flatMap(({ missing }) => missing),
    remote: null,
    commits: [],
  }
  return { files: whole, plans, preview }
}
