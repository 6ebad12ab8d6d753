import fs from 'node:fs'
import path from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { startModel } from '../support/model.ts'
import { opencodeConfig } from '../support/opencode.ts'
import { descendantsOf } from '../support/processes.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { shellIn } from './shell.ts'

test('with no daemon running, the real opencode goes from a prompt to an applied file', async () => {
  const model = await startModel()
  const repo = makeRepo()
  const setUpMayEnd = path.join(scratchFolder(), 'go')
  const project = `[projects.${JSON.stringify(repo.path)}]\nsetup = "until [ -e ${setUpMayEnd} ]; do sleep 0.05; done"`
  const tenuto = new Tenuto({ config: `port = 0\n${project}\n${opencodeConfig(model.url)}` })
  const { succeed } = shellIn(tenuto, repo)
  onTestFinished(() => succeed('stop').then(() => model.close()))
  const cue = model.script([
    { tools: [{ name: 'write', args: { filePath: 'greeting.txt', content: 'hello\n' } }] },
    { text: 'Wrote the greeting.' },
  ])

  const running = succeed('run', `Write a greeting. ${cue}`)
  await until('opencode to start while the worktree is still being set up', () => {
    const file = path.join(tenuto.home, 'daemon.json')
    const children = fs.existsSync(file) ? descendantsOf(JSON.parse(fs.readFileSync(file, 'utf8')).pid) : []
    return children.some(({ command }) => /opencode\S* serve/.test(command))
  })
  fs.writeFileSync(setUpMayEnd, '')
  expect(await running).toBe('Wrote the greeting.\n')
  expect(repo.read('greeting.txt')).toBeNull()
  expect(await succeed('diff')).toMatch(/^\+\+\+ b\/greeting\.txt\n.*\n\+hello\n/m)
  expect(await succeed('apply')).toMatch(/A +greeting\.txt +\+1 +opencode/)
  expect(repo.read('greeting.txt')).toBe('hello\n')
})
