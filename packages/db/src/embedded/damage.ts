import fs from 'node:fs'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import type { Sql } from '../pool.ts'

/** Without the first, PGlite would make a new cluster over the old one. The others it reports in no useful words. */
const NEEDED = [
  'PG_VERSION',
  'postgresql.conf',
  'global/pg_control',
  'global/pg_filenode.map',
  'base',
  'pg_wal',
  'pg_xact',
]

export const DAMAGE_REMEDY =
  'Put back what is missing from a copy, or restore a backup into a new home: `tenuto restore FILE --home FOLDER`.'

/** Before the engine starts on `data`. */
export function requireCluster(data: string): void {
  refuseMissing(data, fs.existsSync(data) ? NEEDED : ['.'])
}

/** PostgreSQL starts without a table's file, and fails only when the table is used, perhaps halfway through a change. */
export async function requireTableFiles(sql: Sql, data: string): Promise<void> {
  const rows = await sql<{ file: string }[]>`
    select pg_relation_filepath(oid) as file from pg_class where relpersistence = 'p' and pg_relation_filenode(oid) is not null`
  refuseMissing(
    data,
    rows.map(({ file }) => file),
  )
}

function refuseMissing(data: string, names: string[]): void {
  const missing = names.map((name) => path.join(data, name)).filter((file) => !fs.existsSync(file))
  if (missing.length === 0) return
  const more = missing.length > 1 ? ` and ${missing.length - 1} more` : ''
  const message = `The database lacks ${missing[0]}${more}, so Tenuto will not use it or write over it. ${DAMAGE_REMEDY}`
  throw new TenutoError('database_unavailable', message, { details: { missing } })
}
