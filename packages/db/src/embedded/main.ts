// The embedded database's process, built as `database.js`. It runs in the home's `database/` folder.
import { execFile } from 'node:child_process'
import fs from 'node:fs'
import type net from 'node:net'
import path from 'node:path'
import { promisify } from 'node:util'
import { messageOf, TenutoError } from '@tenuto/contracts'
import { requireCluster } from './damage.ts'
import { createCluster, type Engine, startEngine } from './engine.ts'
import { lockFolder } from './folder-lock.ts'
import { PING } from './freeze-watch.ts'
import { Relay } from './relay.ts'
import { keepReserve } from './reserve.ts'
import type { ChildReport } from './supervisor.ts'

const DATA = 'data'
const UNFINISHED = 'unfinished-'
/** Room for one more segment of the log, and a little over. */
const LOW_DISK_BYTES = 20 * 1024 * 1024

async function serve(): Promise<void> {
  let stop = (): void => process.exit(0)
  // The channel closes however the daemon ends, `kill -9` included.
  process.on('disconnect', () => stop()).on('SIGTERM', () => stop())
  if (!process.connected) stop()
  process.on('message', () => process.send?.(PING, undefined, undefined, () => {}))

  const { server, socket } = await lockFolder()
  process.on('exit', () => fs.rmSync(socket, { force: true }))
  let accept = (client: net.Socket): unknown => client.destroy()
  server.on('connection', (client) => accept(client))

  if (!fs.existsSync(DATA) && !process.env.RESTARTED) await createData()
  requireCluster(path.resolve(DATA))
  const engine = await startEngine(path.resolve(DATA), crash)
  const relay = new Relay(engine)
  accept = (client) => relay.accept(client)
  stop = () => {
    stop = () => undefined
    shutDown(relay, engine).catch(crash)
  }
  report({ socket })
  keepReserve()
}

/** The lock is held to the very end, so that the next process waits for the last checkpoint. */
async function shutDown(relay: Relay, engine: Engine): Promise<void> {
  relay.close()
  await engine.close()
  process.exit(0)
}

/** Made under another name and then renamed, so that a crash leaves a whole cluster or none. */
async function createData(): Promise<void> {
  for (const name of fs.readdirSync('.')) {
    if (name.startsWith(UNFINISHED)) fs.rmSync(name, { recursive: true, force: true, maxRetries: 10 })
  }
  const folder = fs.mkdtempSync(UNFINISHED)
  const creation = promisify(execFile)(process.execPath, [...process.execArgv, process.argv[1] ?? '', folder])
  process.on('exit', () => creation.child.kill('SIGKILL'))
  await creation
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' })
  const files = ['.', ...names].map((name) => path.join(folder, name))
  while (files.length > 0) await Promise.all(files.splice(0, 64).map(sync))
  fs.renameSync(folder, DATA)
  await sync('.')
}

async function sync(file: string): Promise<void> {
  const handle = await fs.promises.open(file, 'r')
  await handle.sync().finally(() => handle.close())
}

function report(message: ChildReport, then?: () => void): void {
  process.send?.(message, undefined, undefined, then)
}

function crash(error: unknown): never {
  fs.writeSync(2, `${messageOf(error)}\n`)
  process.exit(1)
}

function refuse(error: unknown): void {
  const disk = fs.statfsSync('.')
  if (error instanceof TenutoError) {
    report({ code: error.code, message: error.message }, () => process.exit(1))
  } else if (disk.bavail * disk.bsize < LOW_DISK_BYTES) {
    const message = `The disk that holds ${process.cwd()} is full. Free some space and try again.`
    report({ code: 'disk_full', message }, () => process.exit(1))
  } else {
    crash(error)
  }
}

const [newCluster] = process.argv.slice(2)
if (newCluster) createCluster(path.resolve(newCluster)).then(() => process.exit(0), crash)
else serve().catch(refuse)
