import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { stripVTControlCharacters } from 'node:util'
import type { Api } from '@tenuto/client'
import { type DevServer, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { commandFor } from '../changes/hints.ts'
import { connectToChat } from '../lookup/chat.ts'
import { runAttached } from '../terminal/attached.ts'
import { color, note, report, write } from '../terminal/output.ts'
import { printable, printableData } from '../terminal/printable.ts'

const POLL_MS = 300
const ANCHOR = 256

export async function printPath(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  const worktree = await api.openWorktree({ id })
  report(invocation, { chat_id: id, path: worktree.path }, (shown) => shown.path)
}

/** The command is the user's own, so it gets their terminal and no guard, and its status becomes ours. */
export async function exec(invocation: Invocation, typed: string, [command = '', ...args]: string[]): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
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

export async function dev(
  invocation: Invocation,
  typed: string | undefined,
  options: { detach?: boolean; log?: boolean; stop?: boolean },
): Promise<void> {
  const { api, chat, id } = await connectToChat(invocation, typed)
  if (options.stop) return report(invocation, await api.stopDevServer({ id }), stateOf)
  const before = await api.getDevServer({ id })
  if (before.status === 'not_configured') {
    const advice = 'Set one, such as dev = "npm run dev -- --port $PORT", in .tenuto/config.toml and trust it.'
    throw new TenutoError('invalid_state', `This project has no dev command. ${advice}`)
  }
  if (options.log) return report(invocation, before, (shown) => `${plain(before.log)}\n${stateOf(shown)}`.trimStart())
  const server = before.status === 'running' ? before : await api.startDevServer({ id })
  if (options.detach || invocation.json || invocation.chatId) {
    return report(
      invocation,
      server,
      (shown) => `${stateOf(shown)}  ${color.dim(`${commandFor(invocation, 'dev --stop', chat)} ends it.`)}`,
    )
  }
  note(`${stateOf(printableData(server))}  ${color.dim('Ctrl-C stops it.')}`)
  const ended = await followLog(api, id)
  note(stateOf(printableData(ended)))
  if (ended.status === 'exited' && ended.exit_code !== 0) process.exitCode = 1
}

async function followLog(api: Api, id: string): Promise<DevServer> {
  let interrupted = false
  const interrupt = (): void => {
    interrupted = true
  }
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt)
  for (let shown = ''; ; await sleep(POLL_MS)) {
    const server = await (interrupted ? api.stopDevServer : api.getDevServer)({ id })
    write(process.stdout, plain(addedTo(shown, server.log)))
    shown = server.log
    if (server.status !== 'running') return server
  }
}

/** The daemon keeps only the end of the log, so once that is full the place is found again by its last words. */
function addedTo(shown: string, log: string): string {
  if (log.startsWith(shown)) return log.slice(shown.length)
  const anchor = shown.slice(-ANCHOR)
  const at = log.lastIndexOf(anchor)
  return at < 0 ? log : log.slice(at + anchor.length)
}

function plain(log: string): string {
  return printable(stripVTControlCharacters(log))
}

function stateOf({ status, command, url, exit_code }: DevServer): string {
  if (status === 'running') return `Running \`${command}\` at ${color.cyan(url)}`
  return status === 'exited' ? `The dev command ended with status ${exit_code}.` : 'The dev command is stopped.'
}
