import fs from 'node:fs'
import path from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { lacks } from '../../support/programs.ts'
import { makeRepo, Repo } from '../../support/repo.ts'
import { refusal, startReviewer } from '../../support/reviewer.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { readTree } from '../../support/tree.ts'
import { until } from '../../support/wait.ts'

const location = scratchFolder('location')
const tools = scratchFolder('tools')
const gitLog = path.join(tools, 'log')
const spy = `#!/bin/sh\necho "$@" >> ${gitLog}\nPATH='${process.env.PATH}' exec git "$@"\n`
fs.writeFileSync(path.join(tools, 'git'), spy, { mode: 0o755 })
const { tenuto, puppet, newChat, handle } = await startReviewer({
  config: `[worktrees]\nlocation = ${JSON.stringify(location)}\nmax_live = 2\n`,
  env: { VIRTUAL_ENV: '/somewhere/venv', PATH: `${tools}:${process.env.PATH}` },
})
const { api } = tenuto

async function trustedChat(settings: string, files: Record<string, string> = {}) {
  const repo = makeRepo({ '.tenuto/config.toml': settings, '.gitignore': '.env\nbuilt\n' })
  repo.write(files)
  const chat = await newChat(repo)
  await api.trustProject({ id: chat.projectId })
  return chat
}

const pathOf = async ({ id }: { id: string }) => (await api.getChat({ id })).worktree_path

test('a warm turn reaches its agent with no git process', async () => {
  const chat = await newChat(makeRepo(null))
  await chat.turn('true')
  fs.writeFileSync(gitLog, '')
  const task = await tenuto.turn(
    chat.id,
    puppet.play((turn) => turn.say(`[${fs.readFileSync(gitLog, 'utf8')}]`)),
  )
  expect([task.output, fs.readFileSync(gitLog, 'utf8')]).toEqual(['[]', expect.stringContaining('add --all')])
})

test('copies, variables and set-up are there in a new, a rebuilt and a forked worktree, and clean-up runs', async () => {
  const log = path.join(scratchFolder(), 'log')
  const settings = `copy = [".env"]\nenv = { WHO = "me" }\nsetup = "echo set up >> built; echo ready"\ncleanup = "cat built > ${log}"`
  const chat = await trustedChat(settings, { '.env': 'secret\n' })
  const look = 'cat .env built; echo "$WHO$VIRTUAL_ENV"'
  const seen = 'secret\nset up\nme\n'
  expect((await chat.turn(`${look}; echo built > .gitignore`)).output).toBe(seen)
  expect(await chat.parts()).toContainEqual(
    expect.objectContaining({ type: 'tool', status: 'completed', output: 'ready\n' }),
  )
  expect((await chat.turn(look)).output).toBe(seen)
  fs.rmSync((await chat.worktree()).path, { recursive: true })
  expect((await chat.turn(look)).output).toBe(seen)
  const fork = handle((await api.forkChat({ id: chat.id })).id, chat.repo)
  expect((await fork.turn(look)).output).toBe(seen)
  expect([await chat.staged(), await fork.staged()]).toEqual([{ '.gitignore': 'alpha' }, { '.gitignore': 'alpha' }])

  await expect(api.archiveChat({ id: chat.id })).rejects.toMatchObject(refusal('unapplied_changes'))
  await api.archiveChat({ id: chat.id, force: true })
  expect([fs.readFileSync(log, 'utf8'), await pathOf(chat)]).toEqual(['set up\n', null])
  await expect(chat.worktree()).rejects.toMatchObject(refusal('chat_archived'))
})

test("a repo's own set-up waits for trust, a failing one is reported, and one is proposed from the lockfile", async () => {
  const chat = await newChat(makeRepo({ '.tenuto/config.toml': 'setup = "touch ran; exit 3"' }))
  await chat.command('true')
  expect([await chat.notices(), await chat.staged()]).toEqual([['untrusted_project'], {}])
  await api.trustProject({ id: chat.projectId })
  expect((await chat.command('true')).state).toBe('completed')
  expect([await chat.notices(), await chat.staged()]).toEqual([['untrusted_project', 'setup_failed'], { ran: 'setup' }])

  const fresh = await newChat(makeRepo({ 'package-lock.json': '{}' }))
  await fresh.command('true')
  expect(await fresh.notices()).toEqual(['setup_proposed'])
})

