import { TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { likeliestChat } from '../chats/find.ts'
import { findTurn } from '../chats/history.ts'
import { connect } from '../daemon/connect.ts'
import { color, report, success } from '../terminal/output.ts'
import { type Destination, deliver } from '../terminal/save.ts'
import { type SelectionOptions, select } from './selection.ts'

interface BranchOptions extends SelectionOptions {
  message?: string
  pullRequest?: boolean
}

export async function patch(
  invocation: Invocation,
  typed: string | undefined,
  options: Destination & { turn?: string },
): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await likeliestChat(api, invocation, typed)
  const content = await api.getPatch({ id, task_id: options.turn && (await findTurn(api, id, options.turn)).id })
  if (content.size === 0) throw new TenutoError('no_changes', 'There are no changes to save.')
  await deliver(invocation, content, options)
}

export async function branch(
  invocation: Invocation,
  name: string,
  typed: string | undefined,
  options: BranchOptions,
): Promise<void> {
  const { api } = await connect(invocation)
  const { chat, selection } = await select(api, invocation, typed, { ...options, verb: 'commit' })
  const request = { branch: name, message: options.message, pull_request: options.pullRequest }
  report(invocation, await api.saveBranch({ id: chat.id, ...selection, ...request }), (saved) => {
    const committed = success(`Committed ${saved.commit.slice(0, 10)} on ${saved.branch}. Your checkout is as it was.`)
    return saved.pull_request_url
      ? `${committed}\n${success(`Opened ${color.cyan(saved.pull_request_url)}`)}`
      : committed
  })
}

export function pullRequest(
  invocation: Invocation,
  name: string,
  typed: string | undefined,
  options: BranchOptions,
): Promise<void> {
  return branch(invocation, name, typed, { ...options, pullRequest: true })
}
