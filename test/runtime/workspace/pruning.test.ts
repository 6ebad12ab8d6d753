import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { filesWith, storeIn, wordsInStore } from '../../support/objects.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { refusal, startReviewer } from '../../support/reviewer.ts'

const { tenuto, newChat, handle } = await startReviewer()
const { api } = tenuto
const GIT = 'git -c user.name=Agent -c user.email=agent@example.com'

function forgetHistory(repo: ReturnType<typeof makeRepo>) {
  repo.git('reflog', 'expire', '--expire=now', '--all')
  repo.git('gc', '-q', '--prune=now')
}

test('the store keeps one copy of the history however often it is packed, and what a chat needs of a rewritten one', async () => {
  const repo = makeRepo({ big: randomBytes(1_000_000) })
  repo.commit({ dropped: 'only the chat has this\n' })
  repo.git('gc', '-q')
  const first = await newChat(repo)
  await first.command('touch work')
  await api.archiveChat({ id: first.id, force: true })
  repo.git('reset', '-q', '--hard', 'HEAD~')
  for (const round of [1, 2, 3]) {
    repo.commit({ round: `${round}` })
    forgetHistory(repo)
    await (await newChat(repo)).command('true')
  }
  expect((await api.getProjectDisk({ id: first.projectId })).store_bytes).toBeLessThan(1_900_000)
  const last = await newChat(repo)
  await last.command('true')
  await api.deleteChat({ id: last.id })
  await api.unarchiveChat({ id: first.id })
  expect((await first.turn('cat dropped; git fsck --no-dangling 2>&1')).output).toBe('only the chat has this\n')
  await api.deleteChat({ id: first.id, force: true })
  expect(wordsInStore(storeIn(tenuto.home, first.projectId), ['only the chat'])).toEqual([])
})

test("deleting a chat takes all its files out of the store, and nothing that another's undo, fork or git needs", async () => {
  const repo = makeRepo({ f: 'start\n', '.gitignore': '.env\n' })
  repo.git('switch', '-qc', 'side')
  repo.commit({ side: 'from a branch that is deleted\n' })
  repo.git('switch', '-q', 'main')
  repo.write({ f: 'only in the index\n' })
  repo.git('add', 'f')
  repo.write({ f: 'uncommitted\n' })
  const [doomed, live, archived] = [await newChat(repo), await newChat(repo), await newChat(repo)]
  await doomed.command('true')
  ;(await doomed.worktree()).write({ hand: 'by hand\n' })
  await doomed.command('echo shared > early')
  const fork = handle((await api.forkChat({ id: doomed.id })).id, repo)
  await doomed.command('echo gerenuk > discarded')
  await doomed.discard({ paths: ['discarded'] })
  await doomed.command('echo okapi > staged; echo bongo > .env; echo twin > twin')
  await api.archiveChat({ id: doomed.id, force: true })
  const commitTwin = `git switch -qc mine; echo twin > twin; git add twin; ${GIT} commit -qm twin twin; rm twin; git branch kept side`
  for (const chat of [live, archived]) await chat.command(`${commitTwin}; echo applied > f`)
  await api.archiveChat({ id: archived.id, force: true })
  const { apply_id } = await live.apply()
  repo.git('reset', '-q')
  repo.git('branch', '-qD', 'side')
  forgetHistory(repo)

  const [store, words] = [storeIn(tenuto.home, live.projectId), ['gerenuk', 'okapi', 'bongo']]
  expect(wordsInStore(store, words)).toEqual(words)
  await api.deleteChat({ id: doomed.id, force: true })
  expect(wordsInStore(store, words)).toEqual([])

  await api.undoApply({ id: apply_id })
  expect(repo.read('f')).toBe('uncommitted\n')
  const turns = (await api.listMessages({ id: fork.id })).items.flatMap((message) => message.task_id ?? [])
  expect((await api.getChanges({ id: fork.id, task_id: turns.at(-1) })).files.map((file) => file.path)).toEqual([
    'early',
  ])
  expect((await fork.turn('cat early; git show :f')).output).toBe('shared\nonly in the index\n')
  const look = 'git show HEAD:twin kept:side'
  expect((await live.turn(look)).output).toBe('twin\nfrom a branch that is deleted\n')
  await api.deleteChat({ id: live.id, force: true })
  await api.unarchiveChat({ id: archived.id })
  expect((await archived.turn(look)).output).toBe('twin\nfrom a branch that is deleted\n')
})

test('chats that work while others are deleted lose nothing', async () => {
  const repo = makeRepo()
  const work = async (name: string) => {
    const chat = await newChat(repo)
    for (const round of [1, 2, 3])
      expect((await chat.command(`echo ${round} > ${name}${round}`)).state).toBe('completed')
    return chat
  }
  const churn = async () => {
    for (const _ of [1, 2, 3]) await api.deleteChat({ id: (await work('doomed')).id, force: true })
  }
  const busy = async (name: string) => [await work(name), await work(name), await work(name)]
  const [one, two] = await Promise.all([busy('a'), busy('b'), churn()])
  const store = storeIn(tenuto.home, one[0]?.projectId ?? '')
  execFileSync('git', ['--git-dir', store, 'fsck', '--no-dangling'], { stdio: 'pipe' })
  for (const chat of [...one, ...two]) expect((await chat.changes()).files).toHaveLength(3)
})

test.skipIf(lacks('git-lfs'))("a deleted chat's LFS content goes with it", async () => {
  const repo = makeRepo({ '.gitattributes': '*.bin filter=lfs -text\n' })
  repo.git('lfs', 'install', '--local')
  const chat = await newChat(repo)
  await chat.command('echo okapi > data.bin')
  const folder = path.join(tenuto.home, 'projects', chat.projectId)
  expect(filesWith(folder, 'okapi')).toHaveLength(1)
  await api.deleteChat({ id: chat.id, force: true })
  expect(filesWith(folder, 'okapi')).toEqual([])
})

test('a chat can be deleted whatever became of its worktree, its store or its repo', async () => {
  const mishaps = [
    (worktree: string) => fs.rmSync(worktree, { recursive: true }),
    (worktree: string) => execFileSync('sh', ['-c', 'rm -r "$0"; echo x > "$0"', worktree]),
    (worktree: string) => execFileSync('sh', ['-c', 'rm -r .git; mkfifo .git', worktree], { cwd: worktree }),
    (_: string, store: string) => fs.rmSync(path.join(store, 'objects'), { recursive: true }),
    (_: string, store: string) => fs.rmSync(path.dirname(store), { recursive: true }),
  ]
  for (const mishap of mishaps) {
    const chat = await newChat()
    await chat.command('echo 1 > one')
    const { path: worktree } = await chat.worktree()
    mishap(worktree, storeIn(tenuto.home, chat.projectId))
    await expect(api.deleteChat({ id: chat.id })).rejects.toMatchObject(refusal('unapplied_changes'))
    await api.deleteChat({ id: chat.id, force: true })
    expect(fs.existsSync(worktree)).toBe(false)
  }

  const chat = await newChat()
  await chat.command('echo okapi > one')
  fs.renameSync(chat.repo.path, `${chat.repo.path} moved`)
  const moved = { code: 'project_moved', message: expect.stringContaining('tenuto project move') }
  await expect(api.createChat({ project_id: chat.projectId })).rejects.toMatchObject(moved)
  await expect(api.syncChat({ id: chat.id })).rejects.toMatchObject(moved)
  await api.deleteChat({ id: chat.id, force: true })
  expect(wordsInStore(storeIn(tenuto.home, chat.projectId), ['okapi'])).toEqual([])
})
