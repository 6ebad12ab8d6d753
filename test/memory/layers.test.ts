import fs from 'node:fs'
import path from 'node:path'
import { DAY_MS } from '@tenuto/contracts'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import { toolCaller } from '../runtime/features/memory/call-tool.ts'
import { Tenuto } from '../support/daemon.ts'
import { stageInProcess } from '../support/in-process.ts'
import { startModel } from '../support/model.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { addUser } from '../support/team.ts'
import { until } from '../support/wait.ts'

const model = await startModel()
afterAll(() => model.close())
const { tenuto, puppet } = await stageInProcess(
  `[providers.local]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\n[memory]\nrecall_timeout = "20s"\nextract_after = "20d"\n[memory.dreams]\nidle_after = "20d"\n`,
)
const call = toolCaller(tenuto, puppet)
const SECRET = `ghp_${'a1B2'.repeat(9)}`

const note = (project_id, name, content) =>
  tenuto.api.writeMemory({ scope: 'project', project_id, type: 'project', name, content })
const texts = async (search) => (await tenuto.api.searchMemory(search)).items.map(({ text }) => text)
const memoOf = async (project_id) =>
  (await tenuto.api.listMemos({ project_id })).items.flatMap(({ lines }) => lines.map(({ text }) => text))

async function told(chatId: string, agent = 'alpha'): Promise<string> {
  await tenuto.turn(chatId, 'Hello', { agent })
  return puppet.turns.at(-1).prompt
}
const toldAfresh = async (project_id: string, agent?: string) =>
  told((await tenuto.api.createChat({ project_id })).id, agent)

async function setting(name: string, value: unknown) {
  const edit = async (change) =>
    tenuto.api.updateSettings({ digest: (await tenuto.api.getSettings()).digest, ...change })
  await edit({ set: [{ key: ['memory', name], value }] })
  onTestFinished(() => edit({ unset: [['memory', name]] }))
}

