import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { openDatabase } from '@tenuto/db'
import fc from 'fast-check'
import { afterAll, expect, test } from 'vitest'
import { connectSocket } from '../../packages/db/src/embedded/socket.ts'
import { childEntry, silentLogger } from '../support/database.ts'
import { fuzzing } from '../support/fuzzing.ts'
import { makeHome } from '../support/home.ts'
import { databaseIn } from '../support/processes.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

// Too long for a socket's address, and its database counts its syncs in a file.
const home = path.join(scratchFolder(), 'a home with a long name '.repeat(6).trim())
fs.renameSync(makeHome(), home)
const syncs = path.join(home, 'syncs')
const countingEntry = path.join(home, 'database.js')
fs.writeFileSync(
  countingEntry,
  `const fs = require('node:fs')
  const sync = fs.fdatasyncSync
  fs.fdatasyncSync = (file) => { fs.appendFileSync(${JSON.stringify(syncs)}, '.'); sync(file) }
  import(${JSON.stringify(childEntry)})`,
)
const database = await openDatabase({ home, childEntry: countingEntry, logger: silentLogger })
const { sql } = database
await sql`create table kept (n integer)`
afterAll(() => database.close())

test('every commit is synced to disk', async () => {
  const before = fs.statSync(syncs).size
  for (let n = 0; n < 50; n++) await sql`insert into kept values (${n})`
  expect(fs.statSync(syncs).size - before).toBeGreaterThanOrEqual(50)
})

test('after kill -9 it comes back by itself, with every commit', async () => {
  await sql`insert into kept values (1000)`
  process.kill(databaseIn(home), 'SIGKILL')
  const rows = await until('the database', () => sql`select n from kept where n = 1000`.catch(() => null))
  expect(rows).toHaveLength(1)
})

test('a client that sends rubbish harms no other', async () => {
  const folder = path.join(home, 'database')
  const socketName = fs.readdirSync(folder).find((name) => fs.statSync(path.join(folder, name)).isSocket())
  const sized = (body) => Buffer.concat([Buffer.from((body.length + 4).toString(16).padStart(8, '0'), 'hex'), body])
  const startUp = sized(Buffer.from('\0\x03\0\0user\0postgres\0\0'))
  const message = fc
    .tuple(fc.constantFrom(...'QPBDECSHFdcfpX?'), fc.uint8Array({ maxLength: 12 }))
    .map(([type, body]) => Buffer.concat([Buffer.from(type), sized(Buffer.from(body))]))
  const chunks = fc.array(fc.oneof({ arbitrary: message, weight: 5 }, { arbitrary: fc.uint8Array(), weight: 1 }))
  const pid = databaseIn(home)
  for (const [greets, rubbish] of fc.sample(fc.tuple(fc.boolean(), chunks), fuzzing(150))) {
    const socket = await connectSocket(path.join(folder, socketName))
    socket.resume().end(Buffer.concat([...(greets ? [startUp] : []), ...rubbish]))
    await once(socket, 'close').catch(() => {})
    expect(await sql`select 1 as one`).toEqual([{ one: 1 }])
  }
  expect(databaseIn(home)).toBe(pid)
})
