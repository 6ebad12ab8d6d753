import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { gunzipSync } from 'node:zlib'
import { ClientFrame, type Route, routes } from '@tenuto/contracts'
import { HOST_PATHS } from '@tenuto/runtime'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'
import { callTool } from '../support/agent-tools.ts'
import { stageInProcess } from '../support/in-process.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { addUser, clientWith, refusal } from '../support/team.ts'
import { attachTerminal } from '../support/terminal.ts'
import { until } from '../support/wait.ts'

const { tenuto, puppet } = await stageInProcess('[skills]\ndirectory = ""', { SHELL: '/bin/sh' })
const SECRET = 'pangolin'
const table = Object.entries<Route>(routes)
const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString()

describe('each role', () => {
  /** Of a project that only admins and `viewer` have, by the subject that they are. */
  let ids: Record<string, string>
  let own: { id: string; project_id: string }
  let outsider: Awaited<ReturnType<typeof addUser>>
  let viewer: typeof outsider

  beforeAll(async () => {
    const { api } = tenuto
    const { id, project_id } = await tenuto.newChat(makeRepo(), { title: SECRET })
    const task = await tenuto.turn(id, `${SECRET} ${puppet.runs(`echo ${SECRET} | tee one.txt two.txt three.txt`)}`)
    const only = async (file: string) => ({ id, revision: (await api.getChanges({ id })).revision, paths: [file] })
    ids = {
      project: project_id,
      chat: id,
      task: task.id,
      apply: (await api.applyChanges(await only('one.txt'))).apply_id,
      discard: (await api.discardChanges(await only('two.txt'))).discard_id,
      comment: (await api.addComment({ id, path: 'three.txt', side: 'new', line: 1, text: SECRET })).id,
      attachment: (await api.uploadAttachment({ id, name: `${SECRET}.txt`, media_type: 'text/plain', data: 'aGk=' }))
        .id,
      schedule: (await api.createSchedule({ project_id, name: SECRET, prompt: SECRET, every: '20d' })).id,
      contest: (await api.startContest({ id, text: SECRET, entrants: [{ agent: 'alpha' }, { agent: 'beta' }] })).id,
    }
    await api.setBudget({ scope: 'chat', chat_id: id, tokens: 1e9 })
    await api.wakeChat({ id })
    await tenuto.turn(
      id,
      puppet.play((turn) => callTool(turn, 'notify', { message: SECRET })),
    )
    own = await tenuto.newChat()
    outsider = await addUser(tenuto, 'member', own.project_id)
    viewer = await addUser(tenuto, 'viewer', project_id)
  })

  const call = (user: typeof viewer, { method, path }: Route, id: string) =>
    user.request(method, path.replace(/:\w+/g, id), method === 'POST' || method === 'PATCH' ? {} : undefined)
  const subjectOf = ({ needs }: Route) => needs.split(' ')[1]

  test('finds that every route declares a need which fits its path and its method', () => {
    const onlyRead = ['previewCommit', 'previewBranch', 'searchMemory']
    for (const [name, { needs, method, path }] of table) {
      expect.soft(needs, name).toMatch(/^(nothing|invitation|self|admin|(read|write) \w+)$/)
      if (needs === 'nothing') expect.soft(name).toBe('getHealth')
      if (method !== 'GET' && !onlyRead.includes(name)) expect.soft(needs, name).not.toMatch(/^read/)
      if (path.includes(':id')) expect.soft(needs, name).not.toMatch(/ any$/)
      const [, subject] = /^\/api\/(chat|project|task|run)s\/:id/.exec(path) ?? []
      if (subject) expect.soft(needs, name).toMatch(new RegExp(`^admin$| ${subject}$`))
    }
  })

  test('is refused every route above it', async () => {
    for (const [name, route] of table) {
      const id = ids[subjectOf(route)]
      const isNamed = id !== undefined || !route.path.includes(':id')
      if (route.needs === 'admin') expect.soft((await call(outsider, route, own.project_id)).status, name).toBe(403)
      if (route.needs === 'admin' || route.needs.startsWith('write ')) {
        const expected = route.needs === 'admin' || isNamed ? 403 : 404
        expect.soft((await call(viewer, route, id ?? 'x')).status, name).toBe(expected)
      }
      if (route.needs.startsWith('read ') && id) {
        expect.soft((await call(viewer, route, id)).text, name).not.toMatch(/"forbidden"|"internal"/)
      }
    }
    expect((await outsider.request('GET', '/metrics')).status).toBe(403)
    for (const address of Object.values(HOST_PATHS).filter((each) => each !== HOST_PATHS.link))
      expect.soft((await outsider.request('POST', address, {})).status, address).toBe(403)
  })

  test("cannot tell another project's things from those that do not exist", async () => {
    const none = 'f'.repeat(20)
    for (const [name, route] of table.filter(([, each]) => subjectOf(each) && each.path.includes(':id'))) {
      const id = ids[subjectOf(route)] ?? none
      const [foreign, missing] = [await call(outsider, route, id), await call(outsider, route, none)]
      expect.soft({ ...foreign, text: foreign.text.replaceAll(id, none) }, name).toEqual({ ...missing, status: 404 })
    }
  })

  test('finds nothing of another project in any list, nor by an id in a body or a query', async () => {
    const leak = new RegExp([SECRET, ...Object.values(ids)].join('|'))
    const lists = table.filter(
      ([, { method, path }]) => method === 'GET' && !path.includes(':') && !path.includes('/memory'),
    )
    for (const address of [...lists.map(([, { path }]) => path), '/api/usage?by=chat', `/api/chats?search=${SECRET}`])
      expect.soft((await outsider.request('GET', address)).text, address).not.toMatch(leak)
    expect((await viewer.request('GET', '/api/chats')).text).toMatch(leak)
    expect(await outsider.api.getStatus()).toMatchObject({ home: '', running_tasks: 0 })

    const { api } = outsider
    const { id, project_id } = own
    const codes = await Promise.all(
      [
        api.createChat({ project_id: ids.project }),
        api.listChats({ project_id: ids.project }),
        api.listApplies({ chat_id: ids.chat }),
        api.findFiles({ id: project_id, search: 'one', chat_id: ids.chat }),
        api.archiveChats({ id: project_id, chat_ids: [ids.chat] }),
        api.sendMessage({ id, text: 'Read it', attachment_ids: [ids.attachment] }),
        api.forkChat({ id, task_id: ids.task }),
        api.startLanding({ project_id, entries: [{ chat_id: ids.chat, revision: 'r' }] }),
        api.startRun({ project_id, flow_name: 'code-review', input: {}, chat_id: ids.chat }),
      ].map(refusal),
    )
    expect(new Set(codes)).toEqual(new Set(['not_found']))
  })

  test('reads ignored files only if it may run commands', async () => {
    const repo = makeRepo({ '.gitignore': '.env\n.mcp.json\n' })
    writeFiles(repo.path, { '.mcp.json': JSON.stringify({ mcpServers: { own: { command: 'x', args: [SECRET] } } }) })
    const { id, project_id } = await tenuto.newChat(repo)
    await tenuto.turn(id, puppet.runs(`echo ${SECRET} > .env; echo new > new.txt`))
    const reader = await addUser(tenuto, 'viewer', project_id)
    const holdsSecret = async ({ api }: Pick<typeof reader, 'api'>) =>
      [await api.getFile({ id, path: '.env' }).catch(() => null), await api.getProject({ id: project_id })].map(
        (answer) => JSON.stringify(answer).includes(SECRET),
      )
    expect([await holdsSecret(tenuto), await holdsSecret(reader)]).toEqual([
      [true, true],
      [false, false],
    ])
    expect((await reader.api.getFile({ id, path: 'new.txt' })).text).toBe('new\n')
  })

  test('is held to the same on every message of the socket', async () => {
    const [away, watching] = [await outsider.socket(), await viewer.socket()]
    const { anyOf } = z.toJSONSchema(ClientFrame, { io: 'input' })
    const shapes = anyOf.flatMap((each) => each.oneOf ?? each.anyOf ?? each)
    const values = { chat_id: ids.chat, project_id: ids.project, terminal_id: 'x', data: 'x', cols: 9, rows: 9 }
    const open = []
    for (const { properties, required } of shapes as {
      properties: { type: { enum?: string[]; const?: string } }
      required: string[]
    }[]) {
      for (const type of properties.type.enum ?? [properties.type.const]) {
        const [answer] = await away.ask({ ...Object.fromEntries(required.map((name) => [name, values[name]])), type })
        if (answer?.code !== 'not_found') open.push(type)
      }
    }
    expect(open).toEqual(['unsubscribe', 'unsubscribe', 'ping', 'terminal_detach'])
    await watching.subscribe({ chat_id: ids.chat })
    await watching.subscribe({ project_id: ids.project })
  })

  test("cannot borrow the daemon's own sessions, nor put words in another's queued message", async () => {
    const { id, project_id } = own
    const { api } = outsider
    const running = await tenuto.send(
      id,
      puppet.play((turn) => turn.hang()),
    )
    const [admins, mine] = [await tenuto.send(id, 'Later'), (await api.sendMessage({ id, text: 'Mine' })).task_id]
    expect(await refusal(api.editTask({ id: admins, text: 'Other words' }))).toBe('forbidden')
    expect(await api.editTask({ id: mine, text: 'Still mine' })).toMatchObject({ actor: { name: outsider.name } })
    expect(await refusal(api.createChat({ project_id, adopt: { agent: 'alpha', session_id: 'x' } }))).toBe('forbidden')
    expect(await refusal(api.createChat({ project_id, pull_request: 1, trust_fork: true }))).toBe('forbidden')
    await api.stopChat({ id })
    await tenuto.ended(running)
  })
})

