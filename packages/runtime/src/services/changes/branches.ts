import { hasCode, type RouteInput, type RouteOutput, type Routes, TenutoError } from '@tenuto/contracts'
import { checkPullRequestTools, openCheckout, openPullRequest, saveBranch } from '@tenuto/worktrees'
import { type ChatLog, systemMessage } from '../../store/chat-log.ts'
import type { Checkouts } from '../../workspace/checkouts.ts'
import { begun, type Stages } from '../../workspace/stages.ts'
import { takeSelected } from './selection.ts'

interface Dependencies {
  log: ChatLog
  stages: Stages
  checkouts: Checkouts
}

/** Commits the selected changes on a new branch of the user's repo. They also stay staged. */
export async function saveAsBranch(
  { log, stages, checkouts }: Dependencies,
  request: RouteInput<Routes['saveBranch']>,
): Promise<RouteOutput<Routes['saveBranch']>> {
  const files = begun(await stages.readFresh(request.id))
  const { chat, project, store, stage } = files
  const { tree } = await takeSelected(files, request)
  const message = request.message?.trim() || chat.title || request.branch
  const checkout = openCheckout(project.path)
  const remote = request.pull_request ? await checkPullRequestTools(checkout) : null
  const saved = await checkouts.use(project, () =>
    saveBranch(store, checkout, {
      name: request.branch,
      message,
      origin: stage.origin,
      from: stage.baseline,
      to: tree,
    }),
  )
  const tell = (code: string, text: string, refs: Record<string, string>): Promise<unknown> =>
    log.write(chat.id, systemMessage(chat.id, { level: 'info', code, text, refs }))
  const result = { branch: saved.name, commit: saved.commit }
  await tell('branch_saved', `Saved the changes as a commit on the new branch ${saved.name}.`, result)
  if (remote === null) return { ...result, pull_request_url: null }

  const url = await openPullRequest(checkout, saved, { remote, base: stage.origin.branch, message }).catch((cause) => {
    if (!hasCode(cause, 'git_failed', 'command_failed')) throw cause
    const said = `The branch ${saved.name} is saved, but no pull request was opened; push it and open one yourself. ${cause.message}`
    throw new TenutoError('command_failed', said, { cause, details: result })
  })
  await tell('pull_request_opened', `Opened a pull request: ${url}`, { url })
  return { ...result, pull_request_url: url }
}
