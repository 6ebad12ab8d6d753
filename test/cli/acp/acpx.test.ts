import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { describe, expect, onTestFinished, test } from 'vitest'
import { binPath, startTenuto } from '../../support/daemon.ts'
import { startPuppet } from '../../support/puppet.ts'
import { makeRepo } from '../../support/repo.ts'

/** The path of the `acpx` program, an ACP client that is no part of this project. See docs/guides/editors.md. */
const { TENUTO_ACPX } = process.env

describe.runIf(TENUTO_ACPX)('acpx', () => {
  test('holds a conversation of two turns, and applies its work', async () => {
    const puppet = await startPuppet()
    const tenuto = await startTenuto({ config: puppet.config('alpha') })
    onTestFinished(async () => void (await Promise.all([tenuto.stop(), puppet.close()])))
    const repo = makeRepo()
    const agent = [process.execPath, binPath, 'acp', '--agent', 'alpha'].map((word) => JSON.stringify(word)).join(' ')
    const acpx = async (...words) => {
      const args = ['--agent', agent, '--approve-all', '--ttl', '1', ...words]
      return (await promisify(execFile)(TENUTO_ACPX, args, { cwd: repo.path, env: tenuto.env })).stdout
    }
    await acpx('sessions', 'new')
    expect(await acpx('prompt', puppet.runs('echo aardvark > word.txt; echo Noted'))).toContain('Noted')
    const second = puppet.play(async (turn) => {
      turn.say(`${await turn.ask('execute', 'rev word.txt')} ${(await turn.sh('rev word.txt')).output}`)
    })
    expect(await acpx('prompt', second)).toContain('allow_once kravdraa')
    expect(puppet.turns[1].session).toBe(puppet.turns[0].session)
    await acpx('prompt', '/apply')
    expect(repo.read('word.txt')).toBe('aardvark\n')
    await acpx('sessions', 'close')
  })
})