describe.skipIf(lacks('bubblewrap'))('whoever loses access', () => {
  type User = Awaited<ReturnType<typeof addUser>>
  const ways: Record<string, (user: User, project: string) => Promise<unknown>> = {
    'by removal': ({ id }) => tenuto.api.removeUser({ id }),
    'by a revoked token': async ({ api }) => api.revokeToken({ id: (await api.getMe()).token_id }),
    'by a lost membership': ({ id }, project) => tenuto.api.removeMember({ id: project, user_id: id }),
    'by a lower role': ({ id }) => tenuto.api.updateUser({ id, role: 'viewer' }),
  }

  test.each(Object.keys(ways))('%s has their work, terminal and schedule ended', async (way) => {
    const { id, project_id } = await tenuto.newChat()
    const user = await addUser(tenuto, 'member', project_id)
    const socket = await user.socket()
    await socket.subscribe({ chat_id: id })
    const terminal = await user.api.openTerminal({ id })
    const schedule = await user.api.createSchedule({ project_id, name: 'Nightly', prompt: 'Tidy', every: '20d' })
    // An agent that ignores the stop is waited for, so it is met only once.
    const cue = puppet.play((turn) => (way === 'by removal' ? turn.hang() : turn.cancelled))
    const running = await user.api.sendMessage({ id, text: cue })
    await until('the turn', () => puppet.turns.some(({ prompt }) => prompt.includes(cue)))
    const queued = await user.api.sendMessage({ id, text: 'Next' })
    const admins = await tenuto.send(id, puppet.says(SECRET))

    await ways[way](user, project_id)
    const states = [running.task_id, queued.task_id, admins].map(async (task) => (await tenuto.ended(task)).state)
    expect(await Promise.all(states)).toEqual(['cancelled', 'cancelled', 'completed'])
    await until('the terminal to go', async () => (await tenuto.api.listTerminals({ id })).items.length === 0)
    await until('the pause', async () => (await tenuto.api.getSchedule({ id: schedule.id })).status === 'paused')
    expect(await tenuto.api.updateSchedule({ id: schedule.id, paused: false })).toMatchObject({
      actor: { id: 'owner' },
    })

    const code = await refusal(user.api.sendMessage({ id, text: 'Again' }))
    if (way === 'by a lower role') {
      expect([code, (await socket.ask({ type: 'terminal_attach', terminal_id: terminal.id }))[0].type]).toEqual([
        'forbidden',
        'error',
      ])
      return void (await until('the reply', () => JSON.stringify(socket.frames).includes(SECRET)))
    }
    if (way === 'by a lost membership') {
      await socket.ask({ type: 'unsubscribe', project_id })
      expect([code, socket.frames.find(({ type }) => type === 'error')]).toMatchObject(['not_found', { chat_id: id }])
    } else expect([code, await socket.closed]).toEqual(['unauthorized', 4401])
    expect(JSON.stringify(socket.frames)).not.toContain(SECRET)
  })

  test("is woken for no more; until then their schedules and wakes run as them, and an admin's terminal is not theirs", async () => {
    const { id, project_id } = await tenuto.newChat()
    const user = await addUser(tenuto, 'member', project_id)
    const admins = await tenuto.api.openTerminal({ id })
    expect((await user.api.listTerminals({ id })).items).toEqual([])
    expect(await refusal(user.api.closeTerminal({ id: admins.id }))).toBe('not_found')
    const mine = attachTerminal(user, (await user.api.openTerminal({ id })).id)
    await mine.type('echo at-$((1+1))\r')
    await mine.shows('at-2')

    const schedule = await tenuto.api.createSchedule({ project_id, name: 'Weekly', prompt: 'Tidy', every: '20d' })
    await user.api.updateSchedule({ id: schedule.id, prompt: 'Tidy up' })
    await tenuto.api.updateSchedule({ id: schedule.id, every: '21d' })
    const { task_id } = await tenuto.api.runSchedule({ id: schedule.id })
    expect((await tenuto.ended(task_id)).actor.name).toBe(user.name)

    await tenuto.ended((await user.api.sendMessage({ id, text: 'Hello', agent: 'beta' })).task_id)
    writeFiles(tenuto.home, { 'agents/beta/HEARTBEAT.md': '---\nenabled: true\n---\nLook around.' })
    expect((await tenuto.api.getSessionHealth({ id })).ineligible).toBe(null)
    await tenuto.api.removeUser({ id: user.id })
    expect((await tenuto.api.getSessionHealth({ id })).ineligible).toBe('no_access')
  })
})

