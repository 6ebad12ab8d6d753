import { type ChildProcess, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import { descendantsOf } from './processes.ts'
import { programPath } from './programs.ts'
import { lastingFolder, scratchFolder } from './scratch.ts'

/** PostgreSQL refuses to run as root. */
export const ACCOUNT = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined

export async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as net.AddressInfo
  await new Promise((closed) => server.close(closed))
  return port
}

let template: string | undefined

/** A PostgreSQL server of the test's own, on loopback. */
export class PostgresServer {
  private readonly programs = path.dirname(fs.realpathSync(programPath('postgres')))
  readonly data = scratchFolder('postgres')
  private readonly port: number
  private child?: ChildProcess
  private databases = 0

  constructor(port: number) {
    this.port = port
    execFileSync('/bin/cp', ['-Rp', `${this.template()}/.`, this.data])
  }

  get pid(): number {
    return this.child?.pid ?? Number.NaN
  }

  /** Makes an empty database and returns its URL. */
  newDatabase(): string {
    const name = `test${++this.databases}`
    this.run('createdb', '-h', '127.0.0.1', '-p', String(this.port), '-U', 'tenuto', name)
    return `postgres://tenuto@127.0.0.1:${this.port}/${name}`
  }

  /** With SIGSTOP its connections stay open and say nothing, as when a network drops every packet. */
  signal(signal: 'SIGSTOP' | 'SIGCONT'): void {
    signalFamily(this.child.pid, signal)
  }

  async start(...more: string[]): Promise<this> {
    const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off', 'lc_messages=C', ...more]
    const args = ['-D', '.', '-p', String(this.port), ...settings.flatMap((setting) => ['-c', setting])]
    const child = spawn(path.join(this.programs, 'postgres'), args, { ...ACCOUNT, cwd: this.data })
    this.child = child
    let log = ''
    await new Promise<void>((resolve, reject) => {
      child.once('exit', () => reject(new Error(`PostgreSQL did not start:\n${log}`)))
      child.stderr.setEncoding('utf8').on('data', (text) => {
        log = (log + text).slice(-4000)
        if (log.includes('ready to accept connections')) resolve()
      })
    })
    return this
  }

  /** Cuts off its clients. `start` brings it back on the same port. */
  async stop(): Promise<void> {
    const child = this.child
    this.child = undefined
    if (child?.kill('SIGINT')) await once(child, 'exit')
  }

  /** `initdb` takes a second, so a process runs it once and its servers start from copies. */
  private template(): string {
    if (!template) {
      const folder = lastingFolder('postgres')
      if (ACCOUNT) fs.chownSync(folder, ACCOUNT.uid, ACCOUNT.gid)
      const options = ['-U', 'tenuto', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync']
      execFileSync(path.join(this.programs, 'initdb'), ['-D', '.', ...options], {
        ...ACCOUNT,
        cwd: folder,
        stdio: 'pipe',
      })
      template = folder
    }
    return template
  }

  private run(program: string, ...args: string[]): void {
    execFileSync(path.join(this.programs, program), args, { ...ACCOUNT, cwd: this.data, stdio: 'pipe' })
  }
}

export function signalFamily(pid: number, signal: NodeJS.Signals): void {
  process.kill(pid, signal)
  for (const child of descendantsOf(pid)) {
    try {
      process.kill(child.pid, signal)
    } catch {
      // It has just ended.
    }
  }
}

export async function startPostgres(): Promise<PostgresServer> {
  return new PostgresServer(await freePort()).start()
}
