import type { Database } from '@tenuto/db'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { databaseKinds, openTestDatabase } from '../support/database.ts'
import { until } from '../support/wait.ts'

describe.each(databaseKinds())('the %s database', (kind) => {
  let database: Database
  let pool: Database['sql']
  beforeAll(async () => {
    database = await openTestDatabase(kind)
    pool = database.openPool({ max: 6 })
    await pool`create table counted (n integer primary key)`
  })
  afterAll(async () => {
    await pool.end()
    await database.close()
  })
  const numbers = (count) => Array.from({ length: count }, (_, n) => n)

  test('gives each of many queries at once its own rows', async () => {
    const ask = (n) => (n % 2 ? pool`select ${n}::int as n` : pool`select ${String(n)}::text::int as n, 'even' as kind`)
    expect((await Promise.all(numbers(200).map(ask))).map(([row]) => row.n)).toEqual(numbers(200))
  })

  test('keeps transactions apart: one that fails takes no other with it', async () => {
    const insert = (n) =>
      pool.begin(async (transaction) => {
        await transaction`insert into counted values (${n})`
        await transaction`select 1 / ${n % 4}::int`
      })
    await Promise.allSettled(numbers(80).map(insert))
    const stored = await pool`select n from counted order by n`
    expect(stored.map(({ n }) => n)).toEqual(numbers(80).filter((n) => n % 4 !== 0))
  })

  test('tells a listener of its own channel only, and only of what committed', async () => {
    const heard = []
    const stop = await database.listen('mine', (payload) => heard.push(payload))
    await Promise.allSettled([pool.batch([pool`select pg_notify('mine', 'undone')`, pool`select 1 / 0`])])
    await pool`select pg_notify('theirs', 'other'), pg_notify('mine', 'kept')`
    await until('a notification', () => heard.length > 0)
    await stop()
    expect(heard).toEqual(['kept'])
  })

  test('carries a value of many megabytes both ways', async () => {
    const bytes = Buffer.alloc(20 * 2 ** 20, 7)
    const [row] = await pool`select ${bytes}::bytea as bytes`
    expect(bytes.equals(row.bytes)).toBe(true)
  })

  test('names every constraint', async () => {
    const generated = await pool`
      select conname from pg_constraint
      where connamespace = 'public'::regnamespace and contype <> 'n' and conname ~ '_(fkey|key|check)[0-9]*$'`
    expect(generated.map(({ conname }) => conname)).toEqual([])
  })
})
