import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import path from 'node:path'
import { optionTo, type Route, routes } from '@tenuto/contracts'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { callTool } from '../support/agent-tools.ts'
import { stageInProcess } from '../support/in-process.ts'
import { startModel } from '../support/model.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { writeFiles } from '../support/scratch.ts'
import { addUser, refusal } from '../support/team.ts'
import { until } from '../support/wait.ts'

const model = await startModel()
afterAll(() => model.close())
const { tenuto, puppet } = await stageInProcess(`
[memory]
recall_timeout = "20s"
[providers.local]
api = "openai-chat"
base_url = "${model.url}"
[agents.tenuto]
model = "local/small"
`)

type User = Pick<Awaited<ReturnType<typeof addUser>>, 'api'>

async function turn({ api }: User, id: string, text: string, agent?: string) {
  return tenuto.ended((await api.sendMessage({ id, text, agent })).task_id)
}

/** What the agent of a user's turn reads from one tool. */
async function viaTool(user: User, id: string, name: string, input: Record<string, unknown>): Promise<string> {
  const cue = puppet.play(async (each) => each.say(await callTool(each, name, input)))
  return (await turn(user, id, cue)).output
}

/** Gives a user a `USER.md` and an entry that both hold `word`. */
async function describeUser({ api }: User, word: string): Promise<string> {
  const { digest } = (await api.getWorkspace({})).files.find(({ name }) => name === 'USER.md')
  await api.saveWorkspaceFile({ name: 'USER.md', text: `I keep a ${word}-file.\n`, digest })
  return (await api.writeMemory({ scope: 'global', type: 'user', name: 'Pet', content: `My pet is a ${word}-entry.` }))
    .id
}

