import { streamDownload } from '@tenuto/client'
import { type BranchPreview, routes, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { findTurn } from '../chats/history.ts'
import { connect } from '../connection/connect.ts'
import { connectToChat } from '../lookup/chat.ts'
import { color, note, report, success, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, cancelledByUser, confirm } from '../terminal/prompts.ts'
import { type Destination, deliver } from '../terminal/save.ts'
import { count } from '../terminal/words.ts'
import { type SelectionOptions, select } from './selection.ts'

interface BranchOptions extends SelectionOptions {
  message?: string
  pullRequest?: boolean
  yes?: boolean
}

export async function patch(
  invocation: Invocation,
  typed: string | undefined,
  options: Destination & { turn?: string },
): Promise<void> {
  const { api, endpoint, id } = await connectToChat(invocation, typed)
  const scope = { id, task_id: options.turn && (await findTurn(api, id, options.turn)).id }
  if ((await api.getChanges(scope)).files.length === 0)
    throw new TenutoError('no_changes', 'There are no changes to save.')
  await deliver(invocation, await streamDownload(endpoint(), routes.getPatch, scope), options)
}

export async function branch(
  invocation: Invocation,
  name: string,
  typed: string | undefined,
  options: BranchOptions,
): Promise<void> {
  const { api } = await connect(invocation)
  const { chat, selection } = await select(api, invocation, typed, { ...options, verb: 'commit' })
  const request = { id: chat.id, ...selection, branch: name, pull_request: options.pullRequest }
  const preview = await api.previewBranch(request)
  showPreview(preview)
  const surprises = preview.remote !== null && preview.commits.length + preview.left_out.length > 0
  if (surprises && !options.yes && canAsk(invocation) && !(await confirm('Publish it?'))) throw cancelledByUser()
  report(
    invocation,
    await api.saveBranch({ ...request, message: options.message, parent: preview.parent }),
    (saved) => {
      const committed = success(
        `Committed ${saved.commit.slice(0, 10)} on ${saved.branch}. Your checkout is as it was.`,
      )
      return saved.pull_request_url
        ? `${committed}\n${success(`Opened ${color.cyan(saved.pull_request_url)}`)}`
        : committed
    },
  )
}

export function pullRequest(
  invocation: Invocation,
  name: string,
  typed: string | undefined,
  options: BranchOptions,
): Promise<void> {
  return branch(invocation, name, typed, { ...options, pullRequest: true })
}

function showPreview({ remote, paths, commits, left_out }: BranchPreview): void {
  const list = (lines: string[]): string => lines.map((line) => `\n  ${printableLine(line)}`).join('')
  if (remote !== null) note(`To be pushed to ${printableLine(remote)}, a new commit that changes:${list(paths)}`)
  if (commits.length > 0) {
    const lines = commits.map(({ id, subject }) => `${id.slice(0, 10)} ${subject}`)
    note(`And ${count(commits.length, 'unpushed commit')} of yours:${list(lines)}`)
  }
  if (left_out.length > 0) {
    warn(
      `The branch leaves out work that you applied earlier. To include it, commit it and sync, or undo that apply:${list(left_out)}`,
    )
  }
}
