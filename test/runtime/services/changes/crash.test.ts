import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { Tenuto } from '../../../support/daemon.ts'
import { makeRepo } from '../../../support/repo.ts'
import { refusal, startReviewer } from '../../../support/reviewer.ts'
import { twoRepos } from '../../../support/roots.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { readTree } from '../../../support/tree.ts'

const trigger = path.join(scratchFolder(), 'die-at')
fs.writeFileSync(trigger, '')
const env = { DIE_AT: trigger, NODE_OPTIONS: `--import=${new URL('die-at.mjs', import.meta.url)}` }
const { tenuto, newChat } = await startReviewer({ Daemon: Tenuto, env })

const chat = await newChat(
  makeRepo({ other: '0\n', edited: '1\n', gone: '2\n', 'was-file': '3\n', 'was-folder/f': '4\n' }),
)
await chat.command(
  'echo x >> edited; rm -r gone was-*; mkdir was-file; echo y > was-file/f; echo z > was-folder; ln -s edited link',
)
const worktree = await chat.worktree()
const [before, after] = [readTree(chat.repo.path), readTree(worktree.path)]
const staged = await chat.staged()

/** Kills the daemon at a point in `work` and starts it again. Gives the checkout as the crash left it. */
async function crash(point: string, work: () => Promise<unknown>, whileDown = () => {}) {
  fs.writeFileSync(trigger, point)
  await expect(work()).rejects.toMatchObject(refusal('daemon_unreachable'))
  fs.writeFileSync(trigger, '')
  await tenuto.kill()
  const left = readTree(chat.repo.path)
  whileDown()
  await tenuto.start()
  return left
}

const state = async () => [readTree(chat.repo.path), await chat.staged()]

test.each([
  ['while it saves the old files', 'copyFile /old/ 2', false],
  ['among its deletions', 'unlink /repo- 2', true],
  ['among its writes', 'rename|link /\\.tenuto- 3', true],
  ['with every file written and nothing recorded', 'rename /apply- 1', true],
])('an apply killed %s leaves the checkout wholly as before', async (_, point, touched) => {
  const left = await crash(point, () => chat.apply())
  expect(JSON.stringify(left) !== JSON.stringify(before)).toBe(touched)
  expect(await state()).toEqual([before, staged])
})

test('an apply that finds the disk full halfway is rolled back, and says so', async () => {
  fs.writeFileSync(trigger, 'rename|link /\\.tenuto- 3 ENOSPC')
  await expect(chat.apply()).rejects.toMatchObject(refusal('disk_full'))
  expect(await state()).toEqual([before, staged])
})

test('an apply killed once it is recorded stays, and so does it when its undo is killed', async () => {
  await crash('rm plan\\.json 1', () => chat.apply())
  expect(await state()).toEqual([after, {}])
  const [{ id } = { id: '' }] = (await tenuto.api.listApplies()).items
  expect(await crash('rename|link /\\.tenuto- 2', () => tenuto.api.undoApply({ id }))).not.toEqual(after)
  expect(await state()).toEqual([after, {}])
  await tenuto.api.undoApply({ id })
  expect(await state()).toEqual([before, staged])
})

test('a file that the user edits between the crash and the next start is theirs', async () => {
  await crash(
    'rename /apply- 1',
    () => chat.apply(),
    () => chat.repo.write({ edited: 'mine\n' }),
  )
  expect(readTree(chat.repo.path)).toEqual({ ...before, edited: 'file mine\n' })
})

test('a discard killed between its record and the worktree is finished, and only real edits are staged', async () => {
  await crash('rm index\\.lock 3', () => chat.discard())
  expect(readTree(worktree.path)).toEqual(after)
  worktree.write({ other: 'by hand\n' })
  await chat.command('echo new > new')
  expect([readTree(worktree.path), await chat.staged()]).toEqual([
    { ...before, new: 'file new\n', other: 'file by hand\n' },
    { new: 'manual', other: 'manual' },
  ])
})

test('an apply killed after it has moved the branch takes its commit back, unless the user has built on it', async () => {
  const repo = makeRepo({ a: '1\n' })
  repo.identify()
  const committing = await newChat(repo)
  await committing.command('echo 2 > a')
  const apply = () => committing.apply({ commit: { message: 'Two' } })
  const seen = () => [repo.git('log', '--format=%s'), repo.git('status', '--porcelain'), repo.read('a')]
  await crash('rename /apply- 1', apply, () => expect(seen()).toEqual(['Two\nStart', '', '2\n']))
  expect(seen()).toEqual(['Start', '', '1\n'])
  await crash('rename /apply- 1', apply, () => repo.commit({ b: '' }, 'Mine'))
  expect(seen()).toEqual(['Mine\nTwo\nStart', '', '2\n'])
})

test('an apply that is killed with commits in two repos, and nothing recorded, leaves both as before', async () => {
  const { folder, api, web } = twoRepos()
  await tenuto.api.createProject({ path: folder.path, plain: true })
  const both = await newChat(folder)
  await both.command('echo more | tee -a api/api.txt web/web.txt top')
  const heads = () => [api, web].map((repo) => repo.git('log', '-1', '--format=%s') + repo.git('status', '-s'))
  const files = readTree(folder.path)
  await crash(
    'rename /apply- 1',
    () => both.apply({ commit: { message: 'Both' } }),
    () => expect(heads()).toEqual(['Both', 'Both']),
  )
  expect([heads(), readTree(folder.path)]).toEqual([['Only in api', 'Only in web'], files])
})
