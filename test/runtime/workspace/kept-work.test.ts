import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { makeRepo } from '../../support/repo.ts'
import { refusal, startReviewer } from '../../support/reviewer.ts'
import { scratchFolder } from '../../support/scratch.ts'

const { tenuto, newChat } = await startReviewer()
const { api } = tenuto
const GIT = 'git -c user.name=Agent -c user.email=agent@example.com'
const isRoot = process.getuid?.() === 0

async function rebuild({ id }: { id: string }) {
  await api.archiveChat({ id, force: true })
  await api.unarchiveChat({ id })
}

async function noticeOf(chat: Awaited<ReturnType<typeof newChat>>, code: string) {
  return (await chat.parts()).flatMap((part) => (part.type === 'notice' && part.code === code ? part.text : [])).at(-1)
}

test("a removed worktree comes back with the agent's git as it was, and with its ignored files", async () => {
  const chat = await newChat(makeRepo({ '.gitignore': '.env\nnotes/\n', f: '1\n' }))
  await chat.turn(`echo 2 > f; ${GIT} commit -qam second; git switch -qc idea; echo 3 > f; ${GIT} commit -qam third
    ${GIT} tag -am tagged v1; git pack-refs --all; echo 4 > f; ${GIT} stash -q; echo staged > g; git add g; echo later > g
    echo KEY=1 > .env; chmod 600 .env; mkdir -p notes/empty; echo odd > "notes/$(printf 'a\\nb\\377')"; ln -s ../f notes/link
    git init -q inner; cd inner; echo i > i; git add i; ${GIT} commit -qm nested`)
  const look = `git log --all --format='%s %D'; git status -sb; git show :g 'stash@{0}:f'; git -C inner log --format=%s
    cat .env notes/a*; stat -c %a .env; readlink notes/link; ls notes/empty; git fsck --no-dangling 2>&1`
  const [before, staged] = [(await chat.turn(look)).output, await chat.staged()]
  expect(before).toMatch(/third HEAD -> idea, tag: v1.*staged\n4\nnested\nKEY=1\nodd\n600\n/s)
  for (const _ of ['once', 'twice']) {
    await rebuild(chat)
    expect([(await chat.turn(look)).output, await chat.staged()]).toEqual([before, staged])
  }
  expect(await chat.notices()).toEqual([])
})

test('only what can be made again or is too large goes, and the chat says what', async () => {
  const setup = 'test -d deps || { mkdir deps; echo lib > deps/lib; }; echo default > local.cfg; echo run >> runs'
  const repo = makeRepo({
    '.tenuto/config.toml': `copy = ["*.env"]\nsetup = "${setup}"`,
    '.gitignore': '*.env\ndeps\nlocal.cfg\nruns\ndata\nmany\n',
  })
  repo.write({ 'a.env': 'old\n', 'b.env': 'old\n', 'c.env': 'last copy\n' })
  const chat = await newChat(repo)
  await api.trustProject({ id: chat.projectId })
  await chat.turn(`echo edited > b.env; echo mine > local.cfg; echo patch > deps/mine; mkdir data many
    truncate -s 26M data/big; echo small > data/small; cd many; seq 5001 | xargs touch`)
  repo.write({ 'a.env': 'new\n', 'b.env': 'new\n' })
  fs.rmSync(path.join(repo.path, 'c.env'))
  await rebuild(chat)
  expect(await noticeOf(chat, 'worktree_removed')).toMatch(
    /too large.*: many, data\/big\. .*again: (?=.*a\.env)(?=.*deps)(?=.*runs)/,
  )
  const { output } = await chat.turn('cat ?.env local.cfg deps/* runs data/*; test ! -e many')
  expect(output).toBe('new\nedited\nlast copy\nmine\nlib\npatch\nrun\nsmall\n')
  await rebuild(chat)
  expect((await chat.turn('cat ?.env local.cfg deps/* runs data/*')).output).toBe(output)
})

