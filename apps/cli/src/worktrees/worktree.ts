import path from 'node:path'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { findChat, likeliestChat } from '../lookup/chat.ts'
import { runAttached } from '../terminal/attached.ts'
import { report } from '../terminal/output.ts'

export async function printPath(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await likeliestChat(api, invocation, typed)
  const worktree = await api.openWorktree({ id })
  report(invocation, { chat_id: id, path: worktree.path }, (shown) => shown.path)
}

/** The command is the user's own, so it gets their terminal and no guard, and its status becomes ours. */
export async function exec(invocation: Invocation, typed: string, [command = '', ...args]: string[]): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await findChat(api, typed)
  const worktree = await api.openWorktree({ id })
  const env = { ...withoutCheckoutTies(process.env), ...worktree.env, PWD: worktree.path }
  const { stdout, stderr, status } = await runAttached(command, args, {
    cwd: worktree.path,
    env,
    capture: invocation.json,
  })
  process.exitCode = status
  report(invocation, { chat_id: id, exit_code: status, stdout, stderr }, () => '')
}

/** An active virtualenv would run the checkout's code, and git's variables would point at the checkout's repo. */
function withoutCheckoutTies(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const { VIRTUAL_ENV, VIRTUAL_ENV_PROMPT, GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE, ...rest } = env
  const programs = VIRTUAL_ENV && path.resolve(VIRTUAL_ENV, 'bin')
  const folders = rest.PATH?.split(path.delimiter).filter((folder) => path.resolve(folder) !== programs)
  return { ...rest, PATH: folders?.join(path.delimiter) }
}
