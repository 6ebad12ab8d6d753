import fs from 'node:fs'
import path from 'node:path'
import { Config } from '@tenuto/contracts'
import { currentSchema, type Database, dumpTables, loadTables, readVersion, type Schema, type Sql } from '@tenuto/db'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { migrate } from '../../packages/db/src/schema.ts'
import { backUpBeforeMigration } from '../../packages/runtime/src/app/backup/backup.ts'
import { restoreBackup } from '../../packages/runtime/src/app/backup/restore.ts'
import { databaseKinds, openTestDatabase } from '../support/database.ts'
import { scratchFolder } from '../support/scratch.ts'

const fixture = (name: string) => fs.readFileSync(path.join(import.meta.dirname, 'fixtures', `${name}.sql`), 'utf8')
const FIRST: Schema = { version: 1, sql: fixture('1-first'), migrations: [] }
const THIRD: Schema = {
  version: 3,
  sql: fixture('schema'),
  migrations: ['1-first', '2-rename', '3-length'].map(fixture),
}
const noBackup = async () => {}

/** Everything that a schema defines, in any order of columns, since a migration can only add one at the end. */
async function shapeOf(sql: Sql): Promise<string[]> {
  const rows = await sql<{ line: string }[]>`
    with tables as (select oid, relname, reloptions from pg_class where relnamespace = 'public'::regnamespace and relkind = 'r')
    select concat_ws(' ', relname, reloptions, attname, format_type(atttypid, atttypmod), attnotnull, attidentity, attgenerated,
        attcollation::regcollation, pg_get_expr(adbin, adrelid)) as line
      from tables join pg_attribute on attrelid = tables.oid left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
      where attnum > 0 and not attisdropped
    union all select concat_ws(' ', relname, conname, pg_get_constraintdef(pg_constraint.oid))
      from tables join pg_constraint on conrelid = tables.oid where contype <> 'n'
    union all select indexdef from pg_indexes where schemaname = 'public'
    union all select definition from pg_views where schemaname = 'public'
    union all select pg_get_triggerdef(oid) from pg_trigger where not tgisinternal and tgrelid in (select oid from tables)
    union all select pg_get_functiondef(oid) from pg_proc where pronamespace = 'public'::regnamespace and prokind = 'f'`
  return rows.map(({ line }) => line).sort()
}

