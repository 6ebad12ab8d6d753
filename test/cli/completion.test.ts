import { execFile } from 'node:child_process'
import fs from 'node:fs'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { binPath } from '../support/daemon.ts'
import { stageInProcess } from '../support/in-process.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'

const { tenuto } = await stageInProcess()

/** What a real bash offers at the end of each line. */
async function tab(cwd: string, home: string, ...lines: string[]): Promise<string[]> {
  const script = `tenuto() { "$NODE" "$BIN" "$@"; }
    eval "$(tenuto completion bash)"
    for line; do
      eval "COMP_WORDS=(tenuto $line)"; COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _tenuto; echo "\${COMPREPLY[*]}"
    done`
  const env = { PATH: process.env.PATH, NODE: process.execPath, BIN: binPath, TENUTO_HOME: home }
  const { stdout } = await promisify(execFile)('bash', ['-c', script, 'bash', ...lines], { cwd, env })
  return stdout.split('\n').slice(0, -1)
}

test("Tab completes commands, options, this project's chats, agents and flows", async () => {
  const repo = makeRepo()
  const [{ id }] = [await tenuto.newChat(repo), await tenuto.newChat()]
  const lines = ['chats unar', 'run --det', "apply --json ''", 'run -a alp', 'flow run code-', 'run --agent = alp']
  const [command, option, chat, agent, flow, joined] = await tab(repo.path, tenuto.home, ...lines)
  expect([command, option, agent, flow, joined]).toEqual(['unarchive', '--detach', 'alpha', 'code-review', 'alpha'])
  expect([chat.length >= 6, id.startsWith(chat)]).toEqual([true, true])
})

test('a Tab starts no daemon, and the help leads with the commands of every day', async () => {
  const home = scratchFolder()
  expect([await tab(home, home, "diff ''"), fs.readdirSync(home)]).toEqual([[''], []])
  expect((await tenuto.cli(['--help'])).stdout).toMatch(/show this help\s+Every day:\s+open /)
})