describe('exact search', () => {
  test("reads tools' arguments as they were given, however long, within the project and without secrets", async () => {
    const repo = makeRepo()
    const { id, project_id } = await tenuto.newChat(repo)
    const inputs = [
      { command: `psql -c "drop table t_91" # ${SECRET}` },
      { body: `${'pad '.repeat(600_000)}\nneedle-77` },
    ]
    const play = puppet.play((turn) => {
      for (const rawInput of inputs) turn.tool('execute', 'Run', { rawInput }).finish()
    })
    await tenuto.turn(id, play)
    await tenuto.api.forkChat({ id })
    const found = (query, more = {}) => texts({ project_id, query, match: 'regex', ...more })
    expect(await found('-c "drop table t_\\d+"')).toEqual([expect.stringContaining('t_91" # [secret]')])
    expect(await found('^needle\\-\\d\\d$')).toEqual([expect.stringMatching(/^….{90,110}\nneedle-77$/)])
    expect([await found('ghp_a1'), await found('DROP TABLE'), await found('t_91', { agent: 'beta' })]).toEqual([
      [],
      [],
      [],
    ])
    expect(await found('(?i)DROP TABLE')).toHaveLength(1)

    const elsewhere = await tenuto.newChat()
    expect(await call(elsewhere.id, 'memory_search', { query: 't_\\d1', match: 'regex' })).toMatch(/Nothing was found/)
    const { stdout } = await tenuto.cli(['memory', 'search', '--regex', 'table t_\\d1'], { cwd: repo.path })
    expect(stdout).toContain('drop table t_91')
  })

  test('a pattern that never ends is refused, and the daemon answers meanwhile', async () => {
    const { project_id } = await tenuto.newChat()
    await note(project_id, 'Letters', `${'a'.repeat(80)}!`)
    await expect(texts({ project_id, query: '[', match: 'regex' })).rejects.toMatchObject({ code: 'invalid_request' })
    const [stuck, other] = await Promise.allSettled([
      texts({ project_id, query: '^(a+)+$', match: 'regex' }),
      texts({ project_id, query: 'a{80}', match: 'regex' }),
    ])
    expect(stuck).toMatchObject({ reason: { code: 'invalid_request', message: expect.stringContaining('too long') } })
    expect(other).toMatchObject({ value: [expect.any(String)] })
  })

  test('a line that is too long for a sound pattern is passed over, and the answer says so', async () => {
    const { project_id } = await tenuto.newChat()
    const said = (text) => ({ role: 'user' as const, text, created_at: '2020-01-01T00:00:00Z' })
    await tenuto.api.importChat({
      project_id,
      title: 'Blob',
      messages: [said('my_order_id'), said('x'.repeat(300_000))],
    })
    const found = await tenuto.api.searchMemory({ project_id, query: '\\w+_\\w+_id', match: 'regex' })
    expect(found).toMatchObject({ items: [{ text: 'my_order_id' }], incomplete: true })
  })

  test('an entity narrows words and patterns, and an agent finds nothing that was forgotten', async () => {
    const { id, project_id } = await tenuto.newChat()
    const billing = await note(project_id, 'One', 'The Billing worker retries 3 times.')
    await note(project_id, 'Two', 'The mail worker retries 5 times.')
    await note(project_id, 'Three', 'Will retries by hand.')
    for (const search of [{ query: 'retries' }, { query: 'retries \\d', match: 'regex' }, { query: '' }])
      expect(await texts({ project_id, entity: 'billing worker', ...search })).toEqual([
        expect.stringContaining('3 times'),
      ])
    expect(await texts({ project_id, entity: 'Will', query: 'retries' })).toEqual(['Will retries by hand.'])

    await tenuto.turn(id, puppet.says('The Billing worker retries 3 times.'))
    await tenuto.api.forgetMemory({ id: billing.id })
    expect(await call(id, 'memory_search', { query: 'retries [3]', match: 'regex' })).toMatch(/Nothing was found/)
    expect(await texts({ project_id, query: 'retries [3]', match: 'regex' })).toHaveLength(1)
  })

  test('an answer needs a model, cites only what it was given, and is not asked for without hits', async () => {
    const { project_id } = await tenuto.newChat()
    const { id } = await note(project_id, 'Store', 'Invoices live in PostgreSQL.')
    const ask = (query) => tenuto.api.answerFromMemory({ project_id, query })
    await expect(ask('invoices')).rejects.toMatchObject({ code: 'invalid_state' })
    await setting('model', 'local/m1')
    model.fallback = () => ({ text: 'In PostgreSQL [1][7], at [80, 443].' })
    expect(await ask('where are invoices')).toMatchObject({
      text: 'In PostgreSQL [1], at [80, 443].',
      sources: [{ id }],
    })
    expect(model.requests.at(-1).messages.at(-1).content).toMatch(
      /\[1\].*Invoices live in PostgreSQL.*where are invoices/s,
    )
    const asked = model.requests.length
    expect([(await ask('zeppelins')).sources, model.requests.length]).toEqual([[], asked])
    model.fallback = () => ({ status: 500 })
    await expect(ask('invoices')).rejects.toMatchObject({ code: 'agent_error' })
  })
})

