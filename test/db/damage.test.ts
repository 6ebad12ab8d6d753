import fs from 'node:fs'
import path from 'node:path'
import { openDatabase } from '@tenuto/db'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { childEntry, silentLogger } from '../support/database.ts'
import { makeHome } from '../support/home.ts'
import { InProcessTenuto } from '../support/in-process.ts'
import { startPostgres } from '../support/postgres-server.ts'
import { databaseIn } from '../support/processes.ts'
import { lacks } from '../support/programs.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

const open = (home: string) => openDatabase({ home, childEntry, logger: silentLogger })

describe('a home whose embedded database is not whole', () => {
  const tenuto = new InProcessTenuto({ home: makeHome() })
  const data = path.join(tenuto.home, 'database/data')
  const files = { table: '', log: '' }
  beforeAll(async () => {
    await (await tenuto.start()).newChat()
    await tenuto.stop()
    const { sql, close } = await open(tenuto.home)
    const [row] = await sql`select pg_relation_filepath('chats') as file, pg_walfile_name(pg_current_wal_lsn()) as log`
    Object.assign(files, { table: row.file, log: `pg_wal/${row.log}` })
    await close()
  })

  test.each(['PG_VERSION', 'global/pg_control', 'pg_xact/0000', 'log', 'table', '.', '..'])(
    'is refused without %s',
    async (name) => {
      const [file, aside] = [path.resolve(data, files[name] ?? name), path.join(scratchFolder(), 'aside')]
      onTestFinished(async () => void (await tenuto.stop()))
      fs.renameSync(file, aside)
      await expect(tenuto.start()).rejects.toThrow(/Put (it )?back.*tenuto restore/)
      expect(fs.existsSync(file)).toBe(false)
      fs.renameSync(aside, file)
    },
  )

  test('has its chat once all of those are back', async () => {
    onTestFinished(async () => void (await tenuto.stop()))
    expect((await (await tenuto.start()).api.listChats()).items).toHaveLength(1)
  })
})

test("the recovery from a crash makes no lost table's file anew, and minds no table that was dropped", async () => {
  const home = makeHome()
  const { sql, close } = await open(home)
  onTestFinished(close)
  await sql`create table kept as select generate_series(1, 5000) as n`
  await sql`create table dropped as select 1 as n`
  await sql`checkpoint`
  await sql`insert into dropped values (2)`
  await sql`drop table dropped`
  await sql`insert into kept values (0)`
  const [row] = await sql`select pg_relation_filepath('kept') as file`
  const [file, aside] = [path.join(home, 'database/data', row.file), path.join(home, 'aside')]
  fs.renameSync(file, aside)
  process.kill(databaseIn(home), 'SIGKILL')
  const answer = () => sql`select count(*)::int as rows from kept`.then(([{ rows }]) => String(rows), String)
  await until('the refusal', async () => (await answer()).includes(`lacks ${file}`))
  expect(fs.existsSync(file)).toBe(false)
  fs.renameSync(aside, file)
  await until('every row', async () => (await answer()) === '5001')
})

test('a folder that goes while the database is in use is not made anew', async () => {
  const home = makeHome()
  const { sql, close } = await open(home)
  onTestFinished(close)
  const [data, aside] = [path.join(home, 'database/data'), path.join(home, 'aside')]
  fs.renameSync(data, aside)
  process.kill(databaseIn(home), 'SIGKILL')
  await until('the refusal', () =>
    sql`select`.then(
      () => false,
      (error) => error.code === 'database_unavailable',
    ),
  )
  expect(fs.existsSync(data)).toBe(false)
})

describe('a home that used a server', () => {
  function serverHome(Daemon: typeof Tenuto, env = {}) {
    const tenuto = new Daemon({ home: scratchFolder('home'), env })
    fs.writeFileSync(path.join(tenuto.home, 'database.kind'), 'server\n')
    onTestFinished(async () => void (await tenuto.stop()))
    return tenuto
  }

  test('names the variable to set, for a service and a worker too', async () => {
    const tenuto = serverHome(Tenuto, { DATABASE_URL: 'postgres://tenuto@127.0.0.1:1/tenuto' })
    await expect(tenuto.start()).rejects.toThrow(/TENUTO_DATABASE_URL is not set.*service\.env.*rename it/)
    expect(fs.existsSync(path.join(tenuto.home, 'database'))).toBe(false)
    expect((await tenuto.cli(['worker'])).stderr).toMatch(/needs TENUTO_DATABASE_URL.*rename it.*service\.env/)
  })

  test.skipIf(lacks('postgres'))('does not begin again on an empty database unless it is told to', async () => {
    const server = await startPostgres()
    onTestFinished(() => server.stop())
    const tenuto = serverHome(InProcessTenuto, { TENUTO_DATABASE_URL: server.newDatabase() })
    await expect(tenuto.start()).rejects.toThrow(/is empty.*delete .*database\.kind/)
    fs.rmSync(path.join(tenuto.home, 'database.kind'))
    expect((await (await tenuto.start()).api.getStatus()).database).toBe('server')
  })
})
