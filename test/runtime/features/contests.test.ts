import { expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'
import { writeFiles } from '../../support/scratch.ts'
import { gate, until } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess()

async function endedContest() {
  const repo = makeRepo()
  const chat = await tenuto.newChat(repo)
  const entrants = [{ agent: 'alpha' }, { agent: 'beta' }]
  const { id, entries } = await tenuto.api.startContest({ id: chat.id, text: puppet.runs('echo 1 > a.txt'), entrants })
  await until('the contest', async () => (await tenuto.api.getContest({ id })).entries.every(({ checks }) => checks))
  const [first, second] = entries.map(({ chat_id }) => chat_id)
  return { repo, id, first, second }
}

const statusOf = async (id: string) => (await tenuto.api.getChat({ id })).status

test('a chat that the user is working in is stopped and archived only when they say so', async () => {
  const { repo, id, first, second } = await endedContest()
  const begun = gate()
  const task = await tenuto.send(
    first,
    puppet.play((turn) => Promise.resolve(begun.open()).then(() => turn.cancelled)),
  )
  await begun.opened
  await expect(tenuto.api.keepEntry({ id, chat_id: second })).rejects.toMatchObject({
    code: 'chat_in_use',
    details: { chat_ids: [first] },
  })
  const keep = (...flags: string[]) => tenuto.cli(['best-of', 'keep', '2', ...flags], { cwd: repo.path })
  expect(await keep()).toMatchObject({ code: 1, stderr: expect.stringMatching(/stops and archives "alpha: .*--yes/s) })
  expect([await statusOf(first), (await tenuto.api.getContest({ id })).kept_chat_id]).toEqual(['working', null])

  expect((await keep('--yes')).code).toBe(0)
  expect((await tenuto.ended(task)).state).toBe('cancelled')
  await until('the archive', async () => (await statusOf(first)) === 'archived')
})

test.each(
  Object.entries({
    'a hand edit': async (id) => writeFiles((await tenuto.api.getChat({ id })).worktree_path, { 'mine.txt': 'mine' }),
    'a comment': (id) => tenuto.api.addComment({ id, path: 'a.txt', line: 1, text: 'Why one?' }),
    'a turn': (id) => tenuto.turn(id, 'Go on'),
  }),
)('%s counts as work, and stands in the way of keeping another entry alone', async (_, work) => {
  const { id, first, second } = await endedContest()
  await work(first)
  await expect(tenuto.api.keepEntry({ id, chat_id: second })).rejects.toMatchObject({ code: 'chat_in_use' })
  expect((await tenuto.api.keepEntry({ id, chat_id: first })).kept_chat_id).toBe(first)
})
