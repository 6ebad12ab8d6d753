import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect } from 'vitest'
import { binPath, type Tenuto } from '../support/daemon.ts'
import type { Repo } from '../support/repo.ts'

/** The built command, as typed in a repo. */
export function shellIn(tenuto: Tenuto, { path: cwd }: Pick<Repo, 'path'>) {
  const attempt = (...args: string[]) => tenuto.cli(args, { cwd })
  const succeed = async (...args: string[]) => {
    const { code, stdout, stderr } = await attempt(...args)
    expect(code, stderr).toBe(0)
    return stdout
  }
  /** For a command that is watched as it runs. */
  const start = (...args: string[]) => {
    const child = spawn(process.execPath, [binPath, ...args], { cwd, env: tenuto.env })
    const seen = { stdout: '', stderr: '' }
    for (const name of ['stdout', 'stderr'] as const) child[name].on('data', (text) => (seen[name] += text))
    return { child, seen, closed: once(child, 'close') }
  }
  return { attempt, succeed, start, json: async (...args: string[]) => JSON.parse(await succeed('--json', ...args)) }
}

/** Twenty numbered lines, so that a change at each end makes two hunks. */
export const TWENTY_LINES = Array.from({ length: 20 }, (_, at) => `line ${at + 1}\n`).join('')
export const CHANGE_BOTH_ENDS = `sed -e '1s/.*/top/' -e '20s/.*/bottom/' long.txt > next && mv next long.txt`
