import { type Logger, messageOf, TenutoError } from '@tenuto/contracts'
import postgres from 'postgres'
import { codeOf } from './errors.ts'
import { CLOSE_SECONDS, type Connection, type PoolOptions, poolOptions, type Sql } from './pool.ts'

const URL_FORM = 'postgres://USER:PASSWORD@HOST:5432/DATABASE'
const OLDEST_VERSION = 14
const CONNECT_SECONDS = 10
/** Every version of the schema has these. Other migration tools keep a `schema_version` too. */
const OWN_TABLES = ['schema_version', 'chats']

const REMEDIES: Record<string, string> = {
  '28P01': 'Check the user and the password.',
  '28000': "Check the user, and the server's pg_hba.conf.",
  '3D000': 'Create the database first, with `createdb`.',
}

/** Connects to the PostgreSQL server at `url`. No error repeats the URL, which may hold a password. */
export async function connectServer(
  url: string,
  logger: Logger,
  settings: Record<string, number> = {},
): Promise<Connection> {
  const usual = poolOptions(logger)
  const openPool = (options: PoolOptions): Sql =>
    createPool(url.trim(), { ...usual, connection: { ...usual.connection, ...settings }, ...options })
  const sql = openPool({})
  const close = (): Promise<void> => sql.end({ timeout: CLOSE_SECONDS })
  try {
    await checkServer(sql)
    return { sql, kind: 'server', openPool, close }
  } catch (error) {
    await close()
    if (error instanceof TenutoError) throw error
    const remedy = REMEDIES[codeOf(error)] ?? 'Check that the server runs and that the address is right.'
    const reason = (messageOf(error) || codeOf(error)).replace(/\.$/, '')
    throw new TenutoError(
      'database_unavailable',
      `Cannot use the database in TENUTO_DATABASE_URL: ${reason}. ${remedy}`,
    )
  }
}

/** A mistaken address must not put Tenuto's tables among another program's. */
export async function refuseForeignTables(sql: Sql): Promise<void> {
  const tables = await sql<{ name: string }[]>`
    select relname as name from pg_class
    where relkind in ('r', 'p') and relnamespace = (select oid from pg_namespace where nspname = current_schema())
      and not exists (select from pg_depend where objid = pg_class.oid and deptype = 'e')
    order by relname`
  const names = tables.map(({ name }) => name)
  if (names.length === 0 || OWN_TABLES.every((name) => names.includes(name))) return
  const message =
    `The database in TENUTO_DATABASE_URL holds another program's tables (${names.slice(0, 3).join(', ')}), and was left ` +
    'untouched. Make an empty database for Tenuto and name that, or unset the variable to use the embedded one.'
  throw new TenutoError('invalid_config', message)
}

function createPool(url: string, options: PoolOptions): Sql {
  const malformed = new TenutoError(
    'invalid_config',
    `TENUTO_DATABASE_URL must look like ${URL_FORM}, with special characters in the password percent-encoded, and any ` +
      'certificate file that it names must be readable. Unset it to use the embedded database.',
  )
  // An `@` after the host means that a `/` or `?` in the password would be taken for the end of the host.
  if (!/^postgres(ql)?:\/\/[^/?]*([/?][^@]*)?$/i.test(url)) throw malformed
  try {
    return postgres(url, { connect_timeout: CONNECT_SECONDS, ...options })
  } catch {
    throw malformed
  }
}

async function checkServer(sql: Sql): Promise<void> {
  const [server] = await sql<[{ version: number; encoding: string }]>`
    select current_setting('server_version_num')::int / 10000 as version, current_setting('server_encoding') as encoding`
  if (server.version < OLDEST_VERSION) {
    const message = `The server in TENUTO_DATABASE_URL is PostgreSQL ${server.version}. Use ${OLDEST_VERSION} or later.`
    throw new TenutoError('invalid_config', message)
  }
  if (server.encoding !== 'UTF8') {
    const message = `The database in TENUTO_DATABASE_URL is ${server.encoding}. Make one with \`createdb -E UTF8 -T template0\`.`
    throw new TenutoError('invalid_config', message)
  }
}