test('a set-up that runs past its time is ended and reported, and the work goes on without another try', async () => {
  const key = ['worktrees', 'setup_timeout']
  const change = async (edit: object) => api.updateSettings({ digest: (await api.getSettings()).digest, ...edit })
  await change({ set: [{ key, value: '1ms' }] })
  onTestFinished(async () => void (await change({ set: [], unset: [key] })))
  const chat = await trustedChat('setup = "sleep 600"')
  for (const file of ['one', 'two']) expect((await chat.command(`touch ${file}`)).state).toBe('completed')
  expect((await chat.parts()).filter(({ type }) => type === 'notice' || type === 'tool')).toMatchObject([
    { title: 'Set-up: sleep 600', status: 'failed' },
    {
      code: 'setup_failed',
      text: 'The set-up command ran past worktrees.setup_timeout. To try it again, send: !sleep 600',
    },
    { title: 'touch one', status: 'completed' },
    { title: 'touch two', status: 'completed' },
  ])
})

test('files to copy reach a worktree that was made before the settings were trusted', async () => {
  const chat = await newChat(makeRepo({ '.tenuto/config.toml': 'copy = [".env"]', '.gitignore': '.env' }))
  chat.repo.write({ '.env': 'secret' })
  expect((await chat.worktree()).read('.env')).toBeNull()
  await api.trustProject({ id: chat.projectId })
  expect((await chat.worktree()).read('.env')).toBe('secret')
})

test('a command shows its output, fails by its exit code, and can be stopped', async () => {
  const chat = await newChat()
  expect((await chat.command('echo oops >&2; exit 4')).error).toEqual({
    code: 'command_failed',
    message: 'The command exited with code 4.',
  })
  const { task_id } = await api.runCommand({ id: chat.id, command: 'echo kept > kept; echo waiting; sleep 600' })
  await until('its output', async () =>
    (await chat.parts()).some((part) => part.type === 'tool' && part.output === 'waiting\n'),
  )
  await api.cancelTask({ id: task_id })
  expect([(await tenuto.ended(task_id)).state, await chat.staged()]).toEqual(['cancelled', { kept: 'manual' }])
})

test.skipIf(lacks('bubblewrap'))(
  'a command can use git in the worktree, and cannot write to the checkout',
  async () => {
    const chat = await newChat()
    expect((await chat.command('git log -1 && git status')).state).toBe('completed')
    expect((await chat.command(`echo x > ${chat.repo.path}/README.md`)).state).toBe('failed')
    expect(chat.repo.git('status', '-s')).toBe('')
  },
)

test('the dev command serves the worktree on a free port until it is stopped', async () => {
  const server = `require('http').createServer((_, reply) => reply.end(process.cwd())).listen(process.env.PORT, 'localhost', () => console.log('up'))`
  const chat = await trustedChat('dev = "node serve.cjs"', { 'serve.cjs': server })
  const { url } = await api.startDevServer({ id: chat.id })
  await until('its log', async () => (await api.getDevServer({ id: chat.id })).log === 'up\n')
  expect(await (await fetch(url ?? '')).text()).toBe(await pathOf(chat))
  expect(await api.stopDevServer({ id: chat.id })).toMatchObject({ status: 'stopped', url: null })
  await expect(api.startDevServer(await newChat())).rejects.toMatchObject(refusal('invalid_state'))
})

test('past the cap, the least recently used worktree goes, and comes back with its hand edits', async () => {
  const repo = makeRepo()
  const [first, second, third] = [await newChat(repo), await newChat(repo), await newChat(repo)]
  await first.worktree()
  const evicted = await second.worktree()
  evicted.write({ mine: 'by hand\n' })
  await first.command('true')
  await third.worktree()
  await until('the eviction', async () => (await pathOf(second)) === null)
  expect([fs.existsSync(evicted.path), await pathOf(first)]).toEqual([false, expect.stringContaining(location)])
  expect((await second.worktree()).read('mine')).toBe('by hand\n')
})

test.skipIf(lacks('bubblewrap'))('a chat starts from a named branch, and an Ask chat makes no worktree', async () => {
  const repo = makeRepo({ f: 'old\n' })
  repo.git('branch', 'release')
  repo.commit({ f: 'new\n' })
  await expect(newChat(repo, { base: 'nope' })).rejects.toMatchObject(refusal('unknown_ref'))
  const chat = await newChat(repo, { base: 'release' })
  expect((await chat.turn('cat f; git branch --show-current')).output).toBe('old\nrelease\n')
  const ask = await newChat(repo, { access: 'read_only' })
  expect([(await ask.turn('cat f')).output, await pathOf(ask)]).toEqual(['new\n', null])
})