describe('between sessions', () => {
  test("an agent's memo reaches its next session alone, and its lines go with their chat", async () => {
    const { id, project_id } = await tenuto.newChat()
    const own = await tenuto.api.addMemoLine({
      project_id,
      agent: 'Alpha',
      kind: 'instructions',
      text: 'Mind the tapir.',
    })
    await tenuto.api.addMemoLine({ project_id, agent: 'alpha', kind: 'user', user_id: 'ada', text: 'Likes yaks.' })
    await call(id, 'memory_memo', { open: 'The importer drops rows.', about_user: 'Wants short diffs.' })
    await call(id, 'memory_diary', { text: 'Tried the lemur parser.' })
    expect(await call(id, 'memory_memo', { close: own.id })).toMatch(/not_found/)
    expect(await call(id, 'memory_memo', { open: SECRET })).toMatch(/memory_rejected/)

    const next = await tenuto.api.createChat({ project_id })
    const first = await told(next.id)
    expect(first).toMatch(/tapir.*<memory-data>.*short diffs.*last worked here.*drops rows.*lemur/s)
    expect(first).not.toContain('yaks')
    expect(await told(next.id)).toBe('Hello')
    const other = await toldAfresh(project_id, 'beta')
    expect([/lemur/.test(other), /tapir|diffs|rows/.test(other)]).toEqual([true, false])

    const instruct = (text: string, replaces: string | null) =>
      tenuto.api.addMemoLine({ project_id, agent: 'alpha', kind: 'instructions', text, replaces })
    await instruct('Mind the okapi.', own.id)
    for (const seen of [own.id, null]) await expect(instruct('Late.', seen)).rejects.toMatchObject({ code: 'conflict' })
    expect(await told(next.id)).toContain('okapi')
    await tenuto.api.deleteChat({ id })
    expect(await memoOf(project_id)).toEqual(['Mind the okapi.', 'Likes yaks.'])
    expect(await toldAfresh(project_id)).not.toMatch(/tapir|diffs|rows|lemur/)
  })

  test('a line goes when it is closed, or when what it repeats is forgotten, and cannot be put back', async () => {
    const { id, project_id } = await tenuto.newChat()
    const entry = await note(project_id, 'Host', 'The staging host is called walrus.')
    const closed = /\(id (\w+)\)/.exec(await call(id, 'memory_memo', { open: 'Rename the flag.' }))[1]
    await call(id, 'memory_memo', { close: closed, open: 'Restart walrus, the staging host.', about_user: 'Uses vim.' })
    await tenuto.api.forgetMemory({ id: entry.id })
    expect(await call(id, 'memory_memo', { open: 'The staging host is called walrus.' })).toMatch(/memory_rejected/)
    expect(await memoOf(project_id)).toEqual(['Uses vim.'])
  })

  test('a layer from the settings goes to whom it names, once for each text, and a lost file fails no turn', async () => {
    const [repo, file] = [makeRepo(), path.join(scratchFolder(), 'rota.md')]
    fs.writeFileSync(file, 'Ada is on call.')
    await setting('layers', {
      rota: { file, projects: [repo.path] },
      tone: { text: `Be brief. ${'é'.repeat(99)}`, agents: ['Beta'], tokens: 5 },
    })
    const { id } = await tenuto.newChat(repo)
    expect(await told(id)).toBe('## From the user: rota\nAda is on call.\n\nHello')
    expect(await told(id)).toBe('Hello')
    fs.writeFileSync(file, 'Bob is on call.')
    expect(await told(id)).toContain('Bob')
    fs.rmSync(file)
    expect(await told(id)).toBe('Hello')
    expect(await told((await tenuto.newChat()).id, 'beta')).toMatch(/^## From the user: tone\nBe brief\. é{1,9}\n\(Cut/)
  })

  test('an agent reads health, decisions and dreams, and no words that were corrected', async () => {
    const { id, project_id } = await tenuto.newChat()
    await tenuto.turn(id, '/remember The queue is called heron.')
    const [entry] = (await tenuto.api.listMemory({ project_id })).items
    await tenuto.api.editMemory({ id: entry.id, content: 'The queue is called ibis.' })
    const decisions = await call(id, 'memory_status', { view: 'decisions' })
    expect([/update.*ibis.*add/.test(decisions), /heron/.test(decisions)]).toEqual([true, false])
    expect(await call(id, 'memory_status', {})).toMatch(/active\W+1.*builtin/)
    expect(await call(id, 'memory_status', { view: 'dreams' })).toMatch(/Gate disabled is closed.*No dreams yet/)
  })
})

test("a reset backs up first, empties one project's memory for good, and keeps its chats", async () => {
  const repo = makeRepo()
  const [{ id, project_id }, other] = [await tenuto.newChat(repo), await tenuto.newChat()]
  for (const each of [project_id, other.project_id]) await note(each, 'Pet', 'The quokka eats leaves.')
  await tenuto.api.addFact({ project_id, subject: 'quokka', predicate: 'eats', object: 'leaves' })
  await tenuto.turn(id, 'The quokka sleeps by day.')
  await call(id, 'memory_memo', { open: 'Feed the quokka.' })
  expect(await texts({ project_id, query: 'quokka', sources: ['journal'] })).toHaveLength(1)
  const folder = scratchFolder()
  await setting('folder', folder)
  const filesOfPets = () =>
    tenuto.api
      .syncMemoryFolder({})
      .then(() => fs.readdirSync(folder, { recursive: true }).filter((name) => /pet\.md$/.test(name)))
  expect(await filesOfPets()).toHaveLength(2)
  await expect(tenuto.api.resetMemory({})).rejects.toMatchObject({ code: 'invalid_request' })
  expect((await tenuto.cli(['memory', 'reset'], { cwd: repo.path })).stderr).toContain('--yes')

  const { backup, removed } = JSON.parse(
    (await tenuto.cli(['memory', 'reset', '--yes', '--json'], { cwd: repo.path })).stdout,
  )
  expect(removed).toMatchObject({ entries: 1, facts: 1, memo_lines: 1 })
  expect(await filesOfPets()).toHaveLength(1)
  await tenuto.api.reindexMemory({ project_id })
  expect(await texts({ project_id, query: 'quokka', sources: ['memory', 'message', 'journal'] })).toEqual([])
  expect(await call(id, 'memory_search', { query: 'quokk.', match: 'regex' })).toMatch(/Nothing was found/)
  expect((await tenuto.api.listMemoryDecisions({ project_id })).items).toEqual([])
  expect(await texts({ project_id, query: 'quokka sleeps', match: 'regex' })).toHaveLength(1)
  expect(await texts({ project_id: other.project_id, query: 'quokka' })).toHaveLength(1)

  const messages = [{ role: 'user' as const, text: 'A quokka of old.', created_at: '2020-01-01T00:00:00Z' }]
  await tenuto.api.importChat({ project_id, title: 'Old', messages })
  expect(await texts({ project_id, query: 'quokka' })).toEqual(['A quokka of old.'])

  // The restored home finds the live folder as the reset left it, which must not count as deleting its files.
  const set = [{ key: ['memory', 'folder'], value: scratchFolder() }]
  await tenuto.api.updateSettings({ digest: (await tenuto.api.getSettings()).digest, set })
  await tenuto.api.syncMemoryFolder({})
  const restored = new Tenuto()
  onTestFinished(async () => void (await restored.stop()))
  expect(await restored.cli(['restore', backup])).toMatchObject({ code: 0 })
  await restored.start()
  await restored.api.syncMemoryFolder({})
  expect((await restored.api.listMemory({ project_id })).items).toMatchObject([{ name: 'Pet' }])
  expect(JSON.stringify(await restored.api.listMemos({ project_id }))).toContain('Feed')
  expect(fs.readdirSync(folder, { recursive: true }).filter((name) => /pet\.md$/.test(name))).toHaveLength(2)
})

// Last, since a daily note is for every project.
test("a new session gets the workspace's daily notes of the last three days, and no others", async () => {
  const { project_id } = await tenuto.newChat()
  const days = { ferret: 0, stoat: -9, weasel: 9 }
  const nameOf = (ahead: number) => `memory/${new Date(Date.now() + ahead * DAY_MS).toISOString().slice(0, 10)}.md`
  const workspace = scratchFolder()
  writeFiles(
    workspace,
    Object.fromEntries(Object.entries(days).map(([word, ahead]) => [nameOf(ahead), `Saw a ${word}.`])),
  )
  await setting('workspace', workspace)
  await until('the notes', async () => (await texts({ project_id, query: '^Saw a', match: 'regex' })).length === 3)
  expect((await toldAfresh(project_id)).match(/ferret|stoat|weasel/g)).toEqual(['ferret'])
})

test('a project that moves does not displace one that holds only a fact, a memo or a member', async () => {
  const add = () => tenuto.api.createProject({ path: makeRepo().path })
  const [{ id }, facts, memos, members] = [await add(), await add(), await add(), await add()]
  await tenuto.api.addFact({ project_id: facts.id, subject: 'emu', predicate: 'eats', object: 'seeds' })
  await tenuto.api.addMemoLine({ project_id: memos.id, agent: 'alpha', kind: 'instructions', text: 'Ask first.' })
  await addUser(tenuto, 'member', members.id)
  for (const { path } of [facts, memos, members])
    await expect(tenuto.api.updateProject({ id, path })).rejects.toMatchObject({ code: 'invalid_state' })
})