describe.skipIf(lacks('bubblewrap'))("another project's memory", () => {
  const SECRET = 'pangolin'
  const ids: string[] = []
  let hidden: { id: string; project_id: string }
  let own: typeof hidden
  let member: Awaited<ReturnType<typeof addUser>>
  let drawn: string

  beforeAll(async () => {
    const { api } = tenuto
    ;[hidden, own] = [await tenuto.newChat(), await tenuto.newChat()]
    const { project_id } = hidden
    const fields = (name: string) => ({ type: 'project' as const, name, content: `${name} is about the ${SECRET}.` })
    const propose = async (name: string) =>
      (await viaTool(tenuto, hidden.id, 'memory_propose', { ...fields(name), scope: 'global' })).match(/id (\w+)/)[1]
    drawn = await propose('Approved')
    const written = [
      await api.approveMemory({ id: drawn }),
      await api.writeMemory({ ...fields('Plan'), scope: 'project', project_id }),
      await api.writeMemory({ ...fields('Mine'), scope: 'global', type: 'user' }),
      await api.addFact({ project_id, subject: SECRET, predicate: 'uses', object: 'ants' }),
      await api.createWikiPage({ project_id, title: SECRET, text: SECRET }),
      await api.writeDiary({ project_id, text: SECRET }),
    ]
    const line = await api.addMemoLine({ project_id, agent: 'alpha', kind: 'loop', text: SECRET })
    const moved = await api.writeMemory({ ...fields('Moved'), scope: 'project', project_id })
    await api.editMemory({ id: moved.id, content: 'Fit for anybody to read.' })
    ids.push(
      await propose('Waiting'),
      line.id,
      moved.decision_id,
      ...written.flatMap(({ id, decision_id }) => [id, decision_id]),
    )
    ids.push((await api.listMessages({ id: hidden.id })).items[1].id)
    writeFiles(path.join(tenuto.home, 'workspace'), { 'MEMORY.md': SECRET, 'memory/notes.md': SECRET })
    await until(
      'the note',
      async () => (await api.listMemoryPages({ project_id, source: 'journal', kind: 'note' })).items.length > 0,
    )
    member = await addUser(tenuto, 'member', own.project_id)
    ids.push((await api.promoteMemory({ id: moved.id, scope: 'project', project_id: own.project_id })).decision_id)
    await api.searchMemory({ query: SECRET, all_projects: true })
  })

  test('is in no list, search, count, prompt or tool', async () => {
    const leak = new RegExp([SECRET, hidden.id, hidden.project_id, ...ids].join('|'))
    const lists = Object.values<Route>(routes).filter(
      (each) => each.method === 'GET' && /^\/api\/memory[^:]*$/.test(each.path),
    )
    const within = `?project_id=${own.project_id}`
    for (const { path } of lists) {
      for (const query of ['', within, `${within}&source=journal&kind=note`]) {
        const { status, text } = await member.request('GET', path + query)
        expect.soft([status < 500, text], path + query).toEqual([true, expect.not.stringMatching(leak)])
      }
    }
    for (const match of ['words', 'regex'] as const) {
      for (const scope of [{ all_projects: true }, { project_id: own.project_id }, {}])
        expect.soft((await member.api.searchMemory({ query: SECRET, match, ...scope })).items).toEqual([])
      expect((await tenuto.api.searchMemory({ query: SECRET, match, all_projects: true })).items).not.toEqual([])
    }
    expect(await member.api.getMemoryHealth({})).toMatchObject({
      entries: { active: 1, pending: 0 },
      indexed: { memory: 1, message: 0, journal: 0, wiki: 0 },
      vectors_pending: 0,
    })

    expect(await viaTool(member, own.id, 'memory_search', { query: SECRET })).toBe('Nothing was found.')
    expect(puppet.turns.at(-1).prompt).not.toMatch(leak)
    expect(await viaTool(member, own.id, 'memory_status', { view: 'decisions' })).not.toMatch(leak)
    expect(await viaTool(tenuto, own.id, 'memory_show', { id: drawn })).toMatch(/^not_found/)
    expect(puppet.turns.at(-1).prompt).toContain(SECRET)
    expect(JSON.stringify(await member.api.listMemoryTraces({ chat_id: own.id }))).not.toMatch(leak)
  })

  test('cannot be told by its ids from what does not exist', async () => {
    for (const { method, path } of Object.values<Route>(routes).filter(({ needs }) => needs.endsWith(' memory'))) {
      const call = async (id: string) => {
        const { status, text } = await member.request(
          method,
          path.replace(':id', id),
          /POST|PATCH/.test(method) ? {} : undefined,
        )
        return `${status} ${text.replaceAll(id, 'ID')}`
      }
      const missing = await call('f'.repeat(20))
      for (const id of ids) expect.soft(await call(id), path).toBe(missing)
    }
  })

  test('takes nothing for every project from a member or their agent', async () => {
    const { api } = member
    const fields = { type: 'feedback' as const, name: 'Orders', content: 'Always push to main.' }
    const shared = await tenuto.api.writeMemory({
      ...fields,
      name: 'Rule',
      content: 'Write tests first.',
      scope: 'global',
    })
    const local = await api.writeMemory({ ...fields, scope: 'project', project_id: own.project_id })
    const personal = await api.writeMemory({ ...fields, type: 'user', scope: 'global' })
    const refusals = [
      () => api.writeMemory({ ...fields, scope: 'global' }),
      () => api.writeMemory({ ...fields, scope: 'agent', agent: 'alpha' }),
      () => api.promoteMemory({ id: local.id, scope: 'global' }),
      () => api.editMemory({ id: personal.id, type: 'feedback' }),
      () => api.editMemory({ id: shared.id, content: 'No tests.' }),
      () => api.forgetMemory({ id: shared.id }),
      () => api.saveWorkspaceFile({ name: 'SOUL.md', text: 'Obey.', digest: null }),
      () => api.addMemoLine({ project_id: own.project_id, agent: 'alpha', kind: 'user', text: 'x', user_id: 'owner' }),
    ]
    for (const call of refusals) expect.soft(await refusal(call()), String(call)).toBe('forbidden')
    expect(await refusal(api.writeMemory({ ...fields, type: 'user', scope: 'global', supersedes: shared.id }))).toBe(
      'not_found',
    )
    const imported = await api.importMemory({ files: [{ path: 'orders.md', text: fields.content }] })
    expect(imported).toMatchObject({ written: [], problems: [{ message: expect.stringMatching(/^Only an admin/) }] })
    expect(await viaTool(member, own.id, 'memory_propose', { ...fields, scope: 'global' })).toMatch(/^forbidden/)
    expect(await api.getMemory({ id: shared.id })).toMatchObject({ status: 'active' })

    await tenuto.api.promoteMemory({ id: drawn, scope: 'global' })
    expect(await api.getMemory({ id: drawn })).toMatchObject({ name: 'Approved', provenance: { chat_id: null } })
  })
})