test.skipIf(lacks('bubblewrap'))('a member applies links within the project, and none that leads out', async () => {
  const repo = makeRepo()
  const { id, project_id } = await tenuto.newChat(repo)
  const { api } = await addUser(tenuto, 'member', project_id)
  const links = { 'in/up': '../a.txt', 'in/top': '..', 'in/twice': 'top/..', 'in/out': '../../x', absolute: '/x' }
  const made = Object.entries(links).map(([link, target]) => `ln -s ${target} ${link}`)
  await tenuto.ended((await api.runCommand({ id, command: ['mkdir in', ...made].join(' && ') })).task_id)
  const { revision } = await api.getChanges({ id })
  await expect(api.applyChanges({ id, revision })).rejects.toMatchObject({
    code: 'unsafe_path',
    details: { paths: ['absolute', 'in/out', 'in/twice'] },
  })
  await api.applyChanges({ id, revision, paths: ['in/up', 'in/top'] })
  expect(fs.readdirSync(path.join(repo.path, 'in'))).toEqual(['top', 'up'])
})

describe('tokens and invitations', () => {
  test('a token is stored as a hash, outlasts a restart, and makes none that outlives it', async () => {
    const [user, other] = [await addUser(tenuto, 'viewer'), await addUser(tenuto, 'admin')]
    const short = await user.api.createToken({ name: 'Laptop', expires_at: inDays(1) })
    const child = await clientWith(tenuto, short.token).api.createToken({ name: 'Script' })
    expect(child.expires_at).toBe(short.expires_at)
    const refusals = [
      user.api.createToken({ name: 'Old', expires_at: inDays(-1) }),
      user.api.createToken({ name: 'Theirs', user_id: other.id }),
      user.api.revokeToken({ id: (await other.api.getMe()).token_id }),
      other.api.createToken({ name: 'For good', user_id: 'owner' }),
      other.api.removeUser({ id: 'owner' }),
      other.api.updateUser({ id: 'owner', role: 'viewer' }),
      other.api.createUser({ name: user.name.toUpperCase(), role: 'member' }),
    ]
    expect(await Promise.all(refusals.map(refusal))).toEqual([
      'invalid_request',
      'forbidden',
      'not_found',
      'forbidden',
      'invalid_state',
      'invalid_state',
      'conflict',
    ])
    const backup = gunzipSync(Buffer.from(await (await tenuto.api.createBackup()).arrayBuffer())).toString()
    expect([backup.includes(short.id), backup.includes(short.token)]).toEqual([true, false])
    await tenuto.restart()
    expect((await user.api.listTokens()).items.map(({ name }) => name)).toEqual(['first', 'Laptop', 'Script'])
  })

  test('a token that expires closes its socket', async () => {
    const user = await addUser(tenuto, 'viewer')
    const { token } = await user.api.createToken({ name: 'Brief', expires_at: inDays(1) })
    const socket = await clientWith(tenuto, token).socket()
    vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(inDays(2)), shouldAdvanceTime: true })
    onTestFinished(() => void vi.useRealTimers())
    expect(await refusal(clientWith(tenuto, token).api.getMe())).toBe('unauthorized')
    await user.api.createToken({ name: 'Next' })
    expect(await socket.closed).toBe(4401)
  })

  test('an invitation lets one person in, once, while its maker is an admin', async () => {
    const { project_id } = await tenuto.newChat()
    const { code, link } = await tenuto.api.createInvitation({ role: 'viewer', project_ids: [project_id] })
    const { api } = clientWith(tenuto, code)
    expect(link).toBe(`${tenuto.url}/#invitation=${code}`)
    expect([await refusal(api.listProjects()), await refusal(api.acceptInvitation({ name: 'owner' }))]).toEqual([
      'unauthorized',
      'conflict',
    ])
    const tries = await Promise.allSettled(['Ada', 'Bo'].map((name) => api.acceptInvitation({ name })))
    expect(tries.flatMap((each) => (each.status === 'fulfilled' ? each.value : []))).toMatchObject([
      { role: 'viewer', project_ids: [project_id] },
    ])

    const admin = await addUser(tenuto, 'admin')
    const later = await admin.api.createInvitation({ role: 'admin' })
    await tenuto.api.updateUser({ id: admin.id, role: 'member' })
    expect(await refusal(clientWith(tenuto, later.code).api.acceptInvitation({ name: 'Back' }))).toBe('unauthorized')
  })
})

