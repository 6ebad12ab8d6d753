import { text } from 'node:stream/consumers'
import { owner } from '@tenuto/runtime'
import { expect, test } from 'vitest'
import { readUsage } from '../../../packages/runtime/src/features/budgets/usage.ts'
import { exportMarkdown } from '../../../packages/runtime/src/services/chats/export.ts'
import { readAllMessages } from '../../../packages/runtime/src/services/chats/transcript.ts'
import { through } from '../../../packages/runtime/src/store/actor.ts'
import { inProcess } from '../../support/runtime.ts'
import { gate } from '../../support/wait.ts'

const app = await inProcess()
const spends = (tokens) =>
  app.puppet.play((turn) => {
    turn.response.usage = { inputTokens: tokens, outputTokens: 0, totalTokens: tokens }
  })

test("a chat's row holds what its children spent, and deleting it lowers no sum and frees no budget", async () => {
  const { sql, chats, childRuns, features } = app.runtime
  const { id, project_id } = await app.newChat()
  const turn = await app.turn(id, spends(100))
  const hidden = { id: 'child', projectId: project_id, ownerId: id, title: 'Child', access: 'write' } as const
  const task = { actor: owner(), kind: 'errand', agent: 'alpha', text: spends(20), parentId: turn.id, unattended: true }
  await childRuns.wait([await childRuns.start(hidden, async () => task)])
  const byChat = () => readUsage(sql, { by: 'chat', days: 1, utc_offset: 0, project_id })
  expect(await byChat()).toMatchObject([{ key: id, turns: 2, input_tokens: 120, is_deleted: false }])

  await chats.delete(id, true)
  expect(await byChat()).toMatchObject([{ turns: 2, input_tokens: 120, is_deleted: true }])
  // So that midnight cannot fall between the spending and the sum.
  await sql`update spending set spent_at = now() + interval '1 day'`
  expect((await features.budgets.set({ scope: 'day', tokens: 50 })).spent.tokens).toBe(20)
})

test("words that no person wrote are not shown, handed over or recalled as the user's", async () => {
  const { sql, chats, changes, features } = app.runtime
  const chat = await app.newChat()
  const task = await app.turn(chat.id, 'Rename every wombat.', through('review', owner()))
  expect(task).toMatchObject({ origin: 'review', actor: { id: 'owner' } })
  expect(app.puppet.turns.at(-1).prompt).toContain('This message is from the review gate, not from the user.')
  expect(await text(exportMarkdown(await chats.get(chat.id), readAllMessages(sql, chat.id)))).toContain(
    '## From the review gate',
  )

  const fork = await changes.fork(chat.id)
  await app.turn(fork.id, 'Go on')
  expect(app.puppet.turns.at(-1).prompt).toContain('[the review gate, to alpha]\nRename every wombat.')
  const viewer = { projectId: chat.project_id, agent: null }
  const hits = await features.memory.engine.search({ query: 'wombat', limit: 10, viewer })
  expect(hits.filter(({ speaker }) => speaker === 'user').map(({ text }) => text)).not.toContain('Rename every wombat.')
})

test('a child that is at work when its chat is deleted still enters what it spent', async () => {
  const { sql, chats, childRuns } = app.runtime
  const { id, project_id } = await app.newChat()
  const started = gate()
  const text = app.puppet.play(async (turn) => {
    started.open()
    await turn.cancelled
    turn.response.usage = { inputTokens: 70, outputTokens: 0, totalTokens: 70 }
  })
  const hidden = { id: 'busy', projectId: project_id, ownerId: id, title: 'Busy', access: 'write' } as const
  await childRuns.start(hidden, async () => ({ actor: owner(), kind: 'errand', agent: 'alpha', text }))
  await started.opened
  await chats.delete(id, true)
  expect(await readUsage(sql, { by: 'chat', days: 1, utc_offset: 0, project_id })).toMatchObject([{ input_tokens: 70 }])
})

test('what a schedule or a hook has remembered or run is not put down to the user', async () => {
  const { sql, tasks, childRuns } = app.runtime
  const chat = await app.newChat()
  await app.turn(chat.id, 'Remember that the nightly build is slow.', through('schedule', owner()))
  await app.turn(chat.id, '/remember The staging port is 8123.', owner(1))
  expect(await sql`select content, provenance from memory_entries where project_id = ${chat.project_id}`).toMatchObject(
    [{ content: 'The staging port is 8123.', provenance: { author: 'agent', agent: 'a hook' } }],
  )
  await childRuns.wait([await tasks.runCommand(chat.id, 'true', owner(1))])
  await app.turn(chat.id, 'Go on')
  expect(app.puppet.turns.at(-1).prompt).toContain('[a hook ran a command]')
})