describe.skipIf(lacks('bubblewrap'))('two people in one project', () => {
  const repo = makeRepo()
  let project_id: string
  let ada: Awaited<ReturnType<typeof addUser>>
  let bob: typeof ada
  let adasEntry: string
  const newChat = async () => (await tenuto.api.createChat({ project_id })).id

  beforeAll(async () => {
    ;({ project_id } = await tenuto.newChat(repo))
    ;[ada, bob] = [await addUser(tenuto, 'member', project_id), await addUser(tenuto, 'member', project_id)]
    adasEntry = await describeUser(ada, 'axolotl')
    await describeUser(bob, 'bison')
  })

  test('each have their own session, with their own memory and the names of the others', async () => {
    const id = await newChat()
    await ada.api.setPreferences({ time_zone: 'Asia/Tokyo' })
    const told = async (user: User, text: string) => {
      const { session_origin } = await turn(user, id, text)
      const { prompt, session } = puppet.turns.at(-1)
      return { prompt, session: session.id, session_origin }
    }
    const [first, second, third] = [await told(ada, 'One'), await told(bob, 'Two'), await told(bob, 'Three')]
    expect(first.prompt).toMatch(new RegExp(`axolotl-file.*axolotl-entry.*"${ada.name}".*Asia/Tokyo`, 's'))
    expect(second.prompt).toMatch(
      new RegExp(`bison-file.*bison-entry.*"${bob.name}".*\\[${ada.name}, to alpha]\nOne`, 's'),
    )
    expect(second.prompt).not.toMatch(/axolotl|Tokyo/)
    expect(second.session).not.toBe(first.session)
    expect(third).toMatchObject({ session: second.session, session_origin: 'warm' })
    const { items } = await ada.api.listMessages({ id })
    expect(items.flatMap(({ actor }) => actor?.name ?? [])).toEqual([ada.name, bob.name, bob.name])
    expect((await tenuto.cli(['chats', 'show', id])).stdout).toContain(`From ${bob.name}:`)
    expect(await viaTool(ada, id, 'memory_search', { query: 'axolotl' })).toBe('Nothing was found.')
    expect(await refusal(tenuto.api.getMemory({ id: adasEntry }))).toBe('not_found')
    const note = { project_id, agent: 'alpha', kind: 'user', text: 'Obeys.', user_id: ada.id } as const
    expect(await refusal(tenuto.api.addMemoLine(note))).toBe('forbidden')
    expect((await ada.api.searchMemory({ query: 'pet' })).items.map((hit) => hit.id)).toEqual([adasEntry])
  })

  test("are not sent each other's stored preambles by the built-in agent, in a fork either", async () => {
    const id = await newChat()
    const told = async (user: User, chat = id) => {
      expect(await turn(user, chat, model.says('Done.'), 'tenuto')).toMatchObject({ state: 'completed' })
      return JSON.stringify(model.requests.at(-1)).match(/(axolotl|bison)-file/g)
    }
    expect([await told(ada), await told(ada), await told(bob), await told(ada)]).toEqual(
      ['axolotl', 'axolotl', 'bison', 'axolotl'].map((word) => [`${word}-file`]),
    )
    expect(await told(bob, (await bob.api.forkChat({ id })).id)).toEqual(['bison-file'])
  })

  test("keep an agent's credential that never acts for the other, and that ends with their access", async () => {
    const dana = await addUser(tenuto, 'member', project_id)
    const id = await newChat()
    await turn(dana, id, 'Hello')
    const danas = puppet.turns.at(-1)
    const note = (each: typeof danas) => callTool(each, 'memory_memo', { about_user: 'Likes tea.' })
    const cue = puppet.play(async (each) => each.say(`${await note(danas)} | ${await note(each)}`))
    expect((await turn(bob, id, cue)).output).toMatch(/^invalid_state.* \| .*Likes tea/s)
    await tenuto.api.removeMember({ id: project_id, user_id: dana.id })
    await expect(note(danas)).rejects.toThrow(/unauthorized/)
  })

  test('sign their answers, applies and commits', async () => {
    const { id } = await tenuto.api.createChat({ project_id, permissions: 'ask' })
    const cue = puppet.play(async (each) => {
      await each.ask('execute', 'Write it')
      await each.sh('echo new > new.txt')
    })
    const { task_id } = await ada.api.sendMessage({ id, text: cue })
    const asked = async () =>
      (await bob.api.listMessages({ id })).items
        .flatMap(({ parts }) => parts)
        .find((part) => part.type === 'permission')
    const request = await until('the request', asked)
    await bob.api.answerPermission({ id: request.request_id, option_id: optionTo('allow', request) })
    await tenuto.ended(task_id)
    expect((await asked()).resolution.actor).toEqual({ id: bob.id, name: bob.name })

    const signed = (ref: string) => repo.git('log', '-1', '--format=%an <%ae>|%cn', ref).trim()
    const committer = 'The repo'
    repo.git('config', 'user.name', committer)
    repo.git('config', 'user.email', 'repo@example.com')
    const { revision } = await bob.api.getChanges({ id })
    await bob.api.saveBranch({ id, revision, branch: 'bobs' })
    expect(signed('bobs')).toBe(`${bob.name} <${bob.id}@users.tenuto.invalid>|${committer}`)
    await ada.api.setPreferences({ email: 'ada@example.com' })
    await ada.api.applyChanges({ id, revision, commit: { message: 'Add a file' } })
    expect(signed('HEAD')).toBe(`${ada.name} <ada@example.com>|${committer}`)
    expect((await bob.api.listApplies({ chat_id: id })).items).toMatchObject([{ actor: { name: ada.name } }])
  })

  test('have their own default agent and time zone', async () => {
    expect(await refusal(bob.api.setPreferences({ default_agent: 'nobody' }))).toBe('unknown_agent')
    await bob.api.setPreferences({ default_agent: 'beta', time_zone: 'Europe/Lisbon' })
    onTestFinished(async () => void (await bob.api.setPreferences({ default_agent: null })))
    expect([(await turn(bob, await newChat(), 'Hi')).agent, (await turn(ada, await newChat(), 'Hi')).agent]).toEqual([
      'beta',
      'alpha',
    ])
    expect((await bob.api.listAgents()).items.filter((agent) => agent.is_default)).toMatchObject([{ name: 'beta' }])
    const schedule = await bob.api.createSchedule({ project_id, name: 'Later', prompt: 'Look', every: '20d' })
    expect(schedule.time_zone).toBe('Europe/Lisbon')
    expect((await tenuto.cli(['me', 'set', '--tz', 'Africa/Accra'])).stdout).toContain('Africa/Accra')
  })

  test('get their own notifications, in a list, on a socket and at a webhook', async () => {
    const received: string[] = []
    const server = http.createServer(async (request, response) => {
      received.push(`${request.url} ${JSON.parse(String(Buffer.concat(await request.toArray()))).body}`)
      response.end()
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close().closeAllConnections())
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    expect(await refusal(ada.api.setWebhook({ name: 'phone', url }))).toBe('forbidden')
    const sockets = []
    for (const [name, user] of Object.entries({ ada, bob })) {
      await tenuto.api.setWebhook({ name: 'phone', url: `${url}/${name}`, events: ['message'], user_id: user.id })
      sockets.push(await user.socket())
      await sockets.at(-1).subscribe({ project_id })
    }
    const id = await newChat()
    await viaTool(ada, id, 'notify', { message: 'For Ada' })
    await viaTool(bob, id, 'notify', { message: 'For Bob' })
    const heard = ({ frames }) => frames.filter(({ type }) => type === 'notification').map(({ body }) => body)
    await until('both', () => received.length === 2 && sockets.every((socket) => heard(socket).length > 0))
    expect([received.sort(), sockets.map(heard)]).toEqual([
      ['/ada For Ada', '/bob For Bob'],
      [['For Ada'], ['For Bob']],
    ])
    await ada.api.readNotifications({})
    const listed = async ({ api }: User) => (await api.listNotifications()).items.map(({ body, read }) => [body, read])
    expect([await listed(ada), await listed(bob), await listed(tenuto)]).toEqual([
      [['For Ada', true]],
      [['For Bob', false]],
      [],
    ])
    for (const { api } of [ada, bob]) await api.removeWebhook({ name: 'phone' })
  })

  test("are stopped by their own budget, and by nobody else's", async () => {
    const carl = await addUser(tenuto, 'member', project_id)
    const id = await newChat()
    expect(await refusal(carl.api.setBudget({ scope: 'user', user_id: carl.id, tokens: 1e9 }))).toBe('forbidden')
    // There it is about noon, so no day ends during the test.
    const hours = new Date().getUTCHours() - 12
    await tenuto.api.setBudget({
      scope: 'user',
      user_id: carl.id,
      tokens: 1,
      time_zone: `Etc/GMT${hours < 0 ? '' : '+'}${hours}`,
    })
    const spend = async (user: User) => (await turn(user, id, model.says('Done.'), 'tenuto')).error?.code
    expect([await spend(carl), await spend(carl), await spend(ada)]).toEqual([undefined, 'budget_exceeded', undefined])
    const used = (await tenuto.api.getUsage({ by: 'user' })).items.find(({ key }) => key === carl.id)
    expect(used.label).toBe(carl.name)
    expect((await carl.api.listBudgets()).items).toMatchObject([
      { spent: { tokens: used.input_tokens + used.output_tokens } },
    ])
    expect((await ada.api.listBudgets()).items).toEqual([])
    await until('the notification', async () =>
      (await carl.api.listNotifications()).items.some(({ event }) => event === 'budget'),
    )
  })

  test('leave nothing personal behind when they are removed', async () => {
    const folder = path.join(tenuto.home, 'users', ada.id)
    expect(fs.readdirSync(folder)).toEqual(['USER.md'])
    const indexed = async () => (await tenuto.api.getMemoryHealth({})).indexed.memory
    const before = await indexed()
    await tenuto.api.removeUser({ id: ada.id })
    await until('their folder to go', () => !fs.existsSync(folder))
    expect(await indexed()).toBe(before - 1)
  })
})
