import { spawn } from 'node:child_process'
import { once } from 'node:events'
import path from 'node:path'
import { AwakeTimer, within } from '@tenuto/contracts'
import { statOf } from '../files/disk.ts'
import { NO_USER_CODE, repoFreeEnvironment } from './git.ts'
import type { Repo } from './repo.ts'

const TIMEOUT_MINUTES = 15
const KEPT_CHARACTERS = 8000
/** What a hook leaves running holds its output open. */
const LAST_WORDS_MS = 1000

/**
 * Runs git in the checkout with the user's hooks, and gives the end of what they printed. Unlike `usersGit`, it can
 * show them another index. A confined repo's hooks run only if `guard` has the words that start git in a sandbox.
 */
export async function runWithHooks(
  { root, confined }: Repo,
  args: string[],
  env: Record<string, string> = {},
  guard: string[] = [],
): Promise<{ isOk: boolean; output: string }> {
  const options = { cwd: root, env: { ...repoFreeEnvironment(), ...env }, detached: true }
  const [program = 'git', ...rest] = [...guard, 'git', ...(confined && guard.length === 0 ? NO_USER_CODE : []), ...args]
  const child = spawn(program, rest, { ...options, stdio: ['ignore', 'pipe', 'pipe'] })
  let output = ''
  const keep = (text: string): void => {
    output = (output + text).slice(-KEPT_CHARACTERS)
  }
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', keep)
  const closed = new Promise((resolve) => child.once('close', resolve))
  const timer = new AwakeTimer(TIMEOUT_MINUTES * 60_000, () => {
    keep(`\n[stopped after ${TIMEOUT_MINUTES} minutes]`)
    if (child.pid) process.kill(-child.pid, 'SIGKILL')
  })
  const [code] = await once(child, 'exit').finally(() => timer.clear())
  await within(LAST_WORDS_MS, closed)
  return { isOk: code === 0, output: output.trim() }
}

/** The file of one of the user's hooks, if they have it. */
export async function findHook(repo: Repo, name: string): Promise<string | null> {
  const { output } = await runWithHooks({ ...repo, confined: false }, ['rev-parse', '--git-path', `hooks/${name}`])
  const file = path.resolve(repo.root, output)
  return (await statOf(file)) && file
}
