import { afterAll, expect, test } from 'vitest'
import { maintain } from '../../packages/db/src/embedded/maintenance.ts'
import { openTestDatabase } from '../support/database.ts'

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
