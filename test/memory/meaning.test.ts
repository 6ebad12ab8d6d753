import { createHash } from 'node:crypto'
import { MemoryConfig } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import { BY_USER, type Embedder, forgetChat, forgetEntry, Memory, propose } from '@tenuto/memory'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { databaseKinds, openTestDatabase, silentLogger } from '../support/database.ts'
import { until } from '../support/wait.ts'

/** Texts about cars point one way, and every other text a way of its own. */
const vectorOf = (text: string) =>
  [
    ...createHash('sha512')
      .update(/sedan|automobile/.test(text) ? 'car' : text)
      .digest(),
  ].map((byte) => byte - 127.5)

describe.each(databaseKinds())('vectors on the %s database', (kind) => {
  let database: Database, memory: Memory, projectId: string
  let count = 0
  const asked: string[] = []
  const embed = async (texts: string[]) => {
    asked.push(...texts)
    return texts.map(vectorOf)
  }
  beforeAll(async () => {
    database = await openTestDatabase(kind)
  })
  afterEach(async () => {
    await memory.stop()
    await database.sql`delete from projects`
  })
  afterAll(() => database.close())

  async function use(embedder: Partial<Embedder> = {}, config = {}) {
    const by = { model: 'one', embed, ...embedder }
    await memory?.stop()
    memory = new Memory({ database, config: MemoryConfig.parse(config), logger: silentLogger, embedder: () => by })
    await memory.start()
    projectId = 'p'
    await database.sql`insert into projects (id, path) values ('p', '/p') on conflict do nothing`
  }
  async function chat(said: string[], speaker: string | null = null) {
    const id = `c${++count}`
    await database.sql`insert into chats (id, project_id) values (${id}, ${projectId})`
    await database.sql`insert into messages (id, chat_id, position, role, text, settled_seq, speaker, created_at)
      select ${id}::text || '-' || n, ${id}, n, 'user', text, n, ${speaker}, '2024-03-01T10:00:00Z'
      from unnest(${said}::text[]) with ordinality as said (text, n)`
    await memory.indexer.drain()
    return id
  }
  const health = () => memory.health(undefined)
  const embedded = () => until('every vector', async () => (await health()).vectors_pending === 0)
  const texts = async (query: string, more = {}) =>
    (await memory.search({ query, viewer: { projectId, agent: null }, limit: 10, ...more })).map(({ text }) => text)
  const told = async (text: string) =>
    (await memory.brief({ projectId, chatId: 'none', agent: 'alpha', text, isNewSession: false })).text

  test('a message is embedded with its date and the one before, and a question in its speaker’s words', async () => {
    await use()
    await chat(['Shall we sell it?', 'Yes, today.'], 'Ada')
    await embedded()
    await texts("When did Ada sell Ada's boat?")
    expect(asked).toContain('1 March 2024\nShall we sell it?\nYes, today.')
    expect(asked.at(-1)).toBe('When did I sell my boat?')
  })

  test('the oldest vector is found, also after a restart, behind nearer ones that a filter hides or that are deleted', async () => {
    await use({}, { recall_timeout: '10m' })
    await chat(['I bought a sedan.'], 'Ada')
    await database.sql`update memory_shelves set next_number = 50000`
    await embedded()
    const crowd = await chat(Array(210).fill('That sedan again.'), 'Bob')
    await embedded()
    expect(await texts('automobile', { agent: 'Ada' })).toEqual(['I bought a sedan.'])
    await use({}, { recall_timeout: '10m' })
    expect(await texts('automobile', { agent: 'Ada' })).toEqual(['I bought a sedan.'])
    await memory.write((writing) =>
      forgetChat(writing, crowd).then(() => writing.sql`delete from chats where id = ${crowd}`),
    )
    expect((await health()).embeddings.vectors).toBe(1)
    expect(await texts('automobile')).toEqual(['I bought a sedan.'])
    expect(await told('automobile')).toContain('sedan')
  })

  test('a forgotten entry loses its vector', async () => {
    await use()
    const note = {
      project_id: projectId,
      agent: null,
      type: 'project',
      name: 'Ride',
      content: 'It is a sedan.',
    } as const
    await memory.write((writing) => propose(writing, { ...note, provenance: BY_USER }))
    await embedded()
    expect(await texts('automobile')).toEqual(['It is a sedan.'])
    const [{ id }] = await database.sql`select id from memory_entries`
    await memory.write((writing) => forgetEntry(writing, id))
    expect(await database.sql`select from memory_vectors`).toHaveLength(0)
    expect(await texts('automobile')).toEqual([])
  })

  test('a text with every word of the query comes ahead of one that is only near', async () => {
    await use({ embed: async (all) => all.map((text) => vectorOf(/^\w+$/.test(text) ? 'sedan' : text)) })
    await chat(['b71e04'])
    await chat(['The fault came in with a3f9c2, last week.'])
    await embedded()
    expect(await texts('a3f9c2')).toEqual(['The fault came in with a3f9c2, last week.', 'b71e04'])
  })

  test('going back to a model embeds again what another had replaced', async () => {
    await use()
    await chat(['I bought a sedan.', ...Array.from({ length: 20 }, (_, at) => `Filler ${at}`)])
    await embedded()
    let batches = 0
    await use({ model: 'two', embed: (all) => (batches++ ? Promise.reject(new Error('down')) : embed(all)) })
    await until('its failure', async () => (await health()).embeddings.error)
    await use()
    await embedded()
    expect((await health()).embeddings.vectors).toBe(21)
  })

  test('a turn goes by keywords while the model loads, and when it does not answer', async () => {
    let isLoaded = false
    let queries = 0
    const hanging: Embedder['embed'] = (all, _, purpose) =>
      purpose === 'index' ? embed(all) : new Promise(() => queries++)
    await use({ embed: hanging, local: { warm: () => isLoaded, close() {} } }, { recall_timeout: '10s' })
    await chat(['The osprey queue drains nightly.'])
    expect([await told('osprey queue'), queries]).toEqual([expect.stringContaining('nightly'), 0])
    isLoaded = true
    expect([await told('osprey queue'), queries]).toEqual([expect.stringContaining('nightly'), 1])
  })

  test('a message that was embedded during its commit is not embedded again, and stands for no other', async () => {
    const queries: string[] = []
    const noting: Embedder['embed'] = (all, _, purpose) => {
      if (purpose === 'query') queries.push(...all)
      return embed(all)
    }
    await use({ embed: noting, local: { warm: () => true, close() {} } }, { recall_timeout: '20s' })
    memory.expectTurn('osprey queue')
    await told('osprey queue')
    memory.expectTurn('a message that was refused')
    await told('heron cache')
    expect(queries).toEqual(['osprey queue', 'a message that was refused', 'heron cache'])
  })
})
