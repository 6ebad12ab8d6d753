import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { binPath, Tenuto, testEnvironment } from './daemon.ts'
import { type PostgresServer, startPostgres } from './postgres-server.ts'
import { type Puppet, startPuppet } from './puppet.ts'
import { scratchFolder, writeFiles } from './scratch.ts'
import { until } from './wait.ts'

export interface WorkerProcess {
  name: string
  home: string
  child: ChildProcess
  exited: Promise<{ code: number | null; stderr: string }>
}

interface WorkerOptions {
  agents?: string[]
  args?: string[]
  env?: Record<string, string>
  /** More of its `config.toml`. */
  config?: string
  home?: string
}

/** A front with no agent of its own, on a PostgreSQL server, and the workers that a test starts for it. */
export class Cluster {
  puppet!: Puppet
  postgres!: PostgresServer
  front!: Tenuto
  private readonly started: WorkerProcess[] = []

  /** `InProcessTenuto` is the cheaper front, where a test neither kills nor measures it. */
  constructor(private readonly Front = Tenuto) {}

  /** `reach` gives the address by which the hosts reach a new database. */
  async start(config = '[hosts]\nrun_locally = false', reach = async (url: string) => url): Promise<void> {
    this.puppet ??= await startPuppet()
    this.postgres = await startPostgres()
    this.front = await new this.Front({
      config,
      home: scratchFolder('front'),
      env: { TENUTO_DATABASE_URL: await reach(this.postgres.newDatabase()) },
    }).start()
  }

  /** Its agents find its name in `WORKER`. */
  spawnWorker(name: string, options: WorkerOptions = {}): WorkerProcess {
    const { agents = ['alpha'], args = [], env, config = '', home = scratchFolder('worker') } = options
    const { front, puppet } = this
    writeFiles(home, { 'config.toml': agents.map((agent) => puppet.config(agent)).join('') + config })
    const link = {
      TENUTO_DATABASE_URL: front.env.TENUTO_DATABASE_URL,
      TENUTO_URL: front.url,
      TENUTO_TOKEN: front.token,
    }
    const child = spawn(process.execPath, [binPath, 'worker', '--home', home, '--name', name, ...args], {
      env: { ...testEnvironment(), ...link, WORKER: name, ...env },
      stdio: ['ignore', 'ignore', 'pipe'],
    })
    const exited = Promise.all([once(child, 'exit'), child.stderr.toArray()]).then(([[code], text]) => ({
      code,
      stderr: text.join(''),
    }))
    const worker = { name, home, child, exited }
    this.started.push(worker)
    return worker
  }

  async addWorker(name: string, options?: WorkerOptions): Promise<WorkerProcess> {
    const worker = this.spawnWorker(name, options)
    await this.waitFor(name, 'up')
    return worker
  }

  async waitFor(name: string, status: string): Promise<void> {
    await until(`worker ${name} to be ${status}`, async () =>
      (await this.front.api.listWorkers()).items.some((worker) => worker.name === name && worker.status === status),
    )
  }

  async stop(): Promise<void> {
    for (const { child } of this.started) child.kill('SIGKILL')
    await this.front?.stop()
    await Promise.all([this.postgres.stop(), this.puppet.close()])
  }
}
