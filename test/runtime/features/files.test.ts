import fs from 'node:fs'
import { lineIds } from '@tenuto/contracts'
import { expect, test } from 'vitest'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'

const { tenuto, puppet } = await stageInProcess()

test('a file is read with no worktree, saved in its own form, and never over a newer version', async () => {
  const repo = makeRepo({
    'win.txt': '\uFEFFone\r\ntwo\r\n',
    'src/mixed.txt': 'a\r\nb\nc\nNeedle',
    '.gitignore': 'secret\n',
  })
  repo.write({ secret: 'needle' })
  const { id } = await tenuto.newChat(repo)
  expect((await tenuto.api.listFolder({ id })).items.map(({ name }) => name)).toEqual(['src', '.gitignore', 'win.txt'])
  expect((await tenuto.api.listFolder({ id, path: 'src' })).items).toEqual([{ name: 'mixed.txt', is_folder: false }])
  expect((await tenuto.api.searchFiles({ id, text: 'needle' })).items).toEqual([
    { path: 'src/mixed.txt', line: 4, text: 'Needle' },
  ])
  const [win, mixed] = await Promise.all(['win.txt', 'src/mixed.txt'].map((path) => tenuto.api.getFile({ id, path })))
  expect((await tenuto.api.getChat({ id })).worktree_path).toBeNull()

  await tenuto.api.saveFile({ id, ...win, text: 'one\nnew\ntwo\n' })
  await tenuto.api.saveFile({ id, ...mixed, text: 'new\na\nc\nNeedle' })
  await tenuto.api.saveFile({ id, path: 'made/new.txt', text: 'x', digest: null })
  const { worktree_path, changed_files } = await tenuto.api.getChat({ id })
  const read = (path) => fs.readFileSync(`${worktree_path}/${path}`, 'utf8')
  for (const digest of [win.digest, null]) {
    await expect(tenuto.api.saveFile({ id, path: 'win.txt', text: '', digest })).rejects.toMatchObject({
      code: 'conflict',
    })
  }
  expect([read('win.txt'), read('src/mixed.txt'), changed_files]).toEqual([
    '\uFEFFone\r\nnew\r\ntwo\r\n',
    'new\na\r\nc\nNeedle',
    3,
  ])
})

test('nothing outside the worktree, and nothing that is not text, is read or written', async () => {
  const repo = makeRepo({ 'a.txt': 'mine\n' })
  const { id } = await tenuto.newChat(repo)
  await tenuto.turn(
    id,
    puppet.runs(`ln -s '${repo.path}' out; ln -s '${repo.path}/none' dangling; mkfifo pipe; printf 'caf\\351' > latin`),
  )
  for (const path of ['out/a.txt', 'dangling', `${repo.path}/a.txt`, '../../../token', 'pipe', 'latin']) {
    await expect(tenuto.api.getFile({ id, path })).rejects.toMatchObject({ code: 'invalid_request' })
  }
  for (const path of ['out/new.txt', 'dangling', '../new.txt', '.git/hooks/pre-commit', 'latin']) {
    await expect(tenuto.api.saveFile({ id, path, text: 'x', digest: null })).rejects.toMatchObject({
      code: 'invalid_request',
    })
  }
  expect(repo.git('status', '--porcelain').trim()).toBe('')
})

test('single lines are applied and discarded, and an edited hunk leaves the difference staged', async () => {
  const repo = makeRepo({ 'a.txt': 'a\r\nb\r\nc', 'gone.txt': '1\n2\n' })
  const { id } = await tenuto.newChat(repo)
  await tenuto.turn(
    id,
    puppet.runs("printf 'A\\r\\nB\\r\\nc\\r\\nd' > a.txt; rm gone.txt; printf 'x\\ny\\n' > new.txt"),
  )
  const choose = async (path, ...wanted) => {
    const { revision, hunks } = await tenuto.api.getFileDiff({ id, path })
    const hunk_ids = lineIds(hunks[0]).filter((line) => wanted.includes(hunks[0].lines[line.split('.')[1]].trim()))
    return { id, revision, hunk_ids, hunk: hunks[0] }
  }
  await tenuto.api.applyChanges(await choose('a.txt', '-a', '+A', '+d'))
  await tenuto.api.applyChanges(await choose('gone.txt', '-1'))
  await tenuto.api.discardChanges(await choose('new.txt', '+x'))
  expect([repo.read('a.txt'), repo.read('gone.txt'), (await tenuto.api.getFile({ id, path: 'new.txt' })).text]).toEqual(
    ['A\r\nb\r\nc\r\nd', '2\n', 'y\n'],
  )

  const { hunk, revision } = await choose('a.txt')
  const edited = (lines) =>
    tenuto.api.applyChanges({ id, revision, hunk_ids: [hunk.id], edited_hunks: [{ id: hunk.id, lines }] })
  await expect(edited(hunk.lines.slice(1))).rejects.toThrow('does not fit')
  await edited(hunk.lines.map((line) => line.replace('+B\r', '+Bé')))
  expect(repo.read('a.txt')).toBe('A\r\nBé\r\nc\r\nd')
  expect((await choose('a.txt')).hunk.lines.filter((line) => /^[+-]/.test(line))).toEqual(['-Bé\r', '+B\r'])
})
