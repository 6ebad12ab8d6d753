import { type ChildProcess, spawn } from 'node:child_process'
import path from 'node:path'
import { AwakeTimer, type ErrorCode, type Logger, TenutoError, within } from '@tenuto/contracts'
import { unavailable } from '../errors.ts'
import { DAMAGE_REMEDY } from './damage.ts'
import { FreezeWatch, PING } from './freeze-watch.ts'

/** What the child says once it has started, or cannot. */
export type ChildReport = { socket: string } | { code: ErrorCode; message: string }

interface Run {
  child: ChildProcess
  watch: FreezeWatch
  socketPath: Promise<string>
  ended: Promise<void>
}

const START_LIMIT_MS = 300_000
const STOP_LIMIT_MS = 10_000
/** A process that waits for a dead disk outlasts even SIGKILL. */
const KILL_LIMIT_MS = 3000
const READY_MS = 500
const STDERR_TAIL = 1500
/** The optimising compiler would cost 100 MB and makes no turn quicker. Most of the engine's code never runs. */
const V8_FLAGS = ['--liftoff-only', '--wasm-lazy-validation', '--max-semi-space-size=2']
/** Without these, glibc keeps what the compiler and large answers have freed. */
const SPARING_MALLOC = { MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: '131072' }

/**
 * Keeps the database's child process. One that froze is killed. One that died is started again by the next
 * connection, which the pool and its listeners ask for with backoff.
 */
export class Supervisor {
  /** Settles with the first child's start. */
  readonly started: Promise<unknown>
  #run: Run | null = null
  #stopped = false
  /** Once a child has served, no later one may take a missing cluster for a first start. */
  #hasServed = false

  constructor(
    private readonly folder: string,
    private readonly entry: string,
    private readonly logger: Logger,
  ) {
    this.started = this.socketPath()
    // Nobody may be waiting yet.
    this.started.catch(() => {})
  }

  /** Resolves when a child is ready for connections. */
  async socketPath(): Promise<string> {
    if (this.#stopped) throw new TenutoError('database_unavailable', 'The database is closed.')
    this.#run ??= this.#start()
    return this.#run.socketPath
  }

  async check(): Promise<void> {
    const isReady = await within<unknown>(READY_MS, this.socketPath(), () => false)
    if (!isReady || !(await this.#run?.watch.isAlive())) throw unavailable('The embedded database does not answer.')
  }

  async stop(): Promise<void> {
    this.#stopped = true
    if (!this.#run) return
    const { child, ended } = this.#run
    child.kill('SIGTERM')
    // In case it is paused.
    child.kill('SIGCONT')
    await within<unknown>(STOP_LIMIT_MS, ended, () => child.kill('SIGKILL'))
    await within(KILL_LIMIT_MS, ended, () => this.logger.error({}, 'the embedded database did not end'))
  }

  #start(): Run {
    // Detached, so that Ctrl-C reaches only the daemon, which still needs its database to drain.
    const child = spawn(process.execPath, [...V8_FLAGS, this.entry], {
      cwd: this.folder,
      env: { ...SPARING_MALLOC, PATH: process.env.PATH, RESTARTED: this.#hasServed ? '1' : '' },
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    })
    const limit = new AwakeTimer(START_LIMIT_MS, () => child.kill('SIGKILL'))
    const watch = new FreezeWatch(child, () => {
      this.logger.error({ pid: child.pid }, 'the embedded database is frozen; restarting it')
      child.kill('SIGKILL')
    })
    let stderr = ''
    let refusal: TenutoError | undefined
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      stderr = (stderr + text).slice(-STDERR_TAIL)
    })
    child.on('error', (error) => {
      stderr += error.message
    })
    const ended = new Promise<void>((resolve) => child.once('close', () => resolve()))
    const socketPath = new Promise<string>((resolve, reject) => {
      child.on('message', (report: ChildReport | typeof PING) => {
        if (report === PING) return
        limit.clear()
        this.#hasServed ||= 'socket' in report
        if ('socket' in report) resolve(path.join(this.folder, report.socket))
        else refusal = new TenutoError(report.code, report.message)
      })
      child.once('close', (code, signal) => {
        limit.clear()
        this.#run = null
        if (!this.#stopped && !refusal) this.logger.error({ code, signal, stderr }, 'the embedded database exited')
        reject(refusal ?? this.#failedStart(stderr.trim() || `it exited with ${signal ?? code}`))
      })
    })
    return { child, watch, socketPath, ended }
  }

  #failedStart(reason: string): TenutoError {
    return new TenutoError(
      'database_unavailable',
      `The database in ${this.folder} did not start: ${reason}\nIt may be damaged. ${DAMAGE_REMEDY}`,
    )
  }
}