test('a checkout that holds the worktrees does not count them as its own files', async () => {
  const chat = await newChat(makeRepo(null, location))
  expect((await chat.turn('ls')).output).toBe('done')
  fs.rmSync(path.join(location, '.git'), { recursive: true })
})

test('files that a cleaner took from a worktree are put back, while deletions by a turn or by hand count', async () => {
  const chat = await newChat(makeRepo({ 'src/old': '1\n', edited: '2\n', unwanted: '3\n' }))
  await chat.command('echo work > work; rm -r unwanted .git')
  const worktree = await chat.worktree()
  worktree.write({ edited: 'recent\n' })
  for (const file of ['src/old', 'work', '.git/HEAD', '.git/config']) fs.rmSync(path.join(worktree.path, file))
  expect(Object.keys(await chat.staged())).toEqual(['edited', 'unwanted', 'work'])
  expect(await chat.notices()).toEqual(['worktree_repaired'])
  expect((await chat.command('cat src/old work edited; git branch --show-current')).state).toBe('completed')
  expect(['src/old', 'work', 'edited'].map((file) => worktree.read(file))).toEqual(['1\n', 'work\n', 'recent\n'])
  fs.rmSync(path.join(worktree.path, 'work'))
  expect(Object.keys(await chat.staged())).toEqual(['edited', 'unwanted'])
})

test('a project that moved is named as the cause, and works once pointed at its new place', async () => {
  const chat = await newChat()
  await chat.command('echo 1 > one')
  const moved = new Repo(`${chat.repo.path} moved`)
  fs.renameSync(chat.repo.path, moved.path)
  await expect(chat.apply()).rejects.toMatchObject(refusal('project_moved'))
  const inUse = await newChat()
  const ontoAnother = api.updateProject({ id: chat.projectId, path: inUse.repo.path })
  await expect(ontoAnother).rejects.toMatchObject(refusal('invalid_state'))
  // As any command that is run there does.
  await api.createProject({ path: moved.path })
  await api.updateProject({ id: chat.projectId, path: moved.path })
  await chat.apply()
  expect(moved.read('one')).toBe('1\n')
})

test("the reaper finishes this home's deletions only, and removing a project leaves no trace", async () => {
  const repo = makeRepo()
  const untouched = readTree(repo.path, { withGit: true })
  const chat = await newChat(repo)
  await chat.command('echo 1 > one')
  const folder = path.dirname((await chat.worktree()).path)
  const orphan = 'a'.repeat(20)
  const refs = path.join(tenuto.home, 'projects', chat.projectId, 'store.git/refs/tenuto')
  const foreign = `tenuto-00000000/${chat.projectId}/${orphan}/f`
  writeFiles(folder, { [`${orphan}/f`]: '', [`${'b'.repeat(20)}.partial/f`]: '', 'notes/f': '' })
  writeFiles(path.join(refs, '../../notes'), { [`chat-${orphan}/deleting`]: '' })
  writeFiles(refs, { [`chat-${orphan}/checkpoint`]: `${repo.git('rev-parse', 'HEAD')}\n` })
  writeFiles(location, { [foreign]: '' })
  await tenuto.restart()
  await until('the sweep', () => fs.readdirSync(refs).length === 1)
  expect(fs.readdirSync(folder).sort()).toEqual([chat.id, 'notes'].sort())

  const { api } = tenuto
  const disk = await api.getProjectDisk({ id: chat.projectId })
  expect([disk.worktrees, disk.store_bytes > 0, disk.worktree_bytes > 0]).toEqual([1, true, true])
  await api.removeProject({ id: chat.projectId, force: true })
  const left = [tenuto.home, location].flatMap((root) => fs.readdirSync(root, { recursive: true, encoding: 'utf8' }))
  expect(left.filter((file) => file.endsWith(chat.projectId))).toEqual([`tenuto-00000000/${chat.projectId}`])
  expect(fs.existsSync(path.join(location, foreign))).toBe(true)
  expect(readTree(repo.path, { withGit: true })).toEqual(untouched)
})
