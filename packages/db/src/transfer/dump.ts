import { TenutoError } from '@tenuto/contracts'
import type { Queryable, Sql } from '../pool.ts'
import { readVersion } from '../schema.ts'
import { listTables, quoted, type Table } from './catalogue.ts'

/** What a dump holds. Each row is a JSON array of its columns' text forms, which any PostgreSQL reads back. */
export interface DumpContents {
  schema_version: number
  tables: { name: string; columns: string[]; rows: number }[]
}

const BATCH_BYTES = 4 * 2 ** 20
const MOST_ROWS = 2000

/**
 * Hands over every table as of one instant, a batch of lines at a time. The embedded database serves nobody else
 * meanwhile, so `write` must not wait on anything slower than the disk.
 */
export function dumpTables(sql: Sql, write: (table: string, lines: string) => Promise<void>): Promise<DumpContents> {
  return sql.begin('isolation level repeatable read read only', async (transaction) => {
    await transaction.unsafe(
      "set local datestyle = 'ISO'; set local bytea_output = 'hex'; set local extra_float_digits = 3",
    )
    const schema_version = await readVersion(transaction)
    if (schema_version === null) throw new TenutoError('invalid_state', 'This database holds no Tenuto data.')
    const tables: DumpContents['tables'] = []
    for (const table of await listTables(transaction)) {
      const rows = await dumpTable(transaction, table, (lines) => write(table.name, lines))
      tables.push({ name: table.name, columns: table.columns.map(({ name }) => name), rows })
    }
    return { schema_version, tables }
  })
}

/** Batches start small and follow the size of the rows, which in one table may be a word and in another 20 MB. */
async function dumpTable(
  transaction: Queryable,
  table: Table,
  write: (lines: string) => Promise<void>,
): Promise<number> {
  const values = table.columns.map(({ name }) => `${quoted(name)}::text`).join(', ')
  await transaction.unsafe(
    `declare dump no scroll cursor for select to_json(array[${values}])::text as line from ${quoted(table.name)}`,
  )
  let total = 0
  for (let size = 4; ; ) {
    const rows = await transaction.unsafe<{ line: string }[]>(`fetch ${size} from dump`)
    const lines = rows.map(({ line }) => `${line}\n`).join('')
    await write(lines)
    total += rows.length
    if (rows.length < size) break
    size = Math.min(MOST_ROWS, size * 2, Math.ceil((size * BATCH_BYTES) / lines.length))
  }
  await transaction.unsafe('close dump')
  return total
}
