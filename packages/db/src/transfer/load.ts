import { TenutoError } from '@tenuto/contracts'
import type { Queryable } from '../pool.ts'
import { createTables, readVersion, refuseNewer, type Schema, upgradeTables } from '../schema.ts'
import { listTables, quoted, type Table } from './catalogue.ts'
import type { DumpContents } from './dump.ts'

const BATCH_BYTES = 2 * 2 ** 20

/** Fills a database that has no data from a dump, and brings it to the schema's version. */
export async function loadTables(
  transaction: Queryable,
  schema: Schema,
  dump: DumpContents,
  linesOf: (table: string) => AsyncIterable<string> | Iterable<string>,
): Promise<void> {
  refuseNewer('The backup', dump.schema_version, schema)
  const tables = await prepareTables(transaction, schema, dump.schema_version)
  const restoreRules = await suspendRules(transaction, tables)
  // Rows that the schema itself puts in are in the dump too. `truncate` would make every table's and index's file anew.
  await transaction.unsafe(tables.map(({ name }) => `delete from ${quoted(name)}`).join(';\n'))
  for (const { name, columns, rows } of dump.tables) {
    const table = matchTable(tables, name, columns)
    const loaded = await loadTable(transaction, table, linesOf(name))
    if (loaded !== rows)
      throw new TenutoError('invalid_request', `The backup is damaged: ${name} has ${loaded} of its ${rows} rows.`)
  }
  await restoreRules()
  await upgradeTables(transaction, schema, dump.schema_version)
}

/** Tables that a daemon made and never filled will do. */
async function prepareTables(transaction: Queryable, schema: Schema, version: number): Promise<Table[]> {
  const found = await readVersion(transaction)
  if (found === null) await createTables(transaction, schema, version)
  const tables = await listTables(transaction)
  if (found !== null && (found !== version || (await hasRows(transaction, tables)))) {
    const message = 'The database is already in use, and was left as it is. Restore into a new --home'
    throw new TenutoError('invalid_state', `${message}, or with TENUTO_DATABASE_URL naming an empty database.`)
  }
  return tables
}

/** The schema itself puts in one user, the first admin. A daemon that nobody has worked with may have an audit log. */
async function hasRows(transaction: Queryable, tables: Table[]): Promise<boolean> {
  const tests = tables
    .filter(({ name }) => name !== 'audit_log')
    .map(({ name }) => `exists (select from ${quoted(name)} offset ${name === 'users' ? 1 : 0})`)
  return (await transaction.unsafe(`select 1 where ${tests.join(' or ')}`)).length > 0
}

/**
 * Takes away foreign keys, so that rows can come in any order, and triggers, whose work is already in the dump.
 * Putting the keys back checks every row. A table's owner may do all this, with no further right.
 */
async function suspendRules(transaction: Queryable, tables: Table[]): Promise<() => Promise<void>> {
  const names = tables.map(({ name }) => quoted(name))
  const keys = await transaction<{ owner: string; name: string; definition: string }[]>`
    select conrelid::regclass::text as owner, quote_ident(conname) as name, pg_get_constraintdef(oid) as definition
    from pg_constraint where contype = 'f' and conrelid = any(${names}::text[]::regclass[]) order by oid`
  const run = async (statements: string[]): Promise<void> => void (await transaction.unsafe(statements.join(';\n')))
  await run([
    ...keys.map(({ owner, name }) => `alter table ${owner} drop constraint ${name}`),
    ...names.map((name) => `alter table ${name} disable trigger user`),
  ])
  return () =>
    run([
      ...keys.map(({ owner, name, definition }) => `alter table ${owner} add constraint ${name} ${definition}`),
      ...names.map((name) => `alter table ${name} enable trigger user`),
    ])
}

/** The table with the dump's columns in the dump's order, which in a migrated database may differ from a new one's. */
function matchTable(tables: Table[], name: string, names: string[]): Table {
  const known = tables.find((table) => table.name === name)?.columns ?? []
  const columns = names.flatMap((wanted) => known.filter((column) => column.name === wanted))
  if (columns.length === names.length) return { name, columns }
  throw new TenutoError(
    'invalid_request',
    `The backup's table ${name} does not fit this Tenuto. Restore it with the version that made it.`,
  )
}

async function loadTable(
  transaction: Queryable,
  { name, columns }: Table,
  lines: AsyncIterable<string> | Iterable<string>,
): Promise<number> {
  const insert = `insert into ${quoted(name)} (${columns.map((column) => quoted(column.name))}) overriding system value
    select ${columns.map(({ type }, at) => `(line ->> ${at})::${type}`)} from jsonb_array_elements($1::text::jsonb) as line`
  const batch: string[] = []
  let bytes = 0
  let total = 0
  const flush = async (): Promise<void> => {
    total += batch.length
    bytes = 0
    if (batch.length > 0) await transaction.unsafe(insert, [`[${batch.splice(0)}]`])
  }
  for await (const line of lines) {
    batch.push(line)
    bytes += line.length
    if (bytes > BATCH_BYTES) await flush()
  }
  await flush()
  for (const column of columns.filter(({ sequence }) => sequence)) {
    await transaction.unsafe(`select setval($1::text::regclass, max(${quoted(column.name)})) from ${quoted(name)}`, [
      column.sequence,
    ])
  }
  return total
}
