import { expect, test } from 'vitest'
import { makeRepo } from '../../support/repo.ts'
import { startReviewer } from '../../support/reviewer.ts'

const { tenuto, puppet, newChat } = await startReviewer()
const { api } = tenuto
const outcomeOf = async ({ id }: { id: string }) => (await api.getChat({ id })).outcome

test('outcomes follow the changes and the checkout, and a look at the checkout leaves the order of the list alone', async () => {
  const chat = await newChat()
  const { projectId: project_id, repo } = chat
  const later = async () => (await api.listChats({ project_id, refresh: true })).items[0]
  expect(await outcomeOf(chat)).toBe('asked')
  await chat.command('echo agent > README.md')
  const staged = await later()
  repo.write({ 'README.md': 'user\n' })
  expect((await api.listChats({ project_id, outcome: 'conflicting' })).items).toEqual([
    { ...staged, outcome: 'conflicting' },
  ])
  repo.git('checkout', '.')
  expect((await later())?.outcome).toBe('staged')
  const { apply_id } = await chat.apply()
  expect((await later())?.outcome).toBe('applied')
  await api.undoApply({ id: apply_id })
  await api.saveBranch({ ...(await chat.selection()), branch: 'saved' })
  expect((await later())?.outcome).toBe('committed')
  await chat.apply()
  repo.commit()
  expect([await outcomeOf(chat), (await later())?.outcome]).toEqual(['applied', 'committed'])
})

test('a search reads messages, and a chat that cannot be archived does not stop the others', async () => {
  const first = await newChat(makeRepo(), { title: 'Limits' })
  const [second, foreign] = [await newChat(first.repo, { title: 'Other' }), await newChat()]
  await tenuto.turn(first.id, puppet.says('The Ärger (100%) is in the parser'))
  await second.command('touch unapplied')
  const found = async (search: string, titles_only = false) =>
    (await api.listChats({ project_id: first.projectId, search, titles_only })).items
  expect(await found('limits ärger (100%)')).toMatchObject([
    { id: first.id, excerpt: expect.stringContaining('Ärger') },
  ])
  expect([await found('other ärger'), await found('ärger', true)]).toEqual([[], []])
  expect(await api.archiveChats({ id: first.projectId, chat_ids: [second.id, foreign.id, first.id] })).toMatchObject({
    archived: [{ id: first.id }],
    refused: [{ code: 'unapplied_changes' }, { code: 'not_found' }],
  })
})

test('the pages of the list hold each chat once, the latest first', async () => {
  const first = await newChat(makeRepo())
  const [second, third] = [await newChat(first.repo), await newChat(first.repo)]
  const query = { project_id: first.projectId, limit: 2 }
  const page = await api.listChats(query)
  const next = await api.listChats({ ...query, cursor: page.next_cursor })
  expect([...page.items, ...next.items].map(({ id }) => id)).toEqual([third.id, second.id, first.id])
  expect(next.next_cursor).toBeNull()
})
