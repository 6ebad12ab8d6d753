import { TenutoError } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { Events, storeEvents } from '../../../packages/runtime/src/store/events.ts'
import { databaseKinds, openTestDatabase, silentLogger } from '../../support/database.ts'
import { gate, until } from '../../support/wait.ts'

const scope = { project_id: 'project' }
const deleted = (id) => ({ type: 'chat.deleted', data: { id } }) as const

describe.each(databaseKinds())('events on the %s database', (kind) => {
  let database: Database
  beforeAll(async () => {
    database = await openTestDatabase(kind)
  })
  beforeEach(() => database.sql`truncate events, event_cursors`)
  afterAll(() => database.close())

  async function start(handle = () => {}) {
    const [events, heard] = [new Events(database.sql, silentLogger), []]
    events.consume('test', (event) => {
      handle(event.data.id)
      heard.push(event.data.id)
    })
    await events.start()
    onTestFinished(() => events.stop())
    return { events, heard }
  }

  test('a consumer goes on from its cursor, however much was stored while it was away', async () => {
    const first = await start()
    await first.events.commit(scope, { announce: [deleted('early')] })
    await first.events.stop()
    const missed = Array.from({ length: 1200 }, (_, at) => `${at}`)
    await storeEvents(database.sql, scope, missed.map(deleted))
    const second = await start()
    await second.events.drain()
    expect([first.heard, second.heard]).toEqual([['early'], missed])
  })

  test('a commit that fails tells of nothing', async () => {
    const { events, heard } = await start()
    const failing = events.commit(scope, { statements: (sql) => [sql`select 1 / 0`], announce: [deleted('lost')] })
    await expect(failing).rejects.toThrow('division by zero')
    await events.commit(scope, { announce: [deleted('kept')] })
    await events.drain()
    expect(heard).toEqual(['kept'])
  })

  test('an event is handled again after an outage, and passed over after any other failure', async () => {
    const failures = { outage: new TenutoError('database_unavailable', 'gone'), bug: new Error('bug') }
    const { events, heard } = await start((id) => {
      const failure = failures[id]
      if (id === 'outage') delete failures.outage
      if (failure) throw failure
    })
    await events.commit(scope, { announce: ['outage', 'bug', 'after'].map(deleted) })
    await events.drain()
    expect(heard).toEqual(['outage', 'after'])
  })

  test.runIf(kind === 'server')('an event that is slow to commit is not overtaken', async () => {
    const { sql } = database
    const { events, heard } = await start()
    const [stored, commit] = [gate(), gate()]
    const slow = sql.begin(async (transaction) => {
      await storeEvents(transaction, scope, [deleted('slow')])
      stored.open()
      await commit.opened
    })
    await stored.opened
    const quick = events.commit(scope, { announce: [deleted('quick')] })
    await until('the wait', async () => (await sql`select from pg_locks where not granted`).length > 0)
    commit.open()
    await Promise.all([slow, quick])
    await events.drain()
    expect(heard).toEqual(['slow', 'quick'])
  })
})
