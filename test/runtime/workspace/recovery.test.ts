import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { Tenuto } from '../../support/daemon.ts'
import { storeIn, wordsInStore } from '../../support/objects.ts'
import { makeRepo } from '../../support/repo.ts'
import { refusal, startReviewer } from '../../support/reviewer.ts'
import { Folder, twoRepos } from '../../support/roots.ts'
import { scratchFolder } from '../../support/scratch.ts'

const { tenuto, newChat, handle } = await startReviewer({ Daemon: Tenuto })
const { api } = tenuto

test('after a crash, damaged files and indexes are made again, and hand edits stay', async () => {
  const long = 'a line\n'.repeat(2000)
  const repo = makeRepo({
    emptied: '1\n',
    zeroed: '2\n',
    cut: long,
    edited: '3\n',
    deleted: '4\n',
    '.gitignore': '.env\n',
  })
  repo.write({ '.worktreeinclude': '.env\n', '.env': 'KEY\n' })
  const chat = await newChat(repo)
  await chat.command('echo work > work; git switch -qc mine')
  const worktree = await chat.worktree()
  await tenuto.kill()
  const lost = { emptied: '', work: '', zeroed: '\0\0', cut: long.slice(0, 4096), '.gitignore': '', '.env': '' }
  worktree.write({ ...lost, '.git/index': '', '.git/config': '', edited: 'mine\n', added: '' })
  fs.rmSync(path.join(worktree.path, 'deleted'))
  const state = path.join(tenuto.home, 'projects', chat.projectId, 'indexes', chat.id)
  for (const name of ['index', 'ready']) fs.truncateSync(path.join(state, name))
  await tenuto.start()

  const { output } = await chat.turn('cat emptied work zeroed edited .env; wc -l < cut; git status -sb | head -1')
  expect(output).toBe('1\nwork\n2\nmine\nKEY\n2000\n## mine\n')
  expect(await chat.staged()).toEqual({ added: 'manual', deleted: 'manual', edited: 'manual', work: 'manual' })
  expect(await chat.notices()).toEqual(['worktree_repaired'])
  const [discard] = (await api.listDiscards({ id: chat.id })).items
  await api.restoreDiscard({ id: discard?.id ?? '' })
  expect(worktree.read('emptied')).toBe('')
})

test('after a stop in good order, a file that was emptied is an edit, and a torn index does no harm', async () => {
  const chat = await newChat(makeRepo({ f: '1\n' }))
  const worktree = await chat.worktree()
  await tenuto.stop()
  worktree.write({ f: '' })
  fs.truncateSync(path.join(tenuto.home, 'projects', chat.projectId, 'indexes', chat.id, 'index'), 20)
  await tenuto.start()
  expect([await chat.staged(), await chat.notices()]).toEqual([{ f: 'manual' }, []])
})

/** Gives the check that, once recovered, this work keeps the conflict that it had, and a plain project its roots. */
async function awkwardWork() {
  const chat = await newChat(makeRepo({ bin: '\0old' }))
  await chat.command("printf '\\0agent' > bin")
  chat.repo.write({ bin: '\0mine' })
  await tenuto.ended((await api.syncChat({ id: chat.id, resolve: true })).task_id ?? '')
  const [notes, { folder }] = [new Folder(), twoRepos()]
  await api.createProject({ path: notes.path, plain: true })
  await api.createProject({ path: folder.path, include: ['web'] })
  const [plain, several] = [await newChat(notes), await newChat(folder)]
  await plain.command('echo 1 > note')
  await several.command('cd web; echo 2 > web.txt; git commit -qam Mine')
  return async () => {
    await api.recoverWork({ id: chat.projectId, work_id: chat.id })
    await expect(chat.apply()).rejects.toMatchObject(refusal('conflict', { paths: ['bin'] }))

    for (const { id, projectId } of [plain, several]) await api.recoverWork({ id: projectId, work_id: id })
    await plain.apply()
    await several.apply({ commit: {} })
    expect([notes.read('note'), folder.git('-C', 'web', 'log', '-1', '--format=%s')]).toEqual(['1\n', 'Mine'])
    expect(await api.getProject({ id: several.projectId })).toMatchObject({ plain: true, include: ['web'] })
  }
}

test('a start on an older database sets newer work aside, to be recovered or dropped', async () => {
  const [database, older] = [path.join(tenuto.home, 'database'), path.join(scratchFolder(), 'older')]
  const known = await newChat(makeRepo({ '.gitignore': '.env\n' }))
  await known.command('echo 1 > early')
  await tenuto.stop()
  execFileSync('cp', ['-R', database, older])
  await tenuto.start()
  await known.command('echo 2 > later')
  await api.archiveChat({ id: known.id, force: true })
  const [newer, unwanted, elsewhere] = [await newChat(known.repo), await newChat(known.repo), await newChat()]
  await newer.command('echo precious > new; echo KEY > .env')
  ;(await newer.worktree()).write({ hand: 'by hand\n' })
  await unwanted.command('echo okapi > junk')
  await elsewhere.command('echo 1 > far')
  const recoverAwkwardWork = await awkwardWork()
  await tenuto.stop()
  fs.renameSync(database, scratchFolder())
  fs.renameSync(older, database)
  await tenuto.start()

  await recoverAwkwardWork()
  const listed = async (): Promise<{ id: string; paths: string[] }[]> =>
    JSON.parse((await tenuto.cli(['recover', '--list', '--json'])).stdout).items
  const items = await listed()
  expect(items.map(({ paths }) => paths.join()).sort()).toEqual(['early,later', 'far', 'hand,new', 'junk'])
  expect(await known.notices()).toEqual(['work_set_aside'])
  expect((await tenuto.cli(['recover', unwanted.id, '--drop', '--yes'])).code).toBe(0)
  await api.deleteChat({ id: known.id, force: true })
  expect(wordsInStore(storeIn(tenuto.home, known.projectId), ['okapi', 'precious'])).toEqual(['precious'])

  expect((await tenuto.cli(['recover', newer.id.slice(0, 8)])).code).toBe(0)
  expect((await newer.turn('cat new hand .env')).output).toBe('precious\nby hand\nKEY\n')
  await newer.apply()
  expect(known.repo.read('new')).toBe('precious\n')
  const split = { id: known.projectId, work_id: items.find(({ paths }) => paths.includes('later'))?.id ?? '' }
  expect((await handle((await api.recoverWork(split)).id, known.repo).turn('cat later')).output).toBe('2\n')
  await expect(api.recoverWork(split)).rejects.toMatchObject(refusal('not_found'))
  expect(await listed()).toMatchObject([{ id: elsewhere.id }])
})
