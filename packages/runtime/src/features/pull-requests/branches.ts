import { type BranchPreview, type RouteInput, type RouteOutput, type Routes, TenutoError } from '@tenuto/contracts'
import { redactTitle } from '@tenuto/memory'
import {
  type BranchPlan,
  changedPaths,
  checkBranchName,
  missingFrom,
  namePaths,
  openCheckout,
  planBranch,
  saveBranch,
} from '@tenuto/worktrees'
import { takeSelected } from '../../services/changes/selection.ts'
import { markStage } from '../../services/chats/outcomes.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { begun, type StagedFiles } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import { isPartial, loadApplies } from './plan.ts'

type PreviewRequest = RouteInput<Routes['previewBranch']>

/** What `saveAsBranch` would commit. It changes nothing. */
export async function previewBranch(kernel: Kernel, request: PreviewRequest): Promise<BranchPreview> {
  return (await prepare(kernel, request)).preview
}

/** Commits the selected changes on a new branch of the user's repo. They also stay staged. */
export async function saveAsBranch(
  kernel: Kernel,
  request: RouteInput<Routes['saveBranch']>,
): Promise<RouteOutput<Routes['saveBranch']>> {
  const { files, plan, preview } = await prepare(kernel, request)
  const { chat, project, store, stage } = files
  const { branch } = request
  checkParent(request.parent, plan.parent)
  const message = request.message?.trim() || redactTitle(chat.title) || branch
  const commit = await kernel.checkouts.use(project, (checkout) =>
    saveBranch(store, checkout, branch, { ...plan, commits: [{ tree: plan.tree, message }] }),
  )
  const text = `Saved the changes as a commit on the new branch ${branch}.${lacking(preview)}`
  const notice = systemMessage(chat.id, { level: 'info', code: 'branch_saved', text, refs: { branch, commit } })
  await kernel.log.write(
    chat.id,
    together(notice, { statements: (sql) => (isPartial(request) ? [] : [markStage(sql, stage, 'committed')]) }),
  )
  return { ...preview, branch, commit, pull_request_url: null }
}

export function checkParent(previewed: string | null | undefined, parent: string | null): void {
  if (previewed === undefined || previewed === parent) return
  const message = 'Your branch has changed since the preview, so the commit would go elsewhere. Look at it again.'
  throw new TenutoError('stale_revision', message)
}

export function lacking({ left_out }: BranchPreview): string {
  return left_out.length > 0 ? ` It lacks what was applied earlier to ${namePaths(left_out)}.` : ''
}

async function prepare(
  { sql, stages, checkouts }: Kernel,
  request: PreviewRequest,
): Promise<{ files: StagedFiles; plan: BranchPlan; preview: BranchPreview }> {
  const files = begun(await stages.readFresh(request.id))
  const { project, store, stage } = files
  const { tree } = await takeSelected(files, request)
  if (request.branch !== undefined) await checkBranchName(openCheckout(project.path), request.branch)
  const changes = { origin: stage.origin, from: stage.baseline, to: tree }
  const plan = await checkouts.use(project, (checkout) => planBranch(store, checkout, changes))
  const applies = await loadApplies(sql, stage.applied)
  const preview = {
    parent: plan.parent,
    paths: await changedPaths(store, plan.base, plan.tree),
    left_out: await missingFrom(store, plan, stage.baseline, applies),
    remote: null,
    commits: [],
  }
  return { files, plan, preview }
}
