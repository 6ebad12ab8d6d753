import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import schemaSql from '../../../schema.sql?raw'
import { LOCKS } from './locks.ts'
import type { Queryable, Sql } from './pool.ts'

export interface Schema {
  version: number
  /** Makes a new database at `version`. */
  sql: string
  /** Empty at version 1. Later, the first is version 1's schema, and each other leads on by one version. */
  migrations: string[]
}

export function currentSchema(): Schema {
  const files = import.meta.glob<string>('../migrations/*.sql', { query: '?raw', import: 'default', eager: true })
  const migrations = Object.entries(files)
    .sort(([a], [b]) => Number.parseInt(path.basename(a), 10) - Number.parseInt(path.basename(b), 10))
    .map(([, sql]) => sql)
  return { version: Math.max(1, migrations.length), sql: schemaSql, migrations }
}

/** Null for a database that Tenuto has not used yet. */
export async function readVersion(sql: Queryable): Promise<number | null> {
  const [table] = await sql<[{ found: boolean }]>`select to_regclass('schema_version') is not null as found`
  if (!table.found) return null
  const [row] = await sql<{ version: number }[]>`select version from schema_version`
  return row?.version ?? null
}

/** Makes the empty tables of any version up to the schema's own. */
export async function createTables(transaction: Queryable, schema: Schema, version: number): Promise<void> {
  const scripts = version === schema.version ? [schema.sql] : schema.migrations.slice(0, version)
  for (const script of scripts) await transaction.unsafe(script)
  await transaction`insert into schema_version (version) values (${version})`
}

/** Leads the tables of an older version on to the schema's own. */
export async function upgradeTables(transaction: Queryable, schema: Schema, from: number): Promise<void> {
  for (const script of schema.migrations.slice(from)) await transaction.unsafe(script)
  await transaction`update schema_version set version = ${schema.version}`
}

export function refuseNewer(what: string, version: number, schema: Schema): void {
  if (version <= schema.version) return
  throw new TenutoError(
    'database_too_new',
    `${what} is from a newer Tenuto (schema ${version}; this one knows ${schema.version}). ` +
      'It was left untouched. Upgrade Tenuto to use it.',
    { details: { found: version, supported: schema.version } },
  )
}

/** Brings a database to the schema's version, all or nothing. An old one is backed up first. */
export async function migrate(sql: Sql, schema: Schema, backUp: (version: number) => Promise<void>): Promise<void> {
  const found = await readVersion(sql)
  if (found === schema.version) return
  if (found !== null) {
    refuseNewer('The database', found, schema)
    await backUp(found)
  }
  await sql.begin(async (transaction) => {
    await transaction`select pg_advisory_xact_lock(${LOCKS.schema})`
    const version = await readVersion(transaction)
    if (version === null) return createTables(transaction, schema, schema.version)
    refuseNewer('The database', version, schema)
    await upgradeTables(transaction, schema, version)
  })
}
