import { MemoryConfig } from '@tenuto/contracts'
import type { Database, Sql } from '@tenuto/db'
import {
  BY_USER,
  browse,
  expand,
  forgetChat,
  forgetEntry,
  indexSummary,
  listDecisions,
  listEntries,
  loadEntry,
  Memory,
  propose,
  revertDecision,
  revise,
  show,
} from '@tenuto/memory'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { databaseKinds, openTestDatabase, silentLogger } from '../support/database.ts'
import { until } from '../support/wait.ts'

describe.each(databaseKinds())('memory on the %s database', (kind) => {
  let database: Database, sql: Sql, memory: Memory, project: string, now: Date
  let count = 0
  const engine = (config = {}, more = {}) =>
    new Memory({
      database,
      config: MemoryConfig.parse({ recall_timeout: '20s', ...config }),
      logger: silentLogger,
      now: () => now,
      ...more,
    })
  const newProject = async () =>
    (await sql`insert into projects (id, path) values (${`p${++count}`}, ${`/${count}`}) returning id`)[0].id
  const byAgent = (chat_id = null) => ({ author: 'agent', agent: 'alpha', chat_id, task_id: null })
  const write = (name, content, more = {}, on = memory) =>
    on.write((writing) =>
      propose(writing, {
        project_id: project,
        agent: null,
        type: 'project',
        name,
        content,
        provenance: BY_USER,
        ...more,
      }),
    )
  const revert = (id) => memory.write((writing) => revertDecision(writing, id))
  const entry = (id) => loadEntry(sql, id, now)
  const viewer = (agent = null) => ({ projectId: project, agent })
  const search = (query, more = {}, on = memory) => on.search({ query, viewer: viewer(), limit: 10, ...more })
  const texts = async (...asked: Parameters<typeof search>) => (await search(...asked)).map((hit) => hit.text)

  async function chat(said: string[], { at = '2026-01-01', hidden = false, speaker = null } = {}) {
    const id = `c${++count}`
    await sql`insert into chats (id, project_id, hidden) values (${id}, ${project}, ${hidden}::boolean)`
    await sql`insert into messages (id, chat_id, position, role, text, settled_seq, speaker, created_at)
      select ${id}::text || '-' || n, ${id}, n, 'user', text, n, ${speaker}, ${new Date(at)}::timestamptz
      from unnest(${said}::text[]) with ordinality as said (text, n)`
    await memory.indexer.drain()
    return id
  }
  const deleteChat = (id) =>
    memory.write((writing) => forgetChat(writing, id).then(() => writing.sql`delete from chats where id = ${id}`))
  /** The memory tables that hold a word anywhere. */
  async function holders(word) {
    const tables = await sql`select tablename from pg_tables where tablename like 'memory%'`
    const rows = await Promise.all(
      tables.map(({ tablename }) => sql.unsafe(`select from ${tablename} t where t::text ilike $1`, [`%${word}%`])),
    )
    return tables.filter((_, at) => rows[at].length > 0).map(({ tablename }) => tablename)
  }

  beforeAll(async () => {
    database = await openTestDatabase(kind)
    sql = database.sql
    memory = engine()
  })
  beforeEach(async () => {
    await sql`delete from memory_entries where project_id is null`
    await sql`delete from memory_shelves where project_id is null`
    project = await newProject()
    now = new Date('2026-06-15T12:00:00Z')
  })
  afterAll(() => database.close())

  test('the write path decides by its rules, and each decision reverts', async () => {
    const added = await write('Package manager', 'We install with yarn classic.')
    expect(await write('Installer', 'we install with  Yarn classic.')).toMatchObject({
      outcome: 'duplicate',
      id: added.id,
    })
    const updated = await write('package MANAGER', 'We install with pnpm.')
    const successor = await write('Runtime', 'We install with bun.', { supersedes: added.id })
    expect([added, updated, successor].map(({ outcome }) => outcome)).toEqual(['add', 'update', 'supersede'])
    expect(await texts('install')).toEqual(['We install with bun.'])
    await revert(successor.decision_id)
    expect(await texts('install')).toEqual(['We install with pnpm.'])
    const undone = await revert(updated.decision_id)
    expect(await texts('install')).toEqual(['We install with yarn classic.'])
    await expect(revert(updated.decision_id)).rejects.toMatchObject({ code: 'invalid_state' })
    await revert(undone.id)
    expect(await texts('install')).toEqual(['We install with pnpm.'])
  })

  test('writers at once leave one entry, and a failed transaction leaves nothing', async () => {
    const written = await Promise.all([1, 2, 3, 4].map((n) => write('Port', `Port ${n}`)))
    expect(written.map(({ outcome }) => outcome).sort()).toEqual(['add', 'update', 'update', 'update'])
    const failing = memory.write(async (writing) => {
      await propose(writing, {
        project_id: project,
        agent: null,
        type: 'user',
        name: 'Half',
        content: 'halfway',
        provenance: BY_USER,
      })
      throw new Error('stop')
    })
    await expect(failing).rejects.toThrow('stop')
    expect(await holders('halfway')).toEqual([])
  })

  test('a rejection is recorded without its text', async () => {
    expect((await write(`ghp_${'z9Y8'.repeat(9)}`, 'For CI.')).outcome).toBe('reject')
    expect((await listDecisions(sql, { project_id: project, limit: 1 })).items[0].reason).toMatch(/GitHub token/)
    expect(await holders('z9Y8')).toEqual([])
  })

  test("an agent waits for approval to write for every project, or over the user's own", async () => {
    await write('Indent', 'Indent with tabs.')
    const over = await write('Indent', 'Indent with spaces.', { provenance: byAgent() })
    const wide = await write('Shell', 'Indent shell scripts too.', { provenance: byAgent(), project_id: null })
    expect([over.outcome, wide.outcome]).toEqual(['hold', 'hold'])
    expect(await texts('indent')).toEqual(['Indent with tabs.'])
    for (const { id } of [over, wide]) await memory.write((writing) => revise(writing, id, {}))
    expect((await texts('indent')).sort()).toEqual(['Indent shell scripts too.', 'Indent with spaces.'])
  })

  test("what the user repeats becomes the user's, and outlives the agent's chat", async () => {
    const source = await chat(['Hello'])
    const { id } = await write('Deploys', 'Deploys go out on Thursdays.', { provenance: byAgent(source) })
    expect(await write('Deploys', 'Deploys go out on Thursdays.', { confidence: 0.7 })).toMatchObject({
      outcome: 'duplicate',
    })
    expect(await write('Note', 'deploys go out on Thursdays.')).toMatchObject({ outcome: 'update', id })
    await deleteChat(source)
    expect(await entry(id)).toMatchObject({ name: 'Deploys', confidence: 1, provenance: { author: 'user' } })
  })

  test("approving a merge retires the user's entry that it waited for", async () => {
    const theirs = await write('Spacing', 'Indent by two.', { provenance: byAgent() })
    const mine = await write('Tabs', 'Indent with tabs.')
    const merge = { provenance: byAgent(), supersedes: theirs.id, merges: [mine.id] }
    const { id } = await write('Indent', 'Indent with two spaces.', merge)
    await memory.write((writing) => revise(writing, id, {}))
    expect((await entry(mine.id)).status).toBe('superseded')
  })

  test('the deeper scope shadows, and only the global one crosses projects', async () => {
    await write('Editor', 'editor everywhere', { project_id: null })
    const { id } = await write('Editor', 'editor here')
    await write('Editor', 'editor for beta', { agent: 'beta' })
    expect(await texts('editor', { viewer: viewer('alpha') })).toEqual(['editor here'])
    expect(await texts('editor', { viewer: viewer('beta') })).toEqual(['editor for beta'])
    project = await newProject()
    expect(await texts('editor', { viewer: viewer('beta') })).toEqual(['editor everywhere'])
    await expect(show(sql, viewer(), id)).rejects.toMatchObject({ code: 'not_found' })
  })

  test("the cap archives what is unused and unsure, never the user's; importance fades and comes back", async () => {
    const capped = engine({ max_entries: 3 })
    await write('Mine', 'apples', { confidence: 0.1 }, capped)
    const used = await write('Used', 'boats', { provenance: byAgent(), confidence: 0.2 }, capped)
    await write('Unused', 'clouds', { provenance: byAgent(), confidence: 0.5 }, capped)
    now = new Date('2026-12-12T12:00:00Z')
    expect((await entry(used.id)).current_importance).toBe(0.25)
    await memory.search({ query: 'boats', viewer: viewer(), limit: 1 }, { kind: 'tool', chatId: null, taskId: null })
    await until('the signal', async () => (await entry(used.id)).access_count === 1)
    expect((await entry(used.id)).current_importance).toBe(0.5)
    await write('New', 'dunes', { provenance: byAgent() }, capped)
    const archived = await listEntries(sql, { project_id: project, status: 'archived', limit: 10 }, now)
    expect(archived.items.map(({ name }) => name)).toEqual(['Unused'])
  })

  test('forgetting an entry, or deleting a chat, leaves no copy of it', async () => {
    const { id } = await write('Bird', 'A quetzal lives here.')
    await memory.search(
      { query: 'quetzal', viewer: viewer(), limit: 10 },
      { kind: 'search', chatId: null, taskId: null },
    )
    await until('the recall', async () => (await holders('quetzal')).includes('memory_recalls'))
    await write('Bird', 'It moved.')
    await memory.write((writing) => forgetEntry(writing, id))
    expect(await holders('quetzal')).toEqual([])

    const kept = await chat(['The shared cache is warm.'])
    const gone = await chat(['The shared axolotl is cold.'])
    await write('Cache', 'The cache is warm.', { provenance: byAgent(kept) })
    await write('Cache', 'The axolotl ate the cache.', { provenance: byAgent(gone) })
    const child = await chat([], { hidden: true })
    await sql`update chats set owner_id = ${gone} where id = ${child}`
    await write('Pet', 'An axolotl.', { provenance: byAgent(child) })
    await indexSummary(sql, {
      projectId: project,
      chatId: gone,
      title: 'Summary',
      text: 'About an axolotl.',
      sourceIds: [],
    })
    expect(await texts('axolotl')).toHaveLength(4)
    await deleteChat(gone)
    expect(await holders('axolotl')).toEqual([])
    expect((await texts('shared cache')).sort()).toEqual(['The cache is warm.', 'The shared cache is warm.'])
  })

  test('recall finds stems, identifiers, typos and any script, and takes any query as text', async () => {
    const said = [
      'We deployed kubernetes.',
      'parseHeader throws ERR_BAD_FRAME.',
      '数据库迁移在周四进行',
      'Развёртывание по четвергам',
    ]
    for (const text of said) await chat([text])
    await chat(['Hidden kubernetes.'], { hidden: true })
    const wanted = {
      deploying: 0,
      kuberentes: 0,
      cubernetes: 0,
      'bad frame': 1,
      PARSEHEADER: 1,
      迁移: 2,
      развёртывание: 3,
      "'); -- \\ %_ {header}": 1,
    }
    for (const [query, at] of Object.entries(wanted)) expect(await texts(query), query).toEqual([said[at]])
    for (const typed of ['kub', 'kubernts']) expect(await texts(typed, { typing: true })).toEqual([said[0]])
    for (const query of ['', 'the of', '!!', 'zebra']) expect(await texts(query)).toEqual([])
  })

  test('a named time is favoured, age alone is not, and filters reach past the best matches', async () => {
    await chat(['The outage was DNS.'], { at: '2026-03-10', speaker: 'beta' })
    await chat(['The outage was disk.'], { at: '2026-06-01' })
    const [first, second] = await search('outage')
    expect(first.score).toBeCloseTo(second.score)
    expect((await texts('the outage last March'))[0]).toMatch(/DNS/)
    expect((await texts('the outage two weeks ago'))[0]).toMatch(/disk/)
    expect(await texts('last March')).toEqual(['The outage was DNS.'])
    await chat(Array(1100).fill('outage outage'), { at: '2025-01-01' })
    expect(await texts('outage', { agent: 'Beta' })).toEqual(['The outage was DNS.'])
    expect(await texts('outage', { since: '2026-04-01', until: '2026-06-01' })).toEqual(['The outage was disk.'])
    expect((await browse(sql, viewer(), { since: '2026-01-01' }, 5)).map(({ text }) => text)).toEqual([
      'The outage was DNS.',
      'The outage was disk.',
    ])
  })

  test('the name of a day or a date is also a word to look for', async () => {
    await chat(['We deploy the docs on Mondays.'])
    await chat(['We deploy the app on Thursdays, as a rule.'])
    await chat(['The freeze starts 2027-02-03.'])
    expect((await texts('what do we deploy on Thursday'))[0]).toMatch(/the app/)
    expect(await texts('2027-02-03')).toEqual(['The freeze starts 2027-02-03.'])
  })

  test('an answer is found by its question, a summary expands, and a long text is searchable to its end, also after a reindex', async () => {
    const id = await chat([
      'Which queue library do we use?',
      'Graphile, since spring.',
      `${'lorem ipsum '.repeat(2000)} needle ghp_${'a1B2'.repeat(9)}`,
    ])
    const summary = await indexSummary(sql, {
      projectId: project,
      chatId: id,
      title: 'Summary',
      text: 'Chose tooling.',
      sourceIds: [`${id}-2`],
    })
    const state = async () => ({
      answer: await texts('queue library'),
      needle: await texts('needle', { limit: 1 }),
      tooling: await search('tooling'),
    })
    const before = await state()
    expect(before.answer).toContain('Graphile, since spring.')
    expect(before.needle[0]).toMatch(/needle \[secret\]$/)
    expect((await expand(sql, viewer(), before.tooling[0].id)).map(({ text }) => text)).toEqual([
      'Graphile, since spring.',
    ])
    expect(before.tooling[0].id).toBe(summary)
    expect(await memory.reindex(project)).toBe(4)
    await memory.indexer.drain()
    expect(await state()).toEqual(before)
  })

  test('a chat that is deleted while it is half indexed leaves nothing, and holds up nothing', async () => {
    const id = await chat([])
    const insert = (
      position,
      text,
      parts,
    ) => sql`insert into messages (id, chat_id, position, role, text, parts, settled_seq)
      values (${`${id}-${position}`}, ${id}, ${position}, 'assistant', ${text}, ${JSON.stringify(parts)}::text::json, 1)`
    await insert(1, '', [{ type: 'tool', kind: 'execute', title: 'echo \\ud8' }])
    await insert(2, 'wombat '.repeat(30_000), [])
    await memory.indexer.catchUp(1)
    expect((await memory.health(project)).backlog).toBe(1)
    await deleteChat(id)
    await chat(['A later word.'])
    expect([await holders('wombat'), await texts('later')]).toEqual([[], ['A later word.']])
  })

  test("a flow's report is found once its run has one", async () => {
    await sql`insert into flow_runs (id, project_id, flow_name, definition, band, fast, input, agent, snapshot, os_enforced)
      values ('run', ${project}, 'audit', '{}', 'small', false, '{}', 'alpha', '', true)`
    await sql`update flow_runs set status = 'completed', report = 'The session cookie never expires.' where id = 'run'`
    expect(await search('cookies')).toMatchObject([{ source: 'report', id: 'run', title: 'audit' }])
  })

  test('vectors find what shares no word; keywords answer when the endpoint fails or its model changes', async () => {
    await sql`delete from projects where id <> ${project}`
    const meanings = [/car|automobile/, /cake|dessert/, /./]
    const embed = async (all: string[]) =>
      all.map((text) => meanings.map((_, at) => (at === meanings.findIndex((each) => each.test(text)) ? 1 : -0.1)))
    const using = (embedder) => ({ embedder: () => embedder })
    const first = engine({}, using({ model: 'one', embed }))
    await write('Vehicle', 'The car is blue.', {}, first)
    await write('Sweet', 'The cake is a lie.', {}, first)
    await until('two vectors', async () => (await first.health(project)).embeddings.vectors === 2)
    expect(await texts('automobile', {}, first)).toEqual(['The car is blue.'])
    expect(Object.keys((await search('cake', {}, first))[0].explanation.parts)).toEqual(['words', 'context', 'meaning'])
    const down = engine({}, using({ model: 'one', embed: () => Promise.reject(new Error('refused')) }))
    expect(await texts('cake', {}, down)).toEqual(['The cake is a lie.'])
    expect((await down.health(project)).embeddings.error).toBe('refused')
    const other = engine(
      {},
      using({ model: 'two', embed: async (all) => (await embed(all)).map((vector) => [...vector, 0]) }),
    )
    expect(await texts('cake', {}, other)).toEqual(['The cake is a lie.'])
    await other.start()
    await until('new vectors', async () => (await texts('dessert', {}, other)).length === 1)
    await Promise.all([first.stop(), down.stop(), other.stop()])
  })

  test('a full memory leaves a first message room for its matches, and essentials take what is spare', async () => {
    const brief = async (text) =>
      (await memory.brief({ projectId: project, chatId: 'none', agent: 'alpha', text, isNewSession: true })).text
    const words = (n) => `Number ${n}: ${'always check the work twice, '.repeat(7)}`
    for (let n = 0; n < 10; n++) await write(`Rule ${n}`, words(n), { type: 'feedback' })
    expect((await brief('hello')).match(/- Rule/g)).toHaveLength(10)
    for (let n = 10; n < 30; n++) await write(`Note ${n}`, words(n), { type: n < 20 ? 'user' : 'project' })
    for (const cause of ['DNS', 'disk']) await chat([`The kestrel outage was ${cause}. ${'More detail. '.repeat(40)}`])
    const told = await brief('kestrel outage')
    expect(told.match(/^## .*|was DNS|was disk/gm)).toHaveLength(6)
    expect(told.length).toBeLessThanOrEqual(4 * 1500)
  })

  test('a warm turn asks the database once, or three times if it has matches, and is told nothing twice', async () => {
    const built = []
    const watched = new Proxy(sql, { apply: (run, _, words) => built[built.push(Reflect.apply(run, sql, words)) - 1] })
    const counted = engine({}, { database: { ...database, sql: watched } })
    await chat(['The osprey queue drains nightly.'])
    const chatId = await chat(['Hello'])
    async function turn(text, isNewSession = false) {
      built.length = 0
      const { text: told, record } = await counted.brief({
        projectId: project,
        chatId,
        agent: 'alpha',
        text,
        isNewSession,
      })
      const queries = built.filter((query) => query.executed).length
      await sql.batch(record(sql, null, true))
      return { isTold: told.includes('nightly'), queries }
    }
    expect(await turn('osprey queue', true)).toMatchObject({ isTold: true })
    expect(await turn('osprey queue')).toEqual({ isTold: false, queries: 3 })
    expect(await turn('something unheard of')).toEqual({ isTold: false, queries: 1 })
    await turn('a new session', true)
    expect(await turn('osprey queue')).toEqual({ isTold: true, queries: 3 })
  })

  test('matches that were found during the commit serve that message once, unless memory was written to', async () => {
    const chatId = await chat(['Hello'])
    const message = (text) => ({ projectId: project, chatId, agent: 'alpha', text })
    const told = async (text) => (await memory.brief({ ...message(text), isNewSession: false })).text
    const searchAhead = async (text) => {
      memory.recallAhead(message(text))
      await memory.brief({ ...message('something else'), isNewSession: false })
    }
    await searchAhead('osprey queue')
    const source = await chat(['The osprey queue drains nightly.'])
    expect([await told('osprey queue'), await told('osprey queue')]).toEqual(['', expect.stringContaining('nightly')])
    await searchAhead('osprey queue')
    expect(await told('heron cache')).toBe('')
    await deleteChat(source)
    expect(await told('osprey queue')).toBe('')
  })

  test('layers keep to the budget and count the rest; a slow or failing one is skipped and logged', async () => {
    const warned: string[] = []
    const layered = engine(
      { prompt_tokens: 400 },
      { logger: { ...silentLogger, warn: ({ layer }) => warned.push(layer) } },
    )
    for (let n = 0; n < 20; n++) await write(`Rule ${n}`, `Always check number ${n} twice.`, { type: 'feedback' })
    const layer = { slot: 1, scope: 'turn', tokens: 100, timeoutMs: 10, heading: 'Extra' } as const
    layered.addLayer({ ...layer, name: 'slow', gather: () => new Promise(() => {}) })
    layered.addLayer({ ...layer, name: 'broken', gather: () => Promise.reject(new Error('no')) })
    const { text } = await layered.brief({
      projectId: project,
      chatId: 'none',
      agent: 'alpha',
      text: 'hello',
      isNewSession: true,
    })
    expect(text.length).toBeLessThanOrEqual(4 * 400)
    expect(text.match(/- Rule/g).length + Number(/\((\d+) more left out\)/.exec(text)[1])).toBe(20)
    expect(warned.sort()).toEqual(['broken', 'slow'])
  })
})
