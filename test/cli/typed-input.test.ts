import { expect, test } from 'vitest'
import { makeRepo } from '../support/repo.ts'
import { stage } from '../support/stage.ts'

const { tenuto, puppet } = await stage()

test('in a chat, a Markdown image is a message, and a test in brackets is a command', async () => {
  const input = '![shot](a.png)\n! [ -f README.md ] && echo it is there\n'
  const { code, stderr } = await tenuto.cli(['chat'], { cwd: makeRepo().path, input })
  expect([code, stderr]).toEqual([0, expect.stringContaining('\n  it is there')])
  expect(puppet.turns.map(({ prompt }) => prompt)).toEqual(['![shot](a.png)'])
})