test('a copied symlink stays one, unless an edit through it would reach a file of yours', async () => {
  const outside = scratchFolder()
  fs.writeFileSync(path.join(outside, 'keys'), 'shared\n')
  const repo = makeRepo({ '.gitignore': 'deps\n.env*\n', '.worktreeinclude': 'deps\n.env\n' })
  repo.write({ 'deps/tool/run': 'tool\n', '.env.local': 'local\n' })
  const links = {
    'deps/bin': 'tool/run',
    'deps/full': `${repo.path}/deps/tool`,
    'deps/none': 'gone',
    '.env': '.env.local',
  }
  const all = { ...links, 'deps/sh': '/bin/sh', 'deps/keys': `${outside}/keys` }
  for (const [name, target] of Object.entries(all)) fs.symlinkSync(target, path.join(repo.path, name))
  const chat = await newChat(repo)
  const { output } = await chat.turn(`readlink ${Object.keys(links).join(' ')} deps/sh; cat .env; echo x >> deps/keys`)
  expect(output).toBe('tool/run\ntool\ngone\n.env.local\n/bin/sh\nlocal\n')
  expect(fs.readFileSync(path.join(outside, 'keys'), 'utf8')).toBe('shared\n')
})

test('new files leave the changes once they are ignored, and tracked ones stay', async () => {
  const chat = await newChat(makeRepo({ 'old.log': '1\n' }))
  await chat.command('echo 2 > old.log; echo 1 > new.log; echo 1 > out.tmp')
  await chat.command("echo '*.log' > .gitignore")
  expect(Object.keys(await chat.staged())).toEqual(['.gitignore', 'old.log', 'out.tmp'])
  chat.repo.commit({ 'sub/.gitignore': '*.o\n' })
  await chat.command('mkdir sub; echo 1 > sub/a.o')
  await api.syncChat({ id: chat.id })
  expect(Object.keys(await chat.staged())).toEqual(['.gitignore', 'old.log', 'out.tmp'])
  expect((await chat.worktree()).read('new.log')).toBe('1\n')
})

test('rewind, discard, restore and sync write over no ignored file, with a worktree or without', async () => {
  const chat = await newChat(makeRepo({ cfg: 'template\n' }))
  const { id } = chat
  const first = await chat.command('echo work > out')
  const { discard_id } = await chat.discard()
  await chat.command("rm cfg; printf 'cfg\\nout\\nnew\\n' > .gitignore")
  const worktree = await chat.worktree()
  const mine = { cfg: 'my keys\n', 'out/inner': 'mine\n', new: 'mine\n' }
  worktree.write(mine)
  chat.repo.commit({ 'new/file': 'theirs\n' })
  const refused = async () => {
    const inTheWay = (...paths: string[]) => refusal('conflict', { paths })
    await expect(api.rewindChat({ id, task_id: first.id })).rejects.toMatchObject(inTheWay('cfg', 'out/inner'))
    await expect(chat.discard({ paths: ['cfg'] })).rejects.toMatchObject(inTheWay('cfg'))
    await expect(api.restoreDiscard({ id: discard_id })).rejects.toMatchObject(inTheWay('out/inner'))
    await expect(api.syncChat({ id })).rejects.toMatchObject(inTheWay('new'))
  }
  await refused()
  await rebuild(chat)
  await refused()
  await chat.worktree()
  expect(Object.keys(mine).map((file) => worktree.read(file))).toEqual(Object.values(mine))
})

test('a turn goes on without the new commits that would replace an ignored file', async () => {
  const chat = await newChat(makeRepo({ '.gitignore': 'cfg\n' }))
  await chat.command('echo mine > cfg')
  chat.repo.commit({ '.gitignore': '', cfg: 'theirs\n' })
  expect([(await chat.turn('cat cfg')).output, await chat.notices()]).toEqual(['mine\n', ['sync_skipped']])
})

