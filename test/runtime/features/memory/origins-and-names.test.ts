import { BY_USER, propose, updateDays } from '@tenuto/memory'
import { owner } from '@tenuto/runtime'
import { expect, test } from 'vitest'
import { gather } from '../../../../packages/memory/src/dreams/gather.ts'
import { through } from '../../../../packages/runtime/src/store/actor.ts'
import { inProcess } from '../../../support/runtime.ts'

const app = await inProcess()

test('the journal and a dream name the sender of words that no person wrote', async () => {
  const { engine } = app.runtime.features.memory
  const { id, project_id } = await app.newChat()
  await app.turn(id, 'Rename every wombat.', through('review', owner()))
  await app.turn(id, 'Keep the numbats.')
  const read = JSON.stringify(await gather(engine, project_id, { isPrivate: true }))
  expect(read).toContain('the review gate: Rename every wombat.')
  expect(read).toContain('user: Keep the numbats.')
  await updateDays(engine, project_id)
  const days = await engine.sql`select text from memory_pages where project_id = ${project_id}`
  expect(days.map(({ text }) => text).join()).toContain('From the review gate: Rename every wombat.')
})

test('an entry for an agent reaches it, and is replaced, by its name in any letter case', async () => {
  const { engine } = app.runtime.features.memory
  const { id, project_id } = await app.newChat()
  const entry = { project_id, type: 'feedback', name: 'Quokka', provenance: BY_USER } as const
  const save = (agent: string, content: string) =>
    engine.write((writing) => propose(writing, { ...entry, agent, content }))
  await save('Alpha', 'The quokka service listens on port 8123.')
  expect((await save('ALPHA', 'The quokka service listens on port 9456.')).outcome).toBe('update')
  await engine.indexer.drain()
  await app.turn(id, 'Which port does the quokka service listen on?')
  expect(app.puppet.turns.at(-1).prompt).toContain('9456')
})
