import { once } from 'node:events'
import net from 'node:net'
import { type Database, inTransaction, isConnectionLoss } from '@tenuto/db'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { openTestDatabase } from '../support/database.ts'
import { lacks } from '../support/programs.ts'

const WAYS_TO_ASK = {
  query: (sql) => sql`select 1`,
  batch: (sql) => sql.batch([sql`select 1`, sql`select 2`]),
  transaction: (sql) => inTransaction(sql, (transaction) => transaction`select 1`),
}

/** What a server that is stopping may do to a new connection. Null: nothing listens. */
const OUTAGES = {
  refuses: null,
  resets: (socket) => socket.once('data', () => socket.resetAndDestroy()),
  'hangs up before TLS': (socket) =>
    socket.once('data', () => socket.write('S', () => socket.once('data', () => socket.end()))),
}

async function portThat(meet) {
  const server = net.createServer((socket) => meet(socket.on('error', () => socket.destroy())))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as net.AddressInfo
  if (meet) onTestFinished(() => void server.close())
  else await once(server.close(), 'close')
  return port
}

describe.skipIf(lacks('postgres'))('a server that', () => {
  let database: Database
  beforeAll(async () => {
    database = await openTestDatabase('server')
  })
  afterAll(() => database.close())

  test.each(Object.entries(OUTAGES))('%s is waited for, however it was asked', async (outage, meet) => {
    const port = await portThat(meet)
    for (const [way, ask] of Object.entries(WAYS_TO_ASK)) {
      const pool = database.openPool({ port, ssl: outage.endsWith('TLS') && 'require' })
      const failure = await ask(pool).catch((error) => error)
      await pool.end()
      expect(isConnectionLoss(failure), `${way}: ${failure}`).toBe(true)
    }
  })

  test("is up is not blamed for somebody else's broken socket", async () => {
    const port = await portThat(null)
    const callOut = () => once(net.connect(port, '127.0.0.1'), 'connect')
    const failure = await inTransaction(database.sql, callOut).catch((error) => error)
    expect([failure.code, isConnectionLoss(failure)]).toEqual(['ECONNREFUSED', false])
  })
})
