import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { Cluster, type WorkerProcess } from '../../../support/cluster.ts'
import { startTenuto, Tenuto } from '../../../support/daemon.ts'
import { InProcessTenuto } from '../../../support/in-process.ts'
import { type Model, startModel } from '../../../support/model.ts'
import { startPostgres } from '../../../support/postgres-server.ts'
import { lacks, programPath } from '../../../support/programs.ts'
import { startPuppet } from '../../../support/puppet.ts'
import { makeRepo, Repo } from '../../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../../support/scratch.ts'
import { until } from '../../../support/wait.ts'

/** Stands in for systemd: it runs the unit's own command, with none of the installing shell's variables. */
const SYSTEMCTL = `#!/bin/sh
[ "$2" = restart ] || exit 0
env -i HOME="$HOME" PATH="$PATH" $(sed -n 's/^ExecStart=//p' "$HOME/.config/systemd/user/$3") > /dev/null 2>&1 &
echo $! > "$HOME/pid"
`

describe.skipIf(lacks('postgres', 'bubblewrap'))('a laptop that has moved to a server and a worker', () => {
  const cluster = new Cluster()
  let front: Tenuto
  let model: Model
  let worker: WorkerProcess
  let config: string
  let oldChat: string
  const letters = []
  const receiver = http.createServer(async (request, response) => {
    letters.push(JSON.parse(Buffer.concat(await request.toArray()).toString()))
    response.end()
  })
  const told = (event) => until(`a ${event} notification`, () => letters.find((letter) => letter.event === event))
  const runs = (command) => cluster.puppet.runs(command)

  // The steps of docs/guides/workers.md.
  beforeAll(async () => {
    cluster.puppet = await startPuppet()
    cluster.postgres = await startPostgres()
    model = await startModel()
    const laptop = await startTenuto({ config: `default_agent = "alpha"\n${cluster.puppet.config('alpha')}` })
    oldChat = (await laptop.newChat()).id
    await laptop.turn(oldChat, runs('echo laptop > log.txt; echo I chose aardvark'))
    const backup = path.join(scratchFolder(), 'tenuto.backup')
    for (const words of [['backup', backup], ['stop']]) expect((await laptop.cli(words, { cwd: '/' })).code).toBe(0)
    fs.renameSync(laptop.home, `${laptop.home}.old`)
    front = cluster.front = new InProcessTenuto({
      home: laptop.home,
      env: { TENUTO_DATABASE_URL: cluster.postgres.newDatabase() },
    })
    expect(await front.cli(['restore', backup], { cwd: '/' })).toMatchObject({ code: 0 })
    await once(receiver.listen(0, '127.0.0.1'), 'listening')
    const webhook = `[webhooks.all]\nurl = "http://127.0.0.1:${receiver.address().port}"\nunattended_only = true\n`
    fs.appendFileSync(path.join(front.home, 'config.toml'), `[hosts]\nrun_locally = false\n${webhook}`)
    await front.start()
    config = `[providers.main]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\ncontext_window = 16000\n[agents.tenuto]\nmodel = "main/m1"\n`
    worker = await cluster.addWorker('one', { config })
  })
  afterAll(() => Promise.all([cluster.stop(), model.close()]).finally(() => receiver.close()))

  test('goes on with its old chat, and runs commands and attachments there', async () => {
    const data = Buffer.from('attached words').toString('base64')
    const file = await front.api.uploadAttachment({ id: oldChat, name: 'notes.txt', media_type: 'text/plain', data })
    const task = await front.turn(oldChat, runs('cat log.txt'), { attachment_ids: [file.id] })
    expect(task).toMatchObject({ host: 'one', output: 'laptop\n' })
    expect(cluster.puppet.turns.at(-1).prompt).toContain('attached words')
    const { task_id } = await front.api.runCommand({ id: oldChat, command: 'echo typed > typed.txt' })
    expect(await front.ended(task_id)).toMatchObject({ state: 'completed', host: 'one' })
    expect((await front.api.getChanges({ id: oldChat })).files.map(({ path }) => path)).toEqual([
      'log.txt',
      'typed.txt',
    ])
  })

  test('runs the built-in agent, which only the worker has set up, with its history', async () => {
    const { id } = await front.newChat()
    const write = { name: 'write', args: { path: 'new.txt', content: 'native\n' } }
    const first = await front.turn(id, model.script([{ tools: [write] }, { text: 'Wrote it.' }]), { agent: 'tenuto' })
    expect(first).toMatchObject({ state: 'completed', host: 'one', usage: { input_tokens: expect.any(Number) } })
    await front.turn(id, model.says('Yes.'))
    expect(JSON.stringify(model.requests.at(-1).messages)).toContain('Wrote it.')
    expect((await front.api.getChanges({ id })).files).toMatchObject([{ path: 'new.txt' }])
  })

  test("compacts by the front's memory provider", async () => {
    const key = ['memory', 'provider']
    const edit = async (change) =>
      front.api.updateSettings({ digest: (await front.api.getSettings()).digest, ...change })
    await edit({ set: [{ key, value: 'window' }] })
    onTestFinished(async () => void (await edit({ unset: [key] })))
    const { id } = await front.newChat()
    for (let turn = 0; turn < 5; turn++)
      await front.turn(id, `${'the cat sat '.repeat(800)} ${model.says('Ok.')}`, { agent: 'tenuto' })
    expect(JSON.stringify(model.requests.at(-1).messages)).toContain('are left out')
  })

  test('shows a shallow history, and the whole of it once the checkout has it', async () => {
    const upstream = makeRepo()
    upstream.commit({ 'a.txt': 'a\n' }, 'Second')
    const clone = new Repo(scratchFolder('shallow'))
    clone.git('clone', '-q', '--depth', '1', pathToFileURL(upstream.path).href, '.')
    const log = async (id) => (await front.turn(id, runs('git log --format=%s; echo x >> x.txt'))).output
    const { id } = await front.newChat(clone)
    expect(await log(id)).toBe('Second\n')
    clone.git('fetch', '-q', '--unshallow')
    clone.commit({ 'b.txt': 'b\n' }, 'Third')
    expect(await log((await front.newChat(clone)).id)).toBe('Third\nSecond\nStart\n')
    await front.api.syncChat({ id })
    expect(await log(id)).toBe('Third\nSecond\nStart\n')
  })

  test("gives the agent the remotes, and keeps its commits through a sync and into the user's branch", async () => {
    const repo = makeRepo()
    const settings = { 'user.name': 'Dev', 'user.email': 'dev@example.com', 'remote.origin.url': '/somewhere' }
    for (const setting of Object.entries(settings)) repo.git('config', ...setting)
    const { id } = await front.newChat(repo)
    const commit = (name: string) => `echo > ${name}; git add ${name}; git commit -qm ${name}`
    expect((await front.turn(id, runs(`${commit('one')}; git remote`))).output).toBe('origin\n')
    repo.commit({ mine: '' }, 'Mine')
    await front.api.syncChat({ id })
    expect((await front.turn(id, runs(`${commit('two')}; git log --format=%s`))).output).toBe('two\none\nMine\nStart\n')
    await front.api.applyChanges({ id, revision: (await front.api.getChanges({ id })).revision, commit: {} })
    expect(repo.git('log', '--format=%s')).toBe('two\none\nMine\nStart')
  })

  test("gives a worktree its submodule's files", async () => {
    const repo = makeRepo()
    repo.git('-c', 'protocol.file.allow=always', 'submodule', 'add', '-q', makeRepo({ 'lib.txt': 'lib\n' }).path, 'lib')
    repo.commit()
    const { id } = await front.newChat(repo)
    expect((await front.turn(id, runs('cat lib/lib.txt; echo x > x.txt'))).output).toBe('lib\n')
    expect((await front.api.getChanges({ id })).files).toMatchObject([{ path: 'x.txt' }])
  })

  test('answers in Ask mode from the checkout as it is now, and keeps one copy of it', async () => {
    const repo = makeRepo()
    const { id, project_id } = await front.newChat(repo, { access: 'read_only' })
    for (const text of ['one\n', 'two\n', 'three\n']) {
      repo.write({ 'draft.txt': text })
      expect((await front.turn(id, runs('cat draft.txt'))).output).toBe(text)
    }
    const files = fs.readdirSync(worker.home, { recursive: true, encoding: 'utf8' })
    expect(files.filter((file) => file.includes(project_id) && file.endsWith('/draft.txt'))).toHaveLength(1)
  })

  test('has unattended work there scheduled, woken, told of and held to its budget from the front', async () => {
    const { puppet } = cluster
    const spend = puppet.play(async (turn) => {
      turn.update({ sessionUpdate: 'usage_update', used: 1, size: 9, cost: { amount: 2, currency: 'USD' } })
      turn.say('Going on')
      await turn.cancelled
    })
    writeFiles(front.home, { 'agents/alpha/HEARTBEAT.md': `---\nenabled: true\n---\n${spend}` })
    await front.api.setBudget({ scope: 'day', cost_usd: 1 })
    const { id: project_id } = await front.api.createProject({ path: makeRepo().path })
    const prompt = puppet.play(async (turn) => turn.say(await turn.ask('execute', 'make')))
    const { id } = await front.api.createSchedule({ project_id, name: 'build', prompt, agent: 'alpha', every: '1d' })
    const { chat_id } = await front.api.runSchedule({ id })

    expect(await told('needs_you')).toMatchObject({ body: 'make' })
    const { request_id } = await front.watch(chat_id).frame('permission_request')
    await front.api.answerPermission({ id: request_id, option_id: 'allow_once' })
    expect(await told('finished')).toMatchObject({ body: 'allow_once' })
    const { task_id } = await front.api.wakeChat({ id: chat_id })
    expect(await front.ended(task_id)).toMatchObject({ host: 'one', error: { code: 'budget_exceeded' } })
    await told('budget')
    expect(await front.api.runSchedule({ id })).toMatchObject({ outcome: 'skipped' })
    expect((await front.api.listBudgets({})).items).toMatchObject([{ spent: { cost_usd: 2 } }])
  })

  test('forgets the code of a project that was removed', async () => {
    const { id, project_id } = await front.newChat()
    await front.turn(id, runs('true'))
    const store = path.join(worker.home, 'projects', project_id)
    expect(fs.existsSync(store)).toBe(true)
    await front.api.removeProject({ id: project_id, force: true })
    await until("the worker's store to go", () => !fs.existsSync(store))
  })

  test('a chat that a worker holds goes on from a backup, on a laptop again', async () => {
    const { id } = await front.newChat()
    await front.turn(id, runs('echo worker > log.txt'))
    const backup = path.join(scratchFolder(), 'back.tar.gz')
    const laptop = new Tenuto({ config: cluster.puppet.config('alpha') })
    onTestFinished(async () => void (await laptop.stop()))
    expect((await front.cli(['backup', backup])).code).toBe(0)
    expect((await laptop.cli(['restore', backup])).code).toBe(0)
    await laptop.start()
    expect(await laptop.turn(id, runs('cat log.txt'))).toMatchObject({ host: 'front', output: 'worker\n' })
    expect((await laptop.api.listWorkers()).items).toEqual([])
  })

  test('a worker that is killed in a turn and started again under its name takes the chat back', async () => {
    const { id } = await front.newChat()
    await front.turn(id, runs('echo kept > kept.txt'))
    const { frame } = front.watch(id)
    const cue = cluster.puppet.play((turn) => {
      turn.say('Half')
      return turn.hang()
    })
    const [lost, queued] = [await front.send(id, cue), await front.send(id, runs('cat kept.txt'))]
    await frame('delta', lost)
    worker.child.kill('SIGKILL')
    await worker.exited
    worker = cluster.spawnWorker('one', { config, home: worker.home })
    expect(await front.ended(lost)).toMatchObject({
      state: 'interrupted',
      output: 'Half',
      error: { code: 'worker_lost', message: expect.stringContaining('not what it changed') },
    })
    expect(await front.ended(queued)).toMatchObject({ host: 'one', output: 'kept\n', session_origin: 'resumed' })
    expect(cluster.puppet.turns.at(-1).prompt).toMatch(/Half\n.*interrupted.*\n.*host was lost/)
  })

  test.skipIf(lacks('systemd-analyze'))("installs a worker's service, with its secrets in a private file", async () => {
    const tools = scratchFolder('tools')
    fs.writeFileSync(path.join(tools, 'systemctl'), SYSTEMCTL, { mode: 0o755 })
    const host = new Tenuto({ home: scratchFolder('host'), env: { PATH: `${tools}:${process.env.PATH}` } })
    const keys = path.join(host.home, 'service.env')
    fs.writeFileSync(keys, '\ufeffTENUTO_TOKEN=stale\r\nMY_KEY=mine\r\n')
    const install = ['service', 'install', '--worker', '--name', 'served', '--capacity', '3', '--json']
    expect((await host.cli(install)).stderr).toContain('Set all three')
    const env = { TENUTO_DATABASE_URL: front.env.TENUTO_DATABASE_URL, TENUTO_URL: front.url, TENUTO_TOKEN: front.token }
    const { file } = JSON.parse((await host.cli(install, { env })).stdout)
    onTestFinished(() => void process.kill(Number(fs.readFileSync(path.join(host.env.HOME, 'pid'), 'utf8'))))
    expect((await front.api.listWorkers()).items.at(-1)).toMatchObject({ name: 'served', status: 'up', capacity: 3 })
    expect(fs.readFileSync(file, 'utf8')).not.toMatch(new RegExp(`${front.token}|postgres:`))
    expect(fs.statSync(keys).mode & 0o777).toBe(0o600)
    expect(fs.readFileSync(keys, 'utf8')).toMatch(/^MY_KEY=mine\nTENUTO_DATABASE_URL=/)
    execFileSync(programPath('systemd-analyze'), ['verify', '--recursive-errors=no', file], { stdio: 'pipe' })
    await host.cli(['service', 'uninstall', '--worker'])
    expect(fs.existsSync(file)).toBe(false)
  })

  test('a checkpoint that the front refuses is kept on the worker, and the turn says where', async () => {
    const { id } = await front.newChat()
    const cue = cluster.puppet.play(async (turn) => {
      await turn.sh('echo precious > work.txt')
      front.token = (await front.api.rotateToken()).token
    })
    const rotated = front.token
    await cluster.waitFor('served', 'down')
    const taskId = await front.send(id, cue)
    await until('the new token', () => front.token !== rotated)
    const { state, error } = await front.ended(taskId)
    const [, ref, store] = /as (\S+) in (\S+)\.$/.exec(error.message)
    await front.api.archiveChat({ id, force: true })
    await until('the worktree to go', () => !fs.existsSync(cluster.puppet.turns.at(-1).cwd))
    expect([state, new Repo(store).git('--git-dir=.', 'show', `${ref}:work.txt`)]).toEqual(['failed', 'precious'])
  })
})