test('the audit log names who did what, and holds no secret', async () => {
  const { id, project_id } = await tenuto.newChat()
  const admin = await addUser(tenuto, 'admin')
  await tenuto.turn(id, puppet.runs('echo more > more.txt'))
  await admin.api.applyChanges({ id, revision: (await admin.api.getChanges({ id })).revision })
  const { digest } = await admin.api.getSettings()
  await admin.api.updateSettings({
    digest,
    set: [{ key: ['webhooks', 'ops', 'url'], value: `${tenuto.url}/${SECRET}` }],
  })
  await admin.api.updateSettings({
    digest: (await admin.api.getSettings()).digest,
    set: [],
    unset: [['webhooks', 'ops']],
  })
  await admin.api.updateChat({ id, permissions: 'all' })
  const { items } = await tenuto.api.listAudit({ user_id: admin.id })
  expect(items.toReversed()).toMatchObject([
    { action: 'sign_in.succeeded', user: { name: admin.name } },
    { action: 'changes.applied', project_id, details: { chat_id: id, files: 1 } },
    { action: 'settings.changed', details: { set: ['webhooks.ops.url'] } },
    { action: 'settings.changed' },
    { action: 'permission.changed', project_id },
  ])
  expect(JSON.stringify(await tenuto.api.listAudit({ limit: 500 }))).not.toMatch(new RegExp(`tn[ti]_|${SECRET}`))
})

test('the command line manages users, and a member logs in from a clone', async () => {
  const repo = makeRepo()
  const chat = await tenuto.newChat(repo, { title: 'The shared one' })
  const link = (await tenuto.cli(['user', 'invite', '--project', repo.path])).stdout.trim()
  const cwd = path.join(scratchFolder('laptop'), path.basename(repo.path))
  execFileSync('git', ['clone', '-q', repo.path, cwd])
  const home = scratchFolder('home')
  const laptop = (...args: string[]) => tenuto.cli(args, { cwd, env: { TENUTO_HOME: home } })
  expect((await laptop('login', link, '--name', 'Grace')).stdout).toContain('You are Grace (member)')
  expect(fs.statSync(path.join(home, 'login.json')).mode & 0o777).toBe(0o600)
  expect((await laptop('chats', '--json')).stdout).toContain(chat.id)
  expect((await tenuto.cli(['user', 'remove', 'grace', '--yes'])).code).toBe(0)
  expect(await laptop('whoami')).toMatchObject({ code: 1, stderr: expect.stringContaining('Ask an admin') })
  expect((await tenuto.cli(['audit', '--action', 'user', '--limit', '1'])).stdout).toMatch(
    /Owner +user\.removed +user: Grace/,
  )
})
