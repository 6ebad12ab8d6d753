import { expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { chatCall, completion, startStrictProvider } from './strict-provider.ts'

const provider = await startStrictProvider()
const { tenuto } = await stageInProcess(
  `[providers.deep]\napi = "openai-chat"\nbase_url = "${provider.base_url}"\nmodels = ["m1"]\n`,
)
const native = { agent: 'tenuto' }

test('reasoning and signatures go back after a restart and in a fork, exactly, and no client is sent a signature', async () => {
  const extra_content = { google: { thought_signature: 'signed-by-provider' } }
  const thought = 'Odd \u0000 bytes \ud83d.'
  const script = [
    completion({ reasoning_content: thought }, chatCall('read', { path: 'README.md' }, { extra_content })),
    completion({ reasoning_content: 'Seen.' }, { content: 'Done.' }),
  ]
  provider.play(() => script.shift() ?? completion({ content: 'Yes.' }))
  const { id } = await tenuto.newChat()
  await tenuto.turn(id, 'Read it', native)
  await tenuto.restart()
  for (const chatId of [(await tenuto.api.forkChat({ id })).id, id]) {
    expect((await tenuto.turn(chatId, 'Sure?', native)).output).toBe('Yes.')
    expect(provider.requests.at(-1).messages.filter(({ role }) => role === 'assistant')).toMatchObject([
      { reasoning_content: thought, tool_calls: [{ extra_content }] },
      { reasoning_content: 'Seen.', content: 'Done.' },
    ])
  }
  expect(JSON.stringify(await tenuto.api.listMessages({ id }))).not.toContain('signed-by-provider')
})
