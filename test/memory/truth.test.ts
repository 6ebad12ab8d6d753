import { expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { until } from '../support/wait.ts'

const { tenuto, puppet } = await stageInProcess('[memory]\nrecall_timeout = "20s"')

/** What a new chat's agent is told along with `text`. */
async function toldWith(project_id: string, text: string): Promise<string> {
  await tenuto.turn((await tenuto.api.createChat({ project_id })).id, text)
  return puppet.turns.at(-1).prompt
}

test('a corrected entry keeps none of its old words, displaces no other, and is counted when it is sent', async () => {
  const { id: chat, project_id } = await tenuto.newChat()
  await tenuto.turn(chat, '/remember The build host is called heron.')
  const [note] = (await tenuto.api.listMemory({ project_id })).items
  const long = { name: 'Queue', description: 'Jobs go through heron', content: 'Jobs wait their turn. '.repeat(9) }
  const { id } = await tenuto.api.writeMemory({ scope: 'project', project_id, type: 'project', ...long })
  await tenuto.api.editMemory({ id: note.id, name: note.name, content: 'The build host is called ibis.' })
  await tenuto.api.editMemory({ id, content: 'Jobs run at once. '.repeat(9) })
  const told = await toldWith(project_id, 'Hello')
  expect([told.includes('ibis'), told.includes('heron')]).toEqual([true, false])
  expect(await tenuto.api.getMemory({ id })).toMatchObject({ access_count: 1, last_used_at: null })
  await expect(tenuto.api.editMemory({ id: note.id, name: 'queue' })).rejects.toMatchObject({
    details: { entry_id: id },
  })
})

test('recalled work says what became of it, and a routine message recalls nothing', async () => {
  const { id, project_id } = await tenuto.newChat()
  await tenuto.turn(id, puppet.runs('touch limiter.js; echo "The okapi limiter is ready to commit."'))
  await until('the index', async () => (await tenuto.api.searchMemory({ project_id, query: 'okapi' })).items.length > 0)
  const fate = async () =>
    /changes are ([^\]]+)\] The okapi/.exec(await toldWith(project_id, 'okapi limiter ready'))?.[1]
  for (const routine of ['commit', 'git commit']) expect(await toldWith(project_id, routine)).not.toContain('okapi')
  expect(await toldWith(project_id, 'When do we commit?')).toContain('okapi')
  expect(await fate()).toBe('staged, not applied')
  const { revision } = await tenuto.api.getChanges({ id })
  const { discard_id } = await tenuto.api.discardChanges({ id, revision })
  expect(await fate()).toBe('discarded')
  await tenuto.api.restoreDiscard({ id: discard_id })
  await tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
  expect(await fate()).toBe('applied')
})

test('facts are found by part of a name, unless an entity has just that name', async () => {
  const { project_id } = await tenuto.newChat()
  for (const subject of ['billing', 'billing worker'])
    await tenuto.api.addFact({ project_id, subject, predicate: 'uses', object: 'redis' })
  const found = async (entity: string) => (await tenuto.api.listFacts({ project_id, entity })).items.length
  expect([await found('Bill'), await found('billing'), await found('mail')]).toEqual([2, 1, 0])
})
