import { setTimeout as sleep } from 'node:timers/promises'
import { openDatabase } from '@tenuto/db'
import { afterAll, test } from 'vitest'
import { startTenuto } from '../support/daemon.ts'
import { childEntry, silentLogger } from '../support/database.ts'
import { startPuppet } from '../support/puppet.ts'
import { medians, show, timed } from './measure.ts'
import { openTurnClock } from './turn-clock.ts'

const USUAL = { chats: 1000, longChatTurns: 1000, sockets: 20 }
const LARGE = { chats: 10_000, longChatTurns: 10_000, sockets: 200 }
const TURNS_EACH = 49

const puppet = await startPuppet()
const started = []
afterAll(() => Promise.all(started.map((tenuto) => tenuto.stop())).then(() => puppet.close()))

/** Rows as turns leave them, written straight to the database. They are not in memory's index, which has its own benchmark. */
async function fill(home, long, { chats, longChatTurns }) {
  const { sql, close } = await openDatabase({ home, childEntry, logger: silentLogger })
  const addTurns = (which, turns) =>
    sql.batch([
      sql`set local session_replication_role = replica`,
      sql`with made as (
          insert into tasks (id, chat_id, position, kind, access, agent, state, host, started_at, ended_at)
          select left(md5(id || '.' || turn), 20), id, 5 * turn, 'turn', 'write', 'alpha', 'completed', 'front', created_at, created_at
          from chats, generate_series(1, ${turns}::int) as turn where ${which} returning *
        )
        insert into messages (id, chat_id, position, role, task_id, text, parts, settled_seq)
        select left(md5(id || role), 20), chat_id, 2 * position + place, role, id, said,
          json_build_array(json_build_object('type', 'text', 'text', said)), position + 4
        from made, (values ('user', 0), ('assistant', 1)) as roles (role, place), repeat('Some words of a message. ', 8) as said`,
      sql`update chats set last_seq = ${5 * turns + 5} where ${which}`,
    ])
  await addTurns(sql`id = ${long.id}`, longChatTurns)
  for (let from = 1; from < chats; from += 200) {
    const made = await sql`
      insert into chats (id, project_id, title, created_at, updated_at)
      select left(md5(n::text), 20), ${long.project_id}, 'Chat ' || n, at, at
      from generate_series(${from}::int, ${from + 199}::int) as n, lateral (select now() - n * interval '1 hour' as at) as times
      returning id`
    await addTurns(sql`id = any(${made.map(({ id }) => id)}::text[])`, TURNS_EACH)
  }
  await close()
}

async function prepare(size) {
  const tenuto = await startTenuto({ config: `default_agent = "alpha"\n${puppet.config('alpha')}` })
  started.push(tenuto)
  const chat = await tenuto.newChat()
  await tenuto.stop()
  await fill(tenuto.home, chat, size)
  await tenuto.start()
  return { tenuto, chat, size }
}

async function connect({ tenuto, chat, size }) {
  const { items } = await tenuto.api.listChats({ limit: size.sockets })
  const others = await Promise.all(items.slice(1).map(({ id }) => openTurnClock(tenuto, id)))
  return [await openTurnClock(tenuto, chat.id), ...others]
}

test('ten times the usual size', async () => {
  const homes = [await prepare(LARGE), await prepare(USUAL)]
  const compare = async (what, rounds, measure) => {
    const [large, usual] = await medians(rounds, ...homes.map((home, at) => () => measure(home, at)))
    show(`1,000,000 messages: ${what}`, large, ['a tenth of it', usual])
  }
  await compare('a start', 5, ({ tenuto }) => tenuto.stop().then(() => timed(() => tenuto.start())))
  const clocks = await Promise.all(homes.map(connect))
  await compare('the list of chats', 21, ({ tenuto, chat }) =>
    timed(() => tenuto.api.listChats({ project_id: chat.project_id })),
  )
  await compare('opening the long chat', 21, ({ tenuto, chat }) =>
    timed(() => tenuto.api.listMessages({ id: chat.id })),
  )
  const cue = puppet.play((turn) => {
    turn.say('first')
    return sleep(30)
  })
  await compare('a warm prompt to its first chunk', 41, (_, at) => clocks[at][0].firstChunk(cue))
  await compare('a whole warm turn', 21, (_, at) => timed(() => clocks[at][0].run('hello')))
  for (const clock of clocks.flat()) clock.close()
})