test.skipIf(isRoot)('read-only and closed folders stop no discard, rewind, sync, archive or delete', async () => {
  const chat = await newChat(makeRepo({ 'd/x': 'x\n', '.gitignore': 'cache\n' }))
  const { id } = chat
  const turn = await chat.command('echo y > d/x; echo n > d/new; mkdir cache; echo c > cache/c; chmod -R a-w .')
  const worktree = await chat.worktree()
  await chat.discard()
  expect([await chat.staged(), worktree.read('d/x'), worktree.read('d/new')]).toEqual([{}, 'x\n', null])
  await api.rewindChat({ id, task_id: turn.id })
  chat.repo.commit({ 'd/theirs': 't\n' })
  await api.syncChat({ id })
  expect(fs.statSync(path.join(worktree.path, 'd')).mode & 0o222).toBe(0)
  await chat.command('chmod u+w d/x; echo z > d/x; chmod 0 d/x cache')
  await rebuild(chat)
  expect((await chat.turn('cat d/* cache/c; chmod 0 d .')).output).toBe('n\nt\nz\nc\n')
  await api.deleteChat({ id, force: true })
  expect(fs.readdirSync(path.dirname(worktree.path))).toEqual([])
})

test.each([
  ['on its branch', 'true', false],
  ['in a packed ref', 'git pack-refs --all', false],
  ['on a detached HEAD', 'git switch -q --detach; git branch -f main HEAD~', false],
  ['with no worktree', 'true', true],
])("a sync keeps the agent's commits %s", async (_, then, archived) => {
  const chat = await newChat()
  await chat.command(`echo 1 > new; git add new; ${GIT} commit -qm Agent; ${then}`)
  if (archived) await rebuild(chat)
  for (const name of ['First', 'Second']) {
    chat.repo.commit({ [name]: '1\n' }, name)
    await api.syncChat({ id: chat.id })
  }
  const { output } = await chat.turn('git branch --format="%(refname:short) %(subject)"; git log --format=%s')
  expect(output).toMatch(/^before-sync-\w+ Agent\nmain Agent\nAgent\nSecond\nFirst\nStart\n$/)
})

test('a save in the worktree during a sync is not written over', async () => {
  const chat = await newChat(makeRepo({ '.gitattributes': 'slow merge=saves\n', slow: 'old\n', f: 'old\n' }))
  await chat.command('echo agent > slow')
  const worktree = await chat.worktree()
  chat.repo.git('config', 'merge.saves.driver', `echo saved > ${worktree.path}/f`)
  chat.repo.write({ slow: 'mine\n', f: 'mine\n' })
  await expect(api.syncChat({ id: chat.id })).rejects.toMatchObject(refusal('conflict', { paths: ['f'] }))
  expect([worktree.read('f'), await chat.staged()]).toEqual(['saved\n', { f: 'manual', slow: 'manual' }])
})

test("a sync takes a new file out of the changes once the checkout's info/exclude covers it", async () => {
  const chat = await newChat()
  await chat.command('echo KEY > .env; echo 1 > new')
  chat.repo.write({ '.git/info/exclude': '.env\n' })
  await api.syncChat({ id: chat.id })
  expect([await chat.staged(), (await chat.worktree()).read('.env')]).toEqual([{ new: 'manual' }, 'KEY\n'])
})

test('a .worktreeinclude that leads to a device is passed over', async () => {
  const repo = makeRepo()
  fs.symlinkSync('/dev/zero', path.join(repo.path, '.worktreeinclude'))
  expect(await (await newChat(repo)).command('true')).toMatchObject({ state: 'completed' })
})

test('a .worktreeinclude that is too large to read is refused', async () => {
  const chat = await newChat(makeRepo({ '.worktreeinclude': '#'.repeat(2 ** 20 + 1) }))
  expect((await chat.command('true')).error).toMatchObject({ code: 'too_large' })
})

test("a large file in the agent's git comes back whole, and a huge list of refs is read only in part", async () => {
  const chat = await newChat()
  await chat.turn('truncate -s 70M .git/big; echo end >> .git/big; truncate -s 600M .git/packed-refs')
  await rebuild(chat)
  expect((await chat.turn('wc -c < .git/big; tail -c 4 .git/big')).output).toBe(`${70 * 2 ** 20 + 4}\nend\n`)
})
