import { expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { writeFiles } from '../../support/scratch.ts'

const { tenuto } = await stageInProcess()

test('a question that is refused leaves Ask mode off', async () => {
  const { id } = await tenuto.newChat()
  const asking = tenuto.api.sendInput({ id, text: '/ask why?', agent: 'nobody' })
  await expect(asking).rejects.toMatchObject({ code: 'unknown_agent' })
  expect((await tenuto.api.getChat({ id })).access).toBe('write')
})

test('a command with CRLF runs as its lines, and a word too long for a name is a message', async () => {
  const { id } = await tenuto.newChat()
  await tenuto.ended((await tenuto.api.sendInput({ id, text: '!echo a\r\necho b\r\n' })).task_id)
  expect((await tenuto.api.listMessages({ id })).items.at(-1).parts.at(-1).output).toBe('a\nb\n')
  expect((await tenuto.api.sendInput({ id, text: `/${'x'.repeat(5000)}` })).kind).toBe('task')
})

test("an agent's hook is tried by the agent's name in any letter case", async () => {
  const hooks = 'hooks:\n  - { name: note, event: turn.end, command: "true" }'
  writeFiles(tenuto.home, { 'agents/scout.md': `---\ndescription: Looks\n${hooks}\n---\nLook around.\n` })
  await expect(tenuto.api.testHook({ name: 'note', agent: 'SCOUT' })).resolves.toMatchObject({ outcome: 'applied' })
})
