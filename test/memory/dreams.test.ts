import fs from 'node:fs'
import { MemoryConfig } from '@tenuto/contracts'
import type { Database, Sql } from '@tenuto/db'
import {
  BY_USER,
  beginDream,
  clearFlag,
  expand,
  exportDerived,
  extract,
  forgetChat,
  forgetEntry,
  importFiles,
  listDreams,
  listEntries,
  listPages,
  listTraces,
  Memory,
  propose,
  readDreamState,
  readFacts,
  revertDream,
  rollUp,
  runDream,
  selectFacts,
  Workspace,
} from '@tenuto/memory'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { databaseKinds, openTestDatabase, silentLogger } from '../support/database.ts'
import { scratchFolder } from '../support/scratch.ts'
import { gate, until } from '../support/wait.ts'

const DAY_MS = 86_400_000
const { signal } = new AbortController()

describe.each(databaseKinds())('dreaming on the %s database', (kind) => {
  let database: Database, sql: Sql, memory: Memory, project: string, now: Date, folder: string, asked: string[]
  let count = 0
  const engine = (dreams = {}, isShared = false) =>
    new Memory({
      database,
      isShared: () => isShared,
      config: MemoryConfig.parse({ model: 'local/m1', dreams }),
      logger: silentLogger,
      now: () => now,
      workspace: new Workspace(
        () => folder,
        async () => ({ files: [], trusted: false }),
      ),
    })
  const pass = (days: number) => {
    now = new Date(now.getTime() + days * DAY_MS)
  }
  /** A chat with one completed turn. Its request has the id `${chat}q`. */
  async function turn(text: string) {
    const id = `c${++count}`
    pass(1 / 1440)
    await sql.batch([
      sql`insert into chats (id, project_id) values (${id}, ${project})`,
      sql`insert into tasks (id, chat_id, position, kind, access, agent, state, started_at, ended_at)
        values (${`${id}t`}, ${id}, 1, 'turn', 'write', 'alpha', 'completed', ${now}::timestamptz, ${now}::timestamptz)`,
      sql`insert into messages (id, chat_id, task_id, position, role, text, settled_seq, created_at) values
        (${`${id}q`}, ${id}, ${`${id}t`}, 2, 'user', ${text}, 1, ${now}::timestamptz),
        (${`${id}a`}, ${id}, ${`${id}t`}, 3, 'assistant', 'ok', 1, ${now}::timestamptz)`,
    ])
    return id
  }
  /** A roll-up repeats its sources, and a dream gives what `answer` does. */
  const scripted =
    (answer) =>
    async ({ system, prompt }) => {
      asked.push(prompt)
      if (system.includes('{"summary"')) return JSON.stringify({ summary: prompt.slice(0, 3000) })
      if (system.includes('{"lessons"'))
        return JSON.stringify({ lessons: [...Array(25).keys()].map((n) => `Lesson ${n}.`) })
      const given = typeof answer === 'function' ? await answer(prompt) : answer
      return typeof given === 'string' ? given : JSON.stringify({ diary: 'Quiet moonlight.', ...given })
    }
  async function dream(answer, request = {}) {
    const begun = await beginDream(memory, { project_id: project, force: true, ...request })
    if (!begun.triggered) return begun
    await runDream(memory, scripted(answer), begun.dream_id, signal)
    return (await listDreams(sql, { project_id: project, limit: 1 })).items[0]
  }
  const search = (query, asker?) =>
    memory.search({ query, viewer: { projectId: project, agent: null }, limit: 50 }, asker)
  const entries = async () => (await listEntries(sql, { project_id: project, limit: 99 }, now)).items
  const contents = async () => (await entries()).map(({ content }) => content).sort()
  const pages = async (source, kind?) => (await listPages(sql, { project_id: project, source, kind, limit: 99 })).items
  const objects = async (as_of?) =>
    selectFacts(await readFacts(memory, project), { entity: 'BILLING', as_of, depth: 1 }, now).map(
      ({ object }) => object,
    )
  const write = (name, content, author = 'extraction') =>
    memory.write((writing) =>
      propose(writing, {
        project_id: project,
        agent: null,
        type: 'project',
        name,
        content,
        provenance: { ...BY_USER, author },
      }),
    )
  const deleteChat = (id) =>
    memory.write((writing) => forgetChat(writing, id).then(() => writing.sql`delete from chats where id = ${id}`))
  async function holders(word) {
    const tables = await sql`select tablename from pg_tables where tablename like 'memory%'`
    const rows = await Promise.all(
      tables.map(({ tablename }) => sql.unsafe(`select from ${tablename} t where t::text ilike $1`, [`%${word}%`])),
    )
    return tables.filter((_, at) => rows[at].length > 0).map(({ tablename }) => tablename)
  }
  const decision = (chat, store, replaces = []) => {
    const sources = [`${chat}q`]
    const content = `Billing keeps its invoices in ${store}.`
    return {
      entries: [{ type: 'project', name: `Invoices in ${store}`, content, sources, replaces }],
      facts: [{ subject: 'billing', predicate: 'has_status', object: `on ${store}`, sources }],
      pages: [{ kind: 'entity', title: 'Billing', text: `${content} See [[Ledger]].`, sources }],
    }
  }

  beforeAll(async () => {
    database = await openTestDatabase(kind)
    sql = database.sql
  })
  beforeEach(async () => {
    project = `p${++count}`
    await sql`insert into projects (id, path) values (${project}, ${`/${project}`})`
    now = new Date('2026-01-05T09:00:00Z')
    folder = scratchFolder('workspace')
    asked = []
    memory = engine()
  })
  afterAll(() => database.close())

  test('over three months a decision changes: prompts carry only the new one, and the past keeps the old', async () => {
    const prompt = async () => {
      await memory.indexer.drain()
      const text = 'Where does billing keep its invoices?'
      return (await memory.brief({ projectId: project, chatId: 'new', agent: 'alpha', text, isNewSession: true })).text
    }
    for (let week = 0; week < 13; week++, pass(7)) {
      const store = { 0: 'redis', 7: 'postgres' }[week]
      const chat = await turn(
        store ? `We decided that billing keeps its invoices in ${store}.` : `Chores of week ${week}`,
      )
      const replaces = (await entries()).map(({ id }) => id)
      expect(await dream(store ? decision(chat, store, replaces) : {})).toMatchObject({ status: 'completed' })
      if (week === 6) expect(await prompt()).toMatch(/invoices in redis[\s\S]*billing has_status on redis/)
    }
    const told = await prompt()
    expect(told).toMatch(/Lesson 0[\s\S]*invoices in postgres[\s\S]*billing has_status on postgres/)
    expect(told).not.toMatch(/redis|moonlight/)
    expect([await objects(), await objects('2026-02-01')]).toEqual([['on postgres'], ['on redis']])
    expect((await search('redis')).map(({ source }) => source)).toContain('message')

    const rolling = { memory, projectId: project, model: scripted({}), signal }
    await rollUp(rolling)
    asked = []
    await rollUp(rolling)
    expect(asked).toEqual([])
    const months = await pages('journal', 'month')
    expect([(await pages('journal', 'week')).length, months.length]).toEqual([13, 3])
    expect((await pages('journal', 'lessons'))[0].text.split('\n')).toHaveLength(20)
    const briefing = await memory.brief({
      projectId: project,
      chatId: await turn('Hi'),
      agent: 'alpha',
      text: '',
      isNewSession: true,
    })
    await sql.batch(briefing.record(sql, null, true))
    const [{ layers }] = (await listTraces(sql, { project_id: project, limit: 1 })).items
    expect(layers.find(({ name }) => name === 'lessons').items).toMatchObject([
      { label: expect.stringMatching(/Lesson 0.*Lesson 19/) },
    ])
    let below = months.at(-1)
    for (const _ of ['week', 'day', 'message'])
      [below] = await expand(sql, { projectId: project, agent: null }, below.id)
    expect(below).toMatchObject({ source: 'message', text: expect.stringMatching(/^We decided.*redis/) })

    await memory.indexer.drain()
    const order = (await search('billing postgres')).map(({ source, text }) => (/postgres/.test(text) ? source : ''))
    expect(Math.min(order.indexOf('wiki'), order.indexOf('journal'))).toBeGreaterThan(order.indexOf('message'))
    const files = await exportDerived(memory, project)
    expect(files.find(({ path }) => path === 'wiki/billing.md').text).toContain('[Ledger](../wiki/ledger.md)')
    expect(await importFiles((work) => memory.write(work), project, files)).toMatchObject({ written: [], problems: [] })
  })

  test('the gates hold in order, and what was promoted no longer counts as signal', async () => {
    const held = async (answer = {}) => (await dream(answer, { force: false })).gate
    const words = ['apples', 'boats', 'clouds', 'drums', 'eagles']
    expect(await held()).toBe('sessions')
    const sources = []
    for (const word of words) sources.push(`${await turn(word)}q`)
    const recall = async () => {
      for (const word of words) await search(word, { kind: 'search', chatId: null, taskId: null })
    }
    await recall()
    expect(await held()).toBe('signal')
    await recall()
    await search('zeppelin', { kind: 'search', chatId: null, taskId: null })
    pass(60)
    expect(await held()).toBe('signal')
    pass(-60)
    expect(
      await held({ entries: [{ type: 'project', name: 'Words', content: 'Five words.', sources }] }),
    ).toBeUndefined()
    expect(asked[0]).toMatch(/recalled 2 times: apples[\s\S]*found nothing\s+\S+ zeppelin/)
    expect(await held()).toBe('time')
    pass(1)
    expect(await held()).toBe('sessions')
    for (const word of ['x', 'y', 'z']) await turn(word)
    expect(await held()).toBe('signal')
  })

  test("in a shared project, a dream is shown the agents' searches and not a person's", async () => {
    await turn('apples')
    await search('zeppelin', { kind: 'search', chatId: null, taskId: null })
    await search('narwhal', { kind: 'tool', chatId: null, taskId: null })
    await until(
      'both records',
      async () => (await sql`select from memory_recalls where project_id = ${project}`).length === 2,
    )
    const shared = engine({}, true)
    const { dream_id } = await beginDream(shared, { project_id: project, force: true })
    await runDream(shared, scripted({}), dream_id, signal)
    expect(asked.join().match(/zeppelin|narwhal/g)).toEqual(['narwhal'])
  })

  test('a malformed answer, a failure halfway and a dry run change nothing, and the turns are read again', async () => {
    const chat = await turn('Billing uses redis')
    const good = decision(chat, 'redis')
    for (const answer of ['Sorry.', '{}', '{"diary": "cut', { ...good, pages: [{ kind: 'poem' }] }]) {
      expect(await dream(answer)).toMatchObject({ status: 'failed', changes: [] })
    }
    await sql`alter table memory_pages add constraint broken check (title <> 'Ledger') not valid`
    expect(await dream(good)).toMatchObject({ status: 'failed' })
    await sql`alter table memory_pages drop constraint broken`
    expect((await dream(good, { dry_run: true })).changes).toHaveLength(4)
    expect([await contents(), await objects(), await pages('wiki')]).toEqual([[], [], []])
    expect((await readDreamState(memory, project)).watermark).toBeNull()
    expect((await dream(good)).changes).toHaveLength(4)
    await dream({})
    expect(asked.at(-1)).toMatch(/# Journal\s+None/)
  })

  test('of two dreams at once one runs, and a runner that was given up cannot write', async () => {
    const chat = await turn('Billing uses redis')
    const both = await Promise.all([1, 2].map(() => beginDream(memory, { project_id: project, force: true })))
    expect(both.map(({ gate }) => gate).sort()).toEqual(['lock', null])
    const [thinking, answer] = [gate(), gate()]
    const slow = scripted(() => {
      thinking.open()
      return answer.opened
    })
    const running = runDream(memory, slow, both.find(({ triggered }) => triggered).dream_id, signal)
    await thinking.opened
    pass(0.1)
    await dream(decision(chat, 'postgres'))
    answer.open(decision(chat, 'redis'))
    await running
    expect(await contents()).toEqual(['Billing keeps its invoices in postgres.'])
  })

  test('it merges and flags, waits to replace what is yours, and all of it reverts', async () => {
    const sources = [`${await turn('I like tea')}q`]
    const profile = '\uFEFF## Likes\r\n*  Coffee \r\n- Cake\r\n### Private\r\n- Gin\r\n'
    fs.writeFileSync(`${folder}/user.md`, profile)
    const ids = [
      await write('A', 'Deploy on Thursday.'),
      await write('B', 'Thursday releases.'),
      await write('C', 'Use tabs.', 'user'),
    ].map(({ id }) => id)
    const before = await contents()
    const edits = [
      ['append', 'Tea'],
      ['remove', 'coffee'],
      ['remove', 'Gin'],
    ].map(([op, text]) => ({ op, heading: 'Likes', text, sources }))
    await dream({ profile: edits })
    expect(fs.readFileSync(`${folder}/user.md`, 'utf8')).toBe(profile)
    memory = engine({ curate_user: true })
    const later = [`${await turn('Tea again')}q`]
    const { id, changes } = await dream({
      entries: [
        { type: 'project', name: 'Releases', content: 'Thursdays.', replaces: ids.slice(0, 2) },
        { type: 'project', name: 'Indent', content: 'Use spaces.', replaces: ids.slice(2), sources: later },
        { type: 'project', name: 'Made up', content: 'From nowhere.', sources: ['nothing'] },
      ],
      contradictions: [{ text: 'Tabs or tea?', sources: [ids[2], ...later] }],
      profile: edits.map((edit) => ({ ...edit, sources: later })),
    })
    expect(changes.map(({ outcome }) => outcome)).toEqual([
      'supersede',
      'hold',
      'update',
      'update',
      'reject',
      'reject',
      'flag',
    ])
    expect((await entries()).map(({ name, status }) => `${name} ${status}`).sort()).toEqual([
      'C active',
      'Indent pending',
      'Releases active',
    ])
    expect(fs.readFileSync(`${folder}/user.md`, 'utf8')).toBe(
      '\uFEFF## Likes\r\n- Cake\r\n- Tea\r\n### Private\r\n- Gin\r\n',
    )
    await memory.write((writing) => revertDream(writing, id))
    expect([await contents(), (await readDreamState(memory, project)).flags]).toEqual([before, []])
    expect(fs.readFileSync(`${folder}/user.md`, 'utf8')).toBe(profile)
  })

  test('a secret is not stored, and its sources wait behind the watermark until they are cleared', async () => {
    const chat = await turn('The vault phrase is spelled out here')
    const saidAt = now.toISOString()
    await turn('Other work')
    await dream({
      pages: [{ kind: 'reference', title: 'Vault', text: `ghp_${'z9Y8'.repeat(9)}`, sources: [`${chat}q`] }],
    })
    expect(await holders('z9Y8')).toEqual([])
    await turn('More work')
    pass(8)
    asked = []
    await dream({})
    expect(asked.join()).toMatch(/More work/)
    expect(asked.join()).not.toMatch(/vault phrase/)
    const { flags, watermark } = await readDreamState(memory, project)
    expect(watermark < saidAt).toBe(true)
    await clearFlag(sql, flags[0].id)
    await dream({})
    expect(asked.at(-1)).toMatch(/# Journal\s+.*vault phrase/)
    expect((await readDreamState(memory, project)).watermark > saidAt).toBe(true)
  })

  test('a dream keeps to its budget, and the next reads on from where it stopped', async () => {
    memory = engine({ max_bytes: 8000 })
    for (let n = 0; n < 40; n++) await turn(`job${n} ${'long '.repeat(60)}`)
    await dream({})
    await dream({})
    expect(Math.max(...asked.map((prompt) => Buffer.byteLength(prompt)))).toBeLessThan(8030)
    expect(asked.join().match(/job\d+/g)).toEqual([...Array(40).keys()].map((n) => `job${n}`))
  })

  test('when memory outgrows the budget, a dream and extraction are shown the old entry that the news is about', async () => {
    memory = engine({ max_bytes: 8000 })
    await write('Invoice store', 'Billing keeps its invoices in redis.')
    pass(1)
    await sql`insert into memory_entries (id, project_id, type, name, key, description, content, importance, confidence,
        status, provenance, created_at, updated_at)
      select ${project}::text || n, ${project}, 'project', 'Rule ' || n, 'rule ' || n, '', 'The linter has a rule on spacing.', 0.5,
        1, 'active', ${JSON.stringify(BY_USER)}::text::jsonb, ${now}::timestamptz, ${now}::timestamptz from generate_series(1, 90) as n`
    const chat = await turn('From now on the invoices go to postgres')
    await dream({})
    await extract({ sql, model: scripted({ facts: [] }), write: (work) => memory.write(work) }, chat, signal)
    expect(asked.map((prompt) => [/in redis/.test(prompt), prompt.match(/"Rule/g).length < 90])).toEqual([
      [true, true],
      [true, true],
    ])
  })

  test('brackets in code make no stub, and export as they are', async () => {
    const code = 'Test with `[[ -f .env ]]`.\n\n```toml\n[[bin]]\n```'
    const sources = [`${await turn('Billing')}q`]
    await dream({ pages: [{ kind: 'entity', title: 'Billing', text: `${code}\n\nSee [[Ledger]].`, sources }] })
    expect((await pages('wiki')).map(({ title }) => title).sort()).toEqual(['Billing', 'Ledger'])
    const files = await exportDerived(memory, project)
    expect(files.find(({ path }) => path === 'wiki/billing.md').text).toContain(`${code}\n\nSee [Ledger](`)
  })

  test('a value that is dated by its day follows one from earlier that day', async () => {
    const says = async (object, valid_from?) =>
      dream({
        facts: [
          { subject: 'billing', predicate: 'has_status', object, valid_from, sources: [`${await turn(object)}q`] },
        ],
      })
    await says('down')
    await says('up', '2026-01-05')
    expect([await objects(), await objects('2026-01-05'), await objects('2026-01-04')]).toEqual([['up'], ['up'], []])
  })

  test('a week that the model cannot sum up holds up no other', async () => {
    for (const text of ['Baffling work', 'Plain work']) await turn(text).then(() => pass(7))
    const model = (request) => (/Baffling/.test(request.prompt) ? Promise.resolve('Sorry.') : scripted({})(request))
    await rollUp({ memory, projectId: project, model, signal })
    expect((await pages('journal', 'week')).map(({ title }) => title)).toEqual(['Week of 2026-01-12'])
  })

  test('what a group may be told draws on nothing personal, and only a named conversation writes for every project', async () => {
    memory = engine({ curate_user: true })
    fs.writeFileSync(`${folder}/USER.md`, '## Likes\n- Quito\n')
    const diet = { project_id: project, agent: null, type: 'user', name: 'Diet', content: 'Allergic to walnuts.' }
    await memory.write((writing) => propose(writing, { ...diet, provenance: BY_USER }))
    async function turnIn(kind: 'direct' | 'group', text: string) {
      const [chat, id, isGroup] = [await turn(text), `${project} ${kind}`, kind === 'group']
      await sql.batch([
        sql`insert into channels (id, name, network) values (${id}, ${id}, 'telegram')`,
        sql`insert into channel_conversations (id, channel_id, place, thread, is_group, title, project_id)
          values (${id}, ${id}, '1', '', ${isGroup}::boolean, '', ${project})`,
        sql`update chats set conversation_id = ${id}, in_group = ${isGroup}::boolean where id = ${chat}`,
      ])
      return chat
    }
    const direct = await turnIn('direct', 'Our releases always ship on Thursdays')
    const release = { type: 'project', name: 'Releases', content: 'They ship on Thursdays.', everywhere: true }
    const extractFrom = (chat, facts) =>
      extract({ sql, model: scripted({ facts }), write: (work) => memory.write(work) }, chat, signal)
    await extractFrom(direct, [release])
    expect((await entries()).find(({ name }) => name === 'Releases').scope).toBe('project')
    const { changes } = await dream({
      profile: [{ op: 'append', heading: 'Likes', text: 'Tea', sources: [`${direct}q`] }],
    })
    expect([changes, asked.at(-1)]).toEqual([[], expect.stringMatching(/walnuts.*Quito/s)])

    asked.length = 0
    const group = await turnIn('group', 'Sam usually edits everything with emacs')
    const editor = { type: 'user', name: 'Editor', content: 'Uses emacs.' }
    await extractFrom(group, [{ ...editor, everywhere: true }])
    await dream({ entries: [{ ...editor, sources: [`${group}q`] }] })
    expect(asked.filter((prompt) => prompt.includes('They ship on Thursdays'))).toHaveLength(2)
    expect(asked.join()).not.toMatch(/walnuts|Quito/)
    expect((await entries()).filter(({ name }) => name === 'Editor')).toMatchObject([{ scope: 'conversation' }])
  })

  test('deleting a chat or forgetting an entry purges every derived copy, even in mid-dream', async () => {
    memory = engine({ curate_user: true })
    await dream(decision(await turn('Billing uses mongo'), 'mongo'))
    const chat = await turn('Billing moves to quokkadb')
    const sources = [`${chat}q`]
    await dream({
      ...decision(chat, 'quokkadb', [(await entries())[0].id]),
      diary: 'About quokkadb.',
      contradictions: [{ text: 'quokkadb?', sources }],
      profile: [
        { op: 'add_heading', heading: 'Likes', sources },
        { op: 'append', heading: 'Likes', text: 'quokkadb', sources },
      ],
    })
    pass(40)
    await dream({})
    await memory.indexer.drain()
    expect((await holders('quokka')).length).toBeGreaterThan(8)
    await deleteChat(chat)
    expect([await holders('quokka'), memory.workspace.profile()]).toEqual([[], ''])
    expect([await contents(), await objects()]).toEqual([['Billing keeps its invoices in mongo.'], ['on mongo']])
    expect((await pages('wiki'))[0].text).toMatch(/mongo/)

    const { id } = await write('Pet', 'The mascot is a wombat.', 'user')
    await dream({ pages: [{ kind: 'entity', title: 'Mascot', text: 'A wombat.', sources: [id] }] })
    await memory.write((writing) => forgetEntry(writing, id))
    await dream({
      entries: [{ type: 'project', name: 'Totem', content: 'A wombat again.', sources: [`${await turn('Totems')}q`] }],
    })
    const totem = (await entries()).find(({ name }) => name === 'Totem')
    await memory.write((writing) => forgetEntry(writing, totem.id))
    const doomed = await turn('Billing moves to numbatdb')
    await dream(() => deleteChat(doomed).then(() => ({ ...decision(doomed, 'numbatdb'), diary: 'numbatdb' })))
    expect([await holders('wombat'), await holders('numbat')]).toEqual([[], []])
  })
})