describe.each(databaseKinds())('on the %s database', (kind) => {
  let database: Database
  let sql: Sql
  const empty = async () => void (await sql.unsafe('drop schema public cascade; create schema public'))
  const rowsOf = async (query: string) => [...(await sql.unsafe(query))]
  beforeAll(async () => {
    database = await openTestDatabase(kind)
    sql = database.sql
  })
  beforeEach(empty)
  afterAll(() => database.close())

  async function bothWays(schema: Schema) {
    await empty()
    await migrate(sql, schema, noBackup)
    const fresh = await shapeOf(sql)
    await empty()
    await migrate(sql, { version: 1, sql: schema.migrations[0], migrations: [] }, noBackup)
    await migrate(sql, schema, noBackup)
    return { fresh, migrated: await shapeOf(sql) }
  }

  test("migrations end where the whole schema does: the fixture's, and Tenuto's own once it has any", async () => {
    for (const schema of [THIRD, currentSchema()].filter(({ migrations }) => migrations.length > 0)) {
      const { fresh, migrated } = await bothWays(schema)
      expect(migrated).toEqual(fresh)
    }
    const drifted = await bothWays({ ...THIRD, sql: THIRD.sql.replace('length integer not null', 'length integer') })
    expect(drifted.migrated).not.toEqual(drifted.fresh)
  })

  test('a failed backup or a failed step leaves the old database whole, and the next try keeps its rows', async () => {
    await migrate(sql, FIRST, noBackup)
    await sql`insert into notes (words) values ('four')`
    const before = await shapeOf(sql)
    await expect(migrate(sql, THIRD, () => Promise.reject(new Error('disk full')))).rejects.toThrow('disk full')
    const broken = { ...THIRD, migrations: THIRD.migrations.with(2, 'select 1 / 0') }
    await expect(migrate(sql, broken, noBackup)).rejects.toThrow('division by zero')
    expect([await readVersion(sql), await shapeOf(sql)]).toEqual([1, before])

    await migrate(sql, THIRD, noBackup)
    expect([await readVersion(sql), await rowsOf('select text, length from notes')]).toEqual([
      3,
      [{ text: 'four', length: 4 }],
    ])
  })

  test('a newer database is refused untouched', async () => {
    await migrate(sql, THIRD, noBackup)
    const before = await shapeOf(sql)
    const refusal = migrate(sql, FIRST, () => Promise.reject(new Error('it must not even be read')))
    await expect(refusal).rejects.toMatchObject({ code: 'database_too_new' })
    expect([await readVersion(sql), await shapeOf(sql)]).toEqual([3, before])
  })

  test('the backup is taken first, and restores into a later schema', async () => {
    const today = currentSchema()
    const step = 'update projects set setup = upper(setup);'
    const earlier = today.migrations.length > 0 ? today.migrations : [today.sql]
    const next = { version: today.version + 1, sql: `${today.sql}\n${step}`, migrations: [...earlier, step] }
    await migrate(sql, today, noBackup)
    await sql`insert into projects (id, path, setup) values ('p', '/work', 'make')`
    let file = ''
    await migrate(sql, next, async (version) => {
      file = await backUpBeforeMigration({ home: scratchFolder(), sql, config: Config.parse({}) }, version)
    })
    const restoreAs = async (schema: Schema) => {
      await empty()
      await restoreBackup(file, scratchFolder(), async () => ({ sql, kind, close: noBackup }), schema)
      return [await readVersion(sql), await rowsOf('select id, setup from projects')]
    }
    expect(await restoreAs(today)).toEqual([today.version, [{ id: 'p', setup: 'make' }]])
    expect(await restoreAs(next)).toEqual([next.version, [{ id: 'p', setup: 'MAKE' }]])
  })

  test('a dump carries tables that it has never heard of, with every type, rule and counter', async () => {
    const schema = {
      ...FIRST,
      sql: `${FIRST.sql}
        create table "order" (at timestamptz, ratio float8, bits bit varying, tags text[], raw json, blob bytea, words tsvector,
          twice float8 generated always as (ratio * 2) stored, note integer references notes);
        create function echo() returns trigger language plpgsql as $$ begin insert into notes (words) values ('echo'); return null; end $$;
        create trigger echo after insert on "order" for each row execute function echo();`,
    }
    await migrate(sql, schema, noBackup)
    await sql.unsafe(String.raw`
      insert into notes (parent, words) select 5000 - n + 1, repeat('é', n % 9) from generate_series(1, 5000) as n;
      insert into "order" (at, ratio, bits, tags, raw, blob, words, note) values (null, null, null, null, null, null, null, null),
        (now(), 0.1::float8 + 0.2, B'0101', array['a,b', null, 'NULL'], '{"b":  "\u0000\ud800", "a":1}', '\x00ff', 'a:1 b:2', 7)`)
    const everything = () =>
      rowsOf('select notes::text as line from notes union all select "order"::text from "order" order by 1')
    const [rows, shape] = [await everything(), await shapeOf(sql)]
    const files = new Map<string, string>()
    const dump = await dumpTables(sql, async (table, lines) => void files.set(table, (files.get(table) ?? '') + lines))
    await empty()
    await sql.begin((transaction) =>
      loadTables(transaction, schema, dump, (table) => files.get(table)?.split('\n').slice(0, -1) ?? []),
    )
    expect([await everything(), await shapeOf(sql)]).toEqual([rows, shape])
    await sql`insert into "order" default values`
    expect(await rowsOf('select max(id) from notes')).toEqual([{ max: 5003 }])
  })
})
