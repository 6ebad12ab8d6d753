import fs from 'node:fs'
import { expect, test } from 'vitest'
import { FEATURES } from '../../../packages/runtime/src/features/index.ts'
import { readMessages } from '../../../packages/runtime/src/services/chats/transcript.ts'
import { example } from '../../support/docs.ts'
import { inProcess } from '../../support/runtime.ts'
import { tallyFeature } from './example.ts'

const app = await inProcess({ features: { ...FEATURES, tally: tallyFeature } })

test("the guide's feature needs only the line that lists it", async () => {
  expect(fs.readFileSync(new URL('example.ts', import.meta.url), 'utf8')).toContain(example('contributing.md', '```ts'))
  const chat = await app.newChat()
  for (const text of ['one', 'two', 'three', 'four']) await app.turn(chat.id, text)
  const { items } = await readMessages(app.runtime.sql, chat.id, { limit: 100 })
  expect(items.slice(5, 8).map(({ text }) => text)).toEqual(['ok', 'Three turns so far.', 'four'])

  const caller = {
    projectId: chat.project_id,
    chatId: chat.id,
    access: 'write',
    agent: 'alpha',
    group: null,
    task: null,
  }
  const tool = (await app.runtime.tools.offeredTo(caller)).find(({ name }) => name === 'tally')
  expect(await tool.run({}, caller)).toBe('4')
})
