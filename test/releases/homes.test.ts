// Each folder beside this file holds what a release made, and what every later one must open whole.
// RELEASE=1.2.3 adds those of the present version. What is there is never made again.
import fs from 'node:fs'
import path from 'node:path'
import { connectDatabase, currentSchema, readVersion, type Sql } from '@tenuto/db'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { childEntry, databaseKinds, silentLogger } from '../support/database.ts'
import { startPostgres } from '../support/postgres-server.ts'
import { databaseOf } from '../support/processes.ts'
import { startPuppet } from '../support/puppet.ts'
import type { Repo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { expectReleaseAnswers } from './answers.ts'
import { makeReleaseBackup, makeReleaseHome } from './make-home.ts'
import { loadServerDump, releaseFolder, releases, schemaVersionOf, unpackHome } from './unpack.ts'

const kinds = databaseKinds()
const [puppet, server] = await Promise.all([startPuppet(), kinds.includes('server') ? startPostgres() : undefined])
afterAll(() => Promise.all([puppet.close(), server?.stop()]))

if (process.env.RELEASE) {
  const [embedded, onServer] = [releaseFolder(process.env.RELEASE), releaseFolder(process.env.RELEASE, 'server')]
  if (!fs.existsSync(path.join(embedded, 'home.tar.br'))) await makeReleaseHome(embedded)
  if (!fs.existsSync(path.join(embedded, 'backup.tar.gz'))) await makeReleaseBackup(embedded)
  if (!fs.existsSync(onServer)) await makeReleaseHome(onServer, server.newDatabase())
}

function daemonOn(home: string, url?: string): Tenuto {
  const tenuto = new Tenuto({ home, env: url ? { TENUTO_DATABASE_URL: url } : {} })
  onTestFinished(async () => void (await tenuto.stop()))
  return tenuto
}

async function expectWholeAndWorking(tenuto: Tenuto, folder: string, repo: Repo): Promise<void> {
  fs.appendFileSync(path.join(tenuto.home, 'config.toml'), puppet.config('alpha'))
  const { api } = await tenuto.start()
  await expectReleaseAnswers(tenuto, folder)

  const [{ id, project_id }] = (await api.listChats()).items
  expect((await api.listUsers()).items.filter(({ role }) => role === 'admin')).toMatchObject([{ id: 'owner' }])
  await api.updateProject({ id: project_id, path: repo.path })
  const found = await until(
    'the index',
    async () => (await api.searchMemory({ project_id, query: 'aardvarks' })).items[0],
  )
  expect(found.text).toContain('aardvark')
  expect((await tenuto.turn(id, puppet.runs('echo more >> staged.txt'), { agent: 'alpha' })).state).toBe('completed')
  await api.applyChanges({ id, revision: (await api.getChanges({ id })).revision })
  await api.undoApply({ id: (await api.listApplies({ project_id })).items.at(-1).id })
  expect([repo.read('staged.txt'), repo.read('applied.txt')]).toEqual(['staged\nmore\n', null])
}

/** A migration's last statement sets the version. This holds it there, with all its other work flushed to disk. */
const STALL = `
  create function stall() returns trigger language plpgsql as $$ begin
    checkpoint;
    execute format('copy (select) to %L', current_setting('data_directory') || '/stalled');
    perform pg_sleep(600);
    return new;
  end $$;
  create trigger stall before update on schema_version for each row execute function stall()`

describe.each(releases().flatMap((release) => kinds.map((kind) => [release, kind])))('%s, %s', (release, kind) => {
  const hasCurrentSchema = schemaVersionOf(release) === currentSchema().version
  const newDatabase = () => (kind === 'server' ? server.newDatabase() : undefined)

  function releasedHome() {
    const [folder, url] = [releaseFolder(release, kind), newDatabase()]
    const { home, repo } = unpackHome(folder)
    if (url) loadServerDump(home, url)
    return { tenuto: daemonOn(home, url), folder, repo, url }
  }

  test('its home opens whole, and works on', async () => {
    const { tenuto, folder, repo } = releasedHome()
    await expectWholeAndWorking(tenuto, folder, repo)
  })

  test('its backup restores whole, and works on', async () => {
    const [tenuto, folder] = [daemonOn(scratchFolder('home'), newDatabase()), releaseFolder(release)]
    expect(await tenuto.cli(['restore', path.join(folder, 'backup.tar.gz')])).toMatchObject({ code: 0 })
    await expectWholeAndWorking(tenuto, folder, unpackHome(folder).repo)
  })

  test('its home loses nothing to a kill in the middle of its migration', async ({ skip }) => {
    skip(hasCurrentSchema, 'the schema has not changed since this release')
    const { tenuto, folder, repo, url } = releasedHome()
    async function inDatabase<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
      const { sql, close } = await connectDatabase({ home: tenuto.home, url, childEntry, logger: silentLogger })
      return work(sql).finally(close)
    }
    const { version, data } = await inDatabase(async (sql) => {
      await sql.unsafe(STALL)
      const [{ data_directory }] = await sql`show data_directory`
      return { version: await readVersion(sql), data: url ? data_directory : path.join(tenuto.home, 'database/data') }
    })

    const starting = tenuto.start().catch(() => 'killed')
    await until('the migration', () => fs.existsSync(path.join(data, 'stalled')))
    const embedded = databaseOf(tenuto.pid)
    process.kill(tenuto.pid, 'SIGKILL')
    if (embedded) process.kill(embedded.pid, 'SIGKILL')
    else await server.stop().then(() => server.start())
    expect(await starting).toBe('killed')

    await inDatabase(async (sql) => {
      expect(await readVersion(sql)).toBe(version)
      await sql`drop function stall cascade`
    })
    await expectWholeAndWorking(tenuto, folder, repo)
  })
})
