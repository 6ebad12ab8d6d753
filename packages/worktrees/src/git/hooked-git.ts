import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { AwakeTimer } from '@tenuto/contracts'
import { repoFreeEnvironment } from './git.ts'
import type { Repo } from './repo.ts'

const TIMEOUT_MINUTES = 15
const KEPT_CHARACTERS = 8000
/** What a hook leaves running holds its output open. */
const LAST_WORDS_MS = 1000

/**
 * Runs git in the checkout with the user's hooks, and gives the end of what they printed. Unlike `usersGit`, it can
 * show them another index.
 */
export async function runWithHooks(
  { root }: Repo,
  args: string[],
  env: Record<string, string> = {},
): Promise<{ isOk: boolean; output: string }> {
  const options = { cwd: root, env: { ...repoFreeEnvironment(), ...env }, detached: true }
  const child = spawn('git', args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] })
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
  await Promise.race([closed, sleep(LAST_WORDS_MS, undefined, { ref: false })])
  return { isOk: code === 0, output: output.trim() }
}
