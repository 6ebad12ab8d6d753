import { currentSchema } from '@tenuto/db'
import { listEntries } from '@tenuto/memory'
import { expect, onTestFinished, test } from 'vitest'
import { migrate } from '../../../packages/db/src/schema.ts'
import { openTestDatabase } from '../../support/database.ts'

/** A database of 0.1.0 with these rows, brought up to date. */
async function migrated(rows: string) {
  const { sql, close } = await openTestDatabase('embedded')
  onTestFinished(close)
  const schema = currentSchema()
  await sql.unsafe('drop schema public cascade; create schema public')
  await migrate(sql, { version: 1, sql: schema.migrations[0], migrations: [] }, async () => {})
  await sql.unsafe(rows)
  await migrate(sql, schema, async () => {})
  return sql
}

test("a wake of 0.1.0 is still a wake in a fork's copy of it", async () => {
  const sql = await migrated(`
    insert into projects (id, path) values ('p', '/p');
    insert into chats (id, project_id) values ('chat', 'p'), ('fork', 'p');
    insert into tasks (id, chat_id, position, idempotency_key, kind, access, agent, state, created_at, ended_at)
    select *, 'turn', 'write', 'alpha', 'completed', '2020-01-01', '2020-01-02'
    from (values ('a', 'chat', 1, 'tenuto-wake:1'), ('b', 'fork', 1, null), ('c', 'fork', 2, null)) as given`)
  expect((await sql`select origin from tasks order by id`).map(({ origin }) => origin)).toEqual([
    'wake',
    'wake',
    'person',
  ])
})

test("what 0.1.0 stored is the first admin's", async () => {
  const sql = await migrated(`
    insert into projects (id, path) values ('p', '/p');
    insert into chats (id, project_id) values ('chat', 'p');
    insert into tasks (id, chat_id, position, kind, access, agent, state, ended_at)
      values ('a', 'chat', 1, 'turn', 'write', 'alpha', 'completed', now());
    insert into agent_sessions (chat_id, agent, native_id, cwd, access, offer) values ('chat', 'alpha', 'n', '/w', 'write', '{}');
    insert into schedules (id, project_id, name, definition, status) values ('s', 'p', 'Nightly', '{}', 'paused');
    insert into notifications (id, key, project_id, event, title, body, path) values ('n', 'k', 'p', 'message', '', '', '/');
    insert into memory_entries (id, type, name, key, description, content, importance, confidence, status, provenance, created_at, updated_at)
      values ('e', 'user', 'Pet', 'pet', '', 'A cat.', 1, 1, 'active', '{"author": "user"}', now(), now())`)
  const owners = await sql`select actor->>'id' as id from tasks union all select actor->>'id' from schedules
    union all select user_id from agent_sessions union all select user_id from notifications
    union all select id from users where role = 'admin'`
  expect(owners.map(({ id }) => id)).toEqual(Array(5).fill('owner'))
  const readBy = async (userId: string) => (await listEntries(sql, { userId, limit: 10 }, new Date())).items.length
  expect([await readBy('owner'), await readBy('another admin')]).toEqual([1, 0])
})
