import { afterAll, expect, onTestFinished, test, vi } from 'vitest'
import { maintain, scheduleMaintenance } from '../../packages/db/src/embedded/maintenance.ts'
import { openTestDatabase, silentLogger } from '../support/database.ts'
import { until } from '../support/wait.ts'

const { sql, close } = await openTestDatabase()
afterAll(() => close())

test('a table whose rows come and go stops growing, and the planner knows its size', async () => {
  await sql`create table churned (id serial primary key, text text)`
  const sizes = []
  for (let round = 0; round < 12; round++) {
    await sql`delete from churned`
    await sql`insert into churned (text) select repeat('x', 200) from generate_series(1, 2000)`
    await maintain(sql)
    const [{ bytes }] = await sql`select pg_total_relation_size('churned')::int as bytes`
    sizes.push(bytes)
  }
  expect(sizes.at(-1)).toBeLessThan(1.25 * sizes[3])
  expect(await sql`select reltuples::int as rows from pg_class where relname = 'churned'`).toEqual([{ rows: 2000 }])
})

test('maintenance comes by itself, again and again, until it is stopped', async () => {
  await sql`create table grown (id int) with (autovacuum_enabled = false)`
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => void vi.useRealTimers())
  const stop = scheduleMaintenance(sql, silentLogger)
  for (const expected of [1000, 2000]) {
    await sql`insert into grown select generate_series(1, 1000)`
    await sql`select pg_stat_force_next_flush()`
    await until('the new statistics', async () => {
      vi.advanceTimersByTime(60_000)
      const [{ rows }] = await sql`select reltuples::int as rows from pg_class where relname = 'grown'`
      return rows === expected
    })
  }
  stop()
  expect(vi.getTimerCount()).toBe(0)
})
