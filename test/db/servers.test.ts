import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { endStalledTransactions, isConnectionLoss, joinDatabase, LOCKS, openDatabase } from '@tenuto/db'
import postgres from 'postgres'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { childEntry, silentLogger } from '../support/database.ts'
import { startPgBouncer } from '../support/pgbouncer.ts'
import { ACCOUNT, type PostgresServer, startPostgres } from '../support/postgres-server.ts'
import { lacks, programPath } from '../support/programs.ts'
import { gate, until } from '../support/wait.ts'

describe.skipIf(lacks('postgres', 'pgbouncer', 'openssl'))('a PostgreSQL server', () => {
  let server: PostgresServer
  beforeAll(async () => {
    server = await startPostgres()
  })
  afterAll(() => server.stop())

  async function openFront(url: string) {
    const database = await openDatabase({ home: '', url, childEntry, logger: silentLogger, isFront: true })
    onTestFinished(() => database.close())
    return database
  }

  function connect(url: string) {
    const sql = postgres(url, { max: 1 })
    onTestFinished(() => sql.end({ timeout: 0 }))
    return sql
  }

  async function pooled(direct: string, ...settings: string[]) {
    const { url, stop } = await startPgBouncer(direct, ...settings)
    poolers.push(stop)
    return url
  }
  const poolers = []
  afterAll(() => Promise.all(poolers.map((stop) => stop())))

  const answers = ({ sql }) => until('an answer', () => sql`select 1`.catch(() => null))
  const lockHolders = (sql) => sql`select pid from pg_locks where locktype = 'advisory' and granted
    and database = (select oid from pg_database where datname = current_database())`

  test('that restarts is locked again by its front', async () => {
    const url = server.newDatabase()
    const front = await openFront(url)
    await server.stop()
    await expect(front.check()).rejects.toMatchObject({ code: 'database_unavailable' })
    await server.start()
    await answers(front)
    await expect(openFront(url)).rejects.toMatchObject({ code: 'daemon_running' })
  })

  test('is not written to by a front without its lock, nor ever again once another has served', async () => {
    const url = server.newDatabase()
    const [front, sql] = [await openFront(url), connect(url)]
    async function takeLock() {
      const [{ pid }] = await lockHolders(sql)
      const rival = connect(url)
      const taken = rival`select pg_advisory_lock(${LOCKS.front})`.execute()
      await until('the rival to wait', async () => (await sql`select from pg_locks where not granted`).length > 0)
      await sql`select pg_terminate_backend(${pid})`
      await taken
      await expect(front.check()).rejects.toMatchObject({ code: 'database_unavailable' })
      expect(isConnectionLoss(await front.sql`delete from projects`.catch((error) => error))).toBe(true)
      return rival
    }
    await (await takeLock()).end()
    await answers(front)

    const rival = await takeLock()
    await sql`update schema_version set front = 'another'`
    await rival.end()
    expect(await front.replaced).toMatchObject({ code: 'daemon_running' })
    await expect(front.sql`select 1`).rejects.toMatchObject({ code: 'database_unavailable' })
    await answers(await openFront(url))
  })

  test('that freezes fails its queries, can be left, and is used again when it thaws', async () => {
    const [staying, leaving] = [await openFront(server.newDatabase()), await openFront(server.newDatabase())]
    server.signal('SIGSTOP')
    try {
      const [failure] = await Promise.all([staying.sql`select 1`.catch((error) => error), leaving.close()])
      expect(isConnectionLoss(failure)).toBe(true)
      await expect(staying.check()).rejects.toMatchObject({ code: 'database_unavailable' })
    } finally {
      server.signal('SIGCONT')
    }
    await answers(staying)
  })

  test("frees the locks of a worker that stalls in a transaction, and nobody else's", async () => {
    const url = server.newDatabase()
    const [front, worker, resume] = [await openFront(url), await joinDatabase(url, silentLogger), gate()]
    onTestFinished(() => worker.close())
    const stall = ({ sql }) => sql.begin(async (transaction) => resume.opened.then(() => transaction`select 1 as one`))
    const [own, theirs] = [stall(front), stall(worker).catch(isConnectionLoss)]
    await until('its end', () => Promise.race([theirs, endStalledTransactions(front.sql).then(() => false)]))
    resume.open()
    expect(await own).toEqual([{ one: 1 }])
  })

  test('behind PgBouncer in session mode has one front, whose lock goes with it though nothing is reset', async () => {
    const direct = server.newDatabase()
    const url = await pooled(direct, 'server_reset_query =')
    const front = await openFront(url)
    await expect(openFront(url)).rejects.toMatchObject({ code: 'daemon_running' })
    await front.close()
    expect(await lockHolders(connect(direct))).toEqual([])
    await answers(await openFront(url))
  })

  test.each([
    ['pool_mode = transaction'],
    ['pool_mode = transaction', 'server_round_robin = 1', 'min_pool_size = 2'],
    ['pool_mode = statement'],
  ])('behind PgBouncer with %s is refused untouched', async (...settings) => {
    const direct = server.newDatabase()
    const url = await pooled(direct, ...settings)
    const refusal = { code: 'invalid_config', message: expect.stringContaining('pool_mode = session') }
    await expect(openFront(url)).rejects.toMatchObject(refusal)
    await expect(joinDatabase(url, silentLogger)).rejects.toMatchObject(refusal)
    expect(await connect(direct)`select from pg_tables where schemaname = 'public'`).toEqual([])
  })

  test('is spoken to over TLS as psql would', async () => {
    const url = server.newDatabase()
    async function usesTls(query = '') {
      const database = await openFront(url + query)
      const [{ ssl }] = await database.sql`select ssl from pg_stat_ssl where pid = pg_backend_pid()`
      await database.close()
      return ssl
    }
    async function restartFor(kind: string) {
      fs.writeFileSync(path.join(server.data, 'pg_hba.conf'), `${kind} all all 127.0.0.1/32 trust\n`)
      await server.stop()
      await server.start('ssl=on')
    }
    expect(await usesTls()).toBe(false)
    await expect(usesTls('?sslmode=require')).rejects.toThrow(/does not support SSL/)
    await expect(usesTls('?sslmode=always')).rejects.toThrow(/"always" is not an sslmode/)

    const certify = 'req -x509 -nodes -newkey rsa:2048 -subj /CN=elsewhere -keyout server.key -out server.crt'
    execFileSync(programPath('openssl'), certify.split(' '), { ...ACCOUNT, cwd: server.data, stdio: 'pipe' })
    const root = `sslrootcert=${path.join(server.data, 'server.crt')}`
    await restartFor('host')
    expect([await usesTls(), await usesTls('?sslmode=disable'), await usesTls('?sslmode=allow')]).toEqual([
      true,
      false,
      false,
    ])
    expect(await usesTls(`?sslmode=verify-ca&${root}`)).toBe(true)
    await expect(usesTls('?sslmode=verify-ca')).rejects.toThrow(/sslrootcert/)
    await expect(usesTls(`?sslmode=verify-full&${root}`)).rejects.toThrow(/does not match/)
    vi.stubEnv('PGSSLMODE', 'disable')
    expect([await usesTls(), await usesTls('?sslmode=require')]).toEqual([false, true])
    vi.unstubAllEnvs()

    await restartFor('hostssl')
    expect(await usesTls('?sslmode=allow')).toBe(true)
    await restartFor('hostnossl')
    expect(await usesTls()).toBe(false)
  })
})
