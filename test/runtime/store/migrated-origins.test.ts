import { currentSchema } from '@tenuto/db'
import { listEntries } from '@tenuto/memory'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { migrate } from '../../../packages/db/src/schema.ts'
import { openTestDatabase } from '../../support/database.ts'

const { sql, close } = await openTestDatabase('embedded')
afterAll(() => close())

// A database of 0.1.0, brought up to date.
beforeAll(async () => {
  const schema = currentSchema()
  await sql.unsafe('drop schema public cascade; create schema public')
  await migrate(sql, { version: 1, sql: schema.migrations[0], migrations: [] }, async () => {})
  await sql.unsafe(`
    insert into projects (id, path) values ('p', '/p');
    insert into chats (id, project_id) values ('chat', 'p'), ('fork', 'p');
    insert into tasks (id, chat_id, position, idempotency_key, kind, access, agent, state, created_at, ended_at)
    select *, 'turn', 'write', 'alpha', 'completed', '2020-01-01', '2020-01-02'
    from (values ('a', 'chat', 1, 'tenuto-wake:1'), ('b', 'fork', 1, null), ('c', 'fork', 2, null)) as given;
    insert into agent_sessions (chat_id, agent, native_id, cwd, access, offer) values ('chat', 'alpha', 'n', '/w', 'write', '{}');
    insert into schedules (id, project_id, name, definition, status) values ('s', 'p', 'Nightly', '{}', 'paused');
    insert into notifications (id, key, project_id, event, title, body, path) values ('n', 'k', 'p', 'message', '', '', '/');
    insert into memory_entries (id, type, name, key, description, content, importance, confidence, status, provenance, created_at, updated_at)
      values ('e', 'user', 'Pet', 'pet', '', 'A cat.', 1, 1, 'active', '{"author": "user"}', now(), now())`)
  await migrate(sql, schema, async () => {})
})

test("a wake of 0.1.0 is still a wake in a fork's copy of it", async () => {
  expect((await sql`select origin from tasks order by id`).map(({ origin }) => origin)).toEqual([
    'wake',
    'wake',
    'person',
  ])
})

test("what 0.1.0 stored is the first admin's", async () => {
  const owners = await sql`select actor->>'id' as id from tasks union all select actor->>'id' from schedules
    union all select user_id from agent_sessions union all select user_id from notifications
    union all select id from users where role = 'admin'`
  expect(owners.map(({ id }) => id)).toEqual(Array(7).fill('owner'))
  const readBy = async (userId: string) => (await listEntries(sql, { userId, limit: 10 }, new Date())).items.length
  expect([await readBy('owner'), await readBy('another admin')]).toEqual([1, 0])
})
