import { hasCode, type Logger, messageOf, TenutoError, within } from '@tenuto/contracts'
import postgres from 'postgres'
import { codeOf } from '../errors.ts'
import { CLOSE_SECONDS, type Connection, type PoolOptions, pauseAfter, poolOptions, type Sql } from '../pool.ts'
import { isBehindPooler, refuseSharedSessions } from './pooler.ts'
import { isRefusedForTls, tlsChoices } from './tls.ts'
import { type Claim, Watchdog } from './watchdog.ts'

const URL_FORM = 'postgres://USER:PASSWORD@HOST:5432/DATABASE'
const OLDEST_VERSION = 14
const CONNECT_SECONDS = 10
const START_MS = 15_000
/** In session mode each connection takes one of a pooler's few for as long as it is open: PgBouncer has 20 by default. */
const POOLED = { main: 3, further: 1 }
/** Every version of the schema has these. Other migration tools keep a `schema_version` too. */
const OWN_TABLES = ['schema_version', 'chats']

const NAME_ROOT = "Name the file of the server's certificate authority as `sslrootcert`."
const REMEDIES: Record<string, string> = {
  '28P01': 'Check the user and the password.',
  '28000': "Check the user, and the server's pg_hba.conf.",
  '3D000': 'Create the database first, with `createdb`.',
  SSL_NOT_SUPPORTED: 'Turn TLS on at the server, or lower `sslmode`.',
  DEPTH_ZERO_SELF_SIGNED_CERT: NAME_ROOT,
  SELF_SIGNED_CERT_IN_CHAIN: NAME_ROOT,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: NAME_ROOT,
}

/** Who connects, for those that the server must be able to tell apart. */
interface Identity {
  name?: string
  claim?: Claim
}

/** Connects to the PostgreSQL server at `url`. No error repeats the URL, which may hold a password. */
export async function connectServer(url: string, logger: Logger, { name, claim }: Identity = {}): Promise<Connection> {
  const usual = poolOptions(logger)
  const { address, isPooled } = await findServer(url.trim(), usual).catch(explainStart)
  const open = (options: PoolOptions): Sql => {
    const pool = createPool(address, { ...usual, ...options })
    // Set here, since one in the address would win over an option.
    if (name) pool.options.connection.application_name = name
    return pool
  }
  const watchdog = new Watchdog(open, logger, claim)
  await watchdog.start(START_MS).catch(explainStart)
  // The watchdog paces the tries while the server is away; a pause of the pool's own would outlast the outage.
  const backoff = (attempts: number): number => (watchdog.isConnected ? pauseAfter(attempts) : 0)
  const openPool = (options: PoolOptions): Sql =>
    open({ socket: watchdog.socket, backoff, ...(isPooled && { max: POOLED.further }), ...options })
  const sql = openPool(isPooled ? { max: POOLED.main } : {})
  const close = (): Promise<void> => sql.end({ timeout: CLOSE_SECONDS }).finally(() => watchdog.stop())
  return { sql, kind: 'server', openPool, check: watchdog.check, replaced: watchdog.claimLost, close }
}

interface Found {
  /** With the TLS mode that worked. */
  address: string
  isPooled: boolean
}

async function findServer(url: string, options: PoolOptions): Promise<Found> {
  const isUnixSocket = Boolean(createPool(url, options).options.path)
  const [first = url, second] = tlsChoices(url, isUnixSocket)
  try {
    return await inspectServer(first, options)
  } catch (error) {
    if (!second || !isRefusedForTls(error)) throw error
    return inspectServer(second, options).catch((next: unknown) => Promise.reject(isRefusedForTls(next) ? error : next))
  }
}

async function inspectServer(address: string, options: PoolOptions): Promise<Found> {
  const open = (): Sql => createPool(address, { ...options, max: 1 })
  const [one, other] = [open(), open()]
  const inspect = async (): Promise<Found> => {
    const isPooled = await isBehindPooler(one)
    if (isPooled) await refuseSharedSessions(one, other)
    await checkServer(one)
    return { address, isPooled }
  }
  try {
    return await within(START_MS, inspect(), () => {
      throw new Error('it does not answer')
    })
  } finally {
    await Promise.all([one, other].map((pool) => pool.end({ timeout: 1 })))
  }
}

function explainStart(error: unknown): never {
  if (error instanceof TenutoError && !hasCode(error, 'database_unavailable')) throw error
  const remedy = REMEDIES[codeOf(error)] ?? 'Check that the server runs and that the address is right.'
  const cause = error instanceof TenutoError ? error.cause : error
  const reason = (messageOf(cause) || codeOf(cause)).replace(/\.$/, '')
  throw new TenutoError('database_unavailable', `Cannot use the database in TENUTO_DATABASE_URL: ${reason}. ${remedy}`)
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
