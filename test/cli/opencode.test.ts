import { expect, onTestFinished, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { startModel } from '../support/model.ts'
import { opencodeConfig } from '../support/opencode.ts'
import { makeRepo } from '../support/repo.ts'
import { shellIn } from './shell.ts'

test('with no daemon running, the real opencode goes from a prompt to an applied file', async () => {
  const model = await startModel()
  const repo = makeRepo()
  const { succeed } = shellIn(new Tenuto({ config: `port = 0\n${opencodeConfig(model.url)}` }), repo)
  onTestFinished(() => succeed('stop').then(() => model.close()))
  const cue = model.script([
    { tools: [{ name: 'write', args: { filePath: 'greeting.txt', content: 'hello\n' } }] },
    { text: 'Wrote the greeting.' },
  ])

  expect(await succeed('run', `Write a greeting. ${cue}`)).toBe('Wrote the greeting.\n')
  expect(repo.read('greeting.txt')).toBeNull()
  expect(await succeed('diff')).toMatch(/^\+\+\+ b\/greeting\.txt\n.*\n\+hello\n/m)
  expect(await succeed('apply')).toMatch(/A +greeting\.txt +\+1 +opencode/)
  expect(repo.read('greeting.txt')).toBe('hello\n')
})
