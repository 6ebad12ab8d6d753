import { currentSchema } from '@tenuto/db'
import { expect, onTestFinished, test } from 'vitest'
import { migrate } from '../../../packages/db/src/schema.ts'
import { openTestDatabase } from '../../support/database.ts'

test("a wake of 0.1.0 is still a wake in a fork's copy of it", async () => {
  const { sql, close } = await openTestDatabase('embedded')
  onTestFinished(close)
  const schema = currentSchema()
  await sql.unsafe('drop schema public cascade; create schema public')
  await migrate(sql, { version: 1, sql: schema.migrations[0], migrations: [] }, async () => {})
  await sql.unsafe(`
    insert into projects (id, path) values ('p', '/p');
    insert into chats (id, project_id) values ('chat', 'p'), ('fork', 'p');
    insert into tasks (id, chat_id, position, idempotency_key, kind, access, agent, state, created_at, ended_at)
    select *, 'turn', 'write', 'alpha', 'completed', '2020-01-01', '2020-01-02'
    from (values ('a', 'chat', 1, 'tenuto-wake:1'), ('b', 'fork', 1, null), ('c', 'fork', 2, null)) as given`)
  await migrate(sql, schema, async () => {})
  expect((await sql`select origin from tasks order by id`).map(({ origin }) => origin)).toEqual([
    'wake',
    'wake',
    'person',
  ])
})
