// The database's own counts of rows read show a bad plan in any query of these paths, whatever the machine's speed.
import fs from 'node:fs'
import path from 'node:path'
import postgres from 'postgres'
import { expect, onTestFinished, test } from 'vitest'
import { maintain } from '../../packages/db/src/embedded/maintenance.ts'
import { connectSocket } from '../../packages/db/src/embedded/socket.ts'
import { makeHome } from '../support/home.ts'
import { startReviewer } from '../support/reviewer.ts'

const ROWS = 5000
// A database of its own, with no other file's statistics.
const { tenuto, puppet } = await startReviewer({ home: makeHome() })

function joinDatabase() {
  const folder = path.join(tenuto.home, 'database')
  const name = fs.readdirSync(folder).find((each) => fs.statSync(path.join(folder, each)).isSocket())
  const socket = () => connectSocket(path.join(folder, name))
  const sql = postgres({ host: 'embedded', user: 'postgres', database: 'postgres', ssl: false, max: 1, socket })
  onTestFinished(() => sql.end())
  return sql
}

/** Many chats, and a long past for one of them. */
async function fill(sql, chat) {
  await sql`
    insert into chats (id, project_id, title, updated_at)
    select left(md5(n::text), 20), ${chat.project_id}, 'Chat ' || n, now() - n * interval '1 minute'
    from generate_series(1, ${ROWS}::int) as n`
  await sql.begin(async (tx) => {
    // Without triggers, so that memory has no backlog to read meanwhile.
    await tx`set local session_replication_role = replica`
    await tx`
      with made as (
        insert into tasks (id, chat_id, position, kind, access, agent, state, host, started_at, ended_at)
        select left(md5('turn' || n), 20), ${chat.id}, 5 * n, 'turn', 'write', 'alpha', 'completed', 'front', at, at
        from generate_series(1, ${ROWS}::int) as n, lateral (select now() - interval '30 days' as at) as times
        returning *
      )
      insert into messages (id, chat_id, position, role, task_id, text, parts, settled_seq)
      select left(md5(id || role), 20), chat_id, 2 * position + place, role, id, 'Words', '[]', position + 4
      from made, (values ('user', 0), ('assistant', 1)) as roles (role, place)`
    await tx`update chats set last_seq = ${5 * ROWS + 5} where id = ${chat.id}`
  })
  await maintain(sql)
}

async function rowsScanned(sql) {
  await sql`select pg_stat_force_next_flush()`
  const tables = await sql`
    select relname, (seq_tup_read + idx_tup_fetch)::int as rows
    from pg_stat_user_tables where relname in ('chats', 'tasks', 'messages')`
  return Object.fromEntries(tables.map(({ relname, rows }) => [relname, rows]))
}

test('listing chats, opening one, a turn and its changes scan no large table', async () => {
  const chat = await tenuto.newChat()
  const sql = joinDatabase()
  await fill(sql, chat)
  await tenuto.turn(chat.id, 'hello')
  const scannedBy = async (work) => {
    const before = await rowsScanned(sql)
    await work()
    const after = await rowsScanned(sql)
    return Object.keys(after).filter((table) => after[table] - before[table] >= ROWS)
  }

  expect(await scannedBy(() => sql`select count(*) from messages where text = 'none'`)).toEqual(['messages'])
  const paths = {
    list: () => tenuto.api.listChats({ project_id: chat.project_id }),
    open: () => tenuto.api.listMessages({ id: chat.id }),
    turn: () => tenuto.turn(chat.id, puppet.runs('echo more >> notes.txt')),
    changes: () => tenuto.api.getChanges({ id: chat.id }),
  }
  for (const [name, work] of Object.entries(paths)) expect.soft(await scannedBy(work), name).toEqual([])
})
