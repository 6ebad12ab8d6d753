import { type Database, Jobs } from '@tenuto/db'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { databaseKinds, openTestDatabase, silentLogger } from '../support/database.ts'
import { gate, until } from '../support/wait.ts'

describe.each(databaseKinds())('background jobs on the %s database', (kind) => {
  let database: Database
  beforeAll(async () => {
    database = await openTestDatabase(kind)
  })
  afterAll(() => database.close())

  function open(name, run, retries = 0) {
    const jobs = new Jobs(database, silentLogger)
    const queue = jobs.define({ name, retries, retryDelaySeconds: () => 1, run })
    jobs.start()
    return { jobs, queue }
  }

  test('nothing is installed until a job is sent', async () => {
    const { jobs, queue } = open('unused', async () => {})
    expect(await queue.failed()).toEqual([])
    await jobs.stop()
    expect(await database.sql`select from pg_namespace where nspname = 'pgboss'`).toHaveLength(0)
  })

  test('a key that is sent again runs once, with its latest data; a cancelled one never', async () => {
    const seen = []
    const { jobs, queue } = open('debounced', async (data) => seen.push(data))
    const tomorrow = new Date(Date.now() + 86_400_000)
    await queue.send('a', { text: 'first' }, tomorrow)
    await queue.send('b', { text: 'cancelled' }, tomorrow)
    await queue.cancel('b')
    await queue.send('a', { text: '"second"' }, new Date(Date.now() + 50))
    await until('the job', () => seen.length > 0)
    await jobs.stop()
    expect(seen).toEqual([{ text: '"second"' }])
    expect(await database.sql`select from pgboss.job where name = 'debounced'`).toHaveLength(0)
  })

  test('a job that keeps failing is listed until its key succeeds', async () => {
    let attempts = 0
    const run = async ({ works }) => {
      attempts++
      if (!works) throw new Error('no luck')
    }
    const { jobs, queue } = open('failing', run, 1)
    await queue.send('a', { works: false })
    const failed = await until('the failure', async () => (await queue.failed())[0])
    expect({ attempts, ...failed }).toMatchObject({ attempts: 2, key: 'a', error: 'no luck' })
    await queue.send('a', { works: true })
    await until('the list to clear', async () => (await queue.failed()).length === 0)
    await jobs.stop()
  })

  test('a job that a dead daemon left running is run again', async () => {
    const first = open('cut-off', async () => {}, 1)
    await first.queue.send('a', { n: 1 }, new Date(Date.now() + 86_400_000))
    await first.jobs.stop()
    await database.sql`update pgboss.job set state = 'active', start_after = now(), started_on = now() where name = 'cut-off'`
    const again = gate()
    const second = open('cut-off', async (data) => again.open(data), 1)
    expect(await again.opened).toEqual({ n: 1 })
    await second.jobs.stop()
  })
})
