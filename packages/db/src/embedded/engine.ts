import fs from 'node:fs'
import path from 'node:path'
import { type Extension, PGlite } from '@electric-sql/pglite'
import { writeWithReserve } from './reserve.ts'

/** The one PostgreSQL session that all clients share. */
export interface Engine {
  /** Runs whole protocol messages, and returns the whole answer. */
  run(messages: Buffer): Buffer
  close(): Promise<void>
}

const SETTINGS = {
  fsync: 'on',
  // PGlite's `fdatasync` does nothing and cannot be replaced; its `fsync` can.
  wal_sync_method: 'fsync',
  // The system's own cache stands behind these.
  shared_buffers: '8MB',
  // The tables of locks are sized by the number of processes, and there is one. A migration locks every table.
  max_connections: '1',
  max_wal_senders: '0',
  autovacuum_worker_slots: '1',
  max_locks_per_transaction: '1024',
  max_wal_size: '128MB',
  min_wal_size: '32MB',
  // A plan that was cached while a table was small must not scan it after it has grown.
  enable_seqscan: 'off',
  // A failed statement is the client's to report, and its text may be a user's.
  log_min_messages: 'fatal',
  log_min_error_statement: 'panic',
}

/** What PGlite's main loop exits with to unwind from an ordinary SQL error. */
const SQL_ERROR_STATUS = 100

/** What is used of Emscripten's file system over Node's. PGlite's version is pinned for it. */
interface NodeFileSystem {
  node_ops: {
    mknod(parent: { name: string }, name: string, mode: number, device: number): unknown
  }
  stream_ops: {
    fsync?(stream: { nfd: number; node: { name: string; mode: number } }): number
    write(stream: { nfd: number }, buffer: Int8Array, offset: number, length: number, position?: number): number
  }
  tryFSOperation(operation: () => void): void
}

const LIST = 'tenuto_table_files'

/** `onBroken` must end the process: PostgreSQL has stopped in mid-step, and only recovery from its log is safe. */
export async function startEngine(dataDir: string, onBroken: (error: unknown) => never): Promise<Engine> {
  const tables = new TableFiles(dataDir)
  const db = await PGlite.create({
    dataDir,
    extensions: { safeFiles: safeFiles(tables, onBroken) },
    startParams: [
      ...PGlite.defaultStartParams.filter((parameter) => parameter !== '-F'),
      ...Object.entries(SETTINGS).flatMap(([name, value]) => ['-c', `${name}=${value}`]),
    ],
    onStderr: (line) => {
      fs.writeSync(2, `${line}\n`)
      return false
    },
  })
  tables.started()
  reportAborts(db, onBroken)
  return { run: (messages) => run(db, messages), close: () => db.close() }
}

/** Makes a new cluster. It takes several hundred megabytes that are never given back. */
export async function createCluster(dataDir: string): Promise<void> {
  const db = await PGlite.create({ dataDir })
  await db.close()
}

/** The streaming call, because the plain one parses every row. With no sync asked for, it ends before it returns. */
function run(db: PGlite, messages: Buffer): Buffer {
  const chunks: Buffer[] = []
  void db.execProtocolRawStream(messages, { syncToFs: false, onRawData: (data) => chunks.push(Buffer.from(data)) })
  return chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)
}

/**
 * PGlite never syncs, its writes know no reserve, and it would make a lost table's file anew. This is an extension so
 * that it is in place before crash recovery writes anything.
 */
function safeFiles(tables: TableFiles, onBroken: (error: unknown) => never): Extension {
  const install = (module: object): void => {
    const files = (module as { NODEFS: NodeFileSystem }).NODEFS
    files.stream_ops.fsync = ({ nfd, node }) => {
      const isFolder = (node.mode & fs.constants.S_IFMT) === fs.constants.S_IFDIR
      files.tryFSOperation(() => (isFolder ? fs.fsyncSync(nfd) : fs.fdatasyncSync(nfd)))
      if (node.name === 'pg_control') tables.checkpointed()
      return 0
    }
    const { mknod } = files.node_ops
    files.node_ops.mknod = (parent, name, ...rest) => {
      const lost = tables.lost(parent.name, name)
      return lost ? onBroken(new Error(`it lacks ${lost}.`)) : mknod(parent, name, ...rest)
    }
    files.stream_ops.write = ({ nfd }, buffer, offset, length, position) => {
      files.tryFSOperation(() => writeWithReserve(nfd, buffer.subarray(offset, offset + length), position ?? null))
      return length
    }
  }
  return {
    name: 'safe-files',
    setup: async (_db, options) => ({ emscriptenOpts: { ...options, preRun: [...(options.preRun ?? []), install] } }),
  }
}

/** PGlite ignores whatever its main loop throws, a panic included, and would go on with a corrupt session. */
function reportAborts(db: PGlite, onBroken: (error: unknown) => never): void {
  const step = db.Module._PostgresMainLoopOnce
  db.Module._PostgresMainLoopOnce = () => {
    try {
      step()
    } catch (error) {
      const isSqlError = (error as { status?: number } | null)?.status === SQL_ERROR_STATUS
      if (!isSqlError) onBroken(error)
      throw error
    }
  }
}

/**
 * A list of the tables' files as of the last checkpoint. After a crash, PostgreSQL makes a missing one anew from its
 * log, with only the pages that were written since, and the other rows would be gone without a word.
 */
class TableFiles {
  readonly #list: string
  /** Null once the engine has started. Those that went with a dropped table are never made again. */
  #missing: string[] | null

  /** Before the engine starts. */
  constructor(private readonly data: string) {
    this.#list = path.join(data, LIST)
    const listed = fs.existsSync(this.#list) ? fs.readFileSync(this.#list, 'utf8').split('\n') : []
    this.#missing = listed.filter((name) => !fs.existsSync(path.join(data, name)))
    // A recovery removes files too, and one that is cut short must be free to make those again.
    this.#write(this.#missing)
  }

  /** The lost file that the engine is about to make anew, if it is one. */
  lost(folder: string, name: string): string | null {
    const found = this.#missing?.find((each) => `/${each}`.endsWith(`/${folder}/${name}`))
    return found ? path.join(this.data, found) : null
  }

  started(): void {
    this.#missing = null
    this.checkpointed()
  }

  checkpointed(): void {
    if (this.#missing) return
    const databases = fs.readdirSync(path.join(this.data, 'base')).filter(isNumber)
    this.#write(['global', ...databases.map((name) => `base/${name}`)].flatMap((folder) => this.#tablesIn(folder)))
  }

  /** Every recovery makes an unlogged table anew from its `_init` file. */
  #tablesIn(folder: string): string[] {
    const names = new Set(fs.readdirSync(path.join(this.data, folder)))
    return [...names].filter((name) => isNumber(name) && !names.has(`${name}_init`)).map((name) => `${folder}/${name}`)
  }

  #write(names: string[]): void {
    try {
      fs.writeFileSync(this.#list, names.join('\n'))
    } catch {
      // A full disk must not stop the database. A list that is cut short only notices less.
    }
  }
}

function isNumber(name: string): boolean {
  return /^\d+$/.test(name)
}
