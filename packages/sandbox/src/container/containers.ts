import { createHash, randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { type Config, type ContainerStatus, type Logger, messageOf, within } from '@tenuto/contracts'
import type { Adapter, SandboxedProcess, SpawnRequest } from '../adapter.ts'
import { type HostPaths, isWithin, realPath } from '../mounts.ts'
import type { Processes } from '../processes.ts'
import { identityOf, planContainer, runArguments } from './arguments.ts'
import { Container, removeContainer } from './container.ts'
import { type ContainerSettings, callEngine, type Engine, inspectEngine, requireSettings, unusable } from './engine.ts'
import { LIST_PROGRAMS } from './scripts.ts'

interface Options {
  home: string
  config: Config
  logger: Logger
  processes: Processes
  paths: HostPaths
}

/** One try of the engine and the image, under these settings. */
interface Trial {
  settings: string
  engine: Promise<Engine>
}

interface Slot {
  container: Container
  isKept: boolean
  usedAt: number
}

const SWEEP_MS = 1000
/** How long the daemon's start, or a question about its status, waits for an engine. */
const CHECK_WAIT_MS = 10_000
const NEEDED_PROGRAMS = ['cat', 'grep', 'sleep']

/** Runs commands in podman or Docker, and keeps a container warm for each worktree that is in use. */
export class Containers implements Adapter {
  /** Why the last trial failed, and what to do. */
  problem: string | null = null
  #programs: Set<string> | null = null
  #trial: Trial | null = null
  /** By plan. */
  readonly #slots = new Map<string, Slot>()
  readonly #removals = new Map<Container, Promise<void>>()
  /** A file for each container, with the engine that has it, from which the next daemon removes what a killed one left. */
  readonly #records: string
  #sweeper: NodeJS.Timeout | undefined

  constructor(private readonly options: Options) {
    this.#records = path.join(options.home, 'run', 'containers')
  }

  get settings(): ContainerSettings {
    return this.options.config.container
  }

  /** Whether the image has this program on its PATH. Null if that is not known. */
  has(command: string): boolean | null {
    return command.includes('/') ? null : (this.#programs?.has(command) ?? null)
  }

  async check(): Promise<ContainerStatus> {
    const outcome = this.#engine().then(
      ({ program }) => ({ engine: program, problem: null }),
      (error: unknown) => ({ engine: this.settings.engine ?? null, problem: messageOf(error) }),
    )
    const late = { engine: this.settings.engine ?? null, problem: 'The container engine has not answered yet.' }
    return { image: this.settings.image ?? null, ...(await within(CHECK_WAIT_MS, outcome, () => late)) }
  }

  spawn(request: SpawnRequest): SandboxedProcess {
    const { program } = requireSettings(this.settings)
    const plan = planContainer(request, this.settings, this.options.paths)
    if (plan.port && !plan.network) {
      throw unusable('A server in a container with no network cannot be reached. Set container.network = true.')
    }
    const key = JSON.stringify(plan)
    const slot = this.#slots.get(key) ?? this.#open(key, program, plan)
    slot.isKept ||= request.container === false || !request.container?.once
    return slot.container.exec(request)
  }

  shows(request: SpawnRequest, folder: string): boolean {
    const { mounts } = planContainer(request, this.settings, this.options.paths)
    const cover = mounts.findLast((mount) => isWithin(mount.path, folder))
    return cover !== undefined && cover.access !== 'secret'
  }

  async release(folder: string): Promise<void> {
    const isThere = (container: Container): boolean => container.plan.folder === folder
    for (const { container } of [...this.#slots.values()]) if (isThere(container)) void container.remove()
    await Promise.all([...this.#removals].map(([container, removal]) => isThere(container) && removal))
  }

  async endOrphans(): Promise<void> {
    const names = fs.existsSync(this.#records) ? fs.readdirSync(this.#records) : []
    // A home that was copied has the records of another.
    const own = names.filter((name) => name.startsWith(this.#prefix()))
    await Promise.all(
      own.map(async (name) => {
        const record = path.join(this.#records, name)
        if (await removeContainer(fs.readFileSync(record, 'utf8'), name)) fs.rmSync(record, { force: true })
        else this.options.logger.warn({ container: name }, 'could not remove a container of an earlier daemon')
      }),
    )
  }

  async dispose(): Promise<void> {
    for (const { container } of [...this.#slots.values()]) void container.remove()
    await Promise.all(this.#removals.values())
  }

  #open(key: string, program: string, plan: Container['plan']): Slot {
    const { logger, processes, paths } = this.options
    const name = this.#prefix() + randomBytes(6).toString('hex')
    const record = path.join(this.#records, name)
    fs.mkdirSync(this.#records, { recursive: true, mode: 0o700 })
    fs.writeFileSync(record, program)
    const container: Container = new Container({
      ...{ name, program, plan, logger, processes, emptyFile: paths.emptyFile, engine: this.#engine() },
      onIdle: () => {
        slot.usedAt = performance.now()
        if (!slot.isKept) void container.remove()
      },
      onEnd: (hasFailed) => {
        if (hasFailed) this.#trial = null
        if (this.#slots.get(key) !== slot) return
        this.#slots.delete(key)
        const removal = container.remove().then((isGone) => {
          this.#removals.delete(container)
          if (isGone) fs.rmSync(record, { force: true })
        })
        this.#removals.set(container, removal)
      },
    })
    const slot = { container, isKept: false, usedAt: performance.now() }
    this.#slots.set(key, slot)
    this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_MS).unref()
    return slot
  }

  /** Removes those whose folder has gone, that have been idle for long, or that are too many. */
  #sweep(): void {
    const { idle_ttl, max_warm } = this.options.config.pool
    for (const { container, usedAt } of [...this.#slots.values()].sort((a, b) => a.usedAt - b.usedAt)) {
      const isSpare = performance.now() - usedAt > idle_ttl || this.#slots.size > max_warm
      const { folder, identity } = container.plan
      if ((container.isIdle && isSpare) || identityOf(folder) !== identity) void container.remove()
    }
    if (this.#slots.size > 0) return
    clearInterval(this.#sweeper)
    this.#sweeper = undefined
  }

  /** A failure is not remembered, so an image that is pulled meanwhile needs no restart. */
  #engine(): Promise<Engine> {
    const settings = JSON.stringify(this.settings)
    if (this.#trial?.settings === settings) return this.#trial.engine
    const trial = { settings, engine: this.#try({ ...this.settings }) }
    this.#trial = trial
    trial.engine.catch((error: unknown) => {
      if (this.#trial !== trial) return
      this.#trial = null
      this.#programs = null
      this.problem = messageOf(error)
    })
    return trial.engine
  }

  /** Runs a container once, since an engine that answers may still be unable to, or to limit one. */
  async #try(settings: ContainerSettings): Promise<Engine> {
    const engine = await inspectEngine(settings)
    const args = runArguments(engine, { settings, mounts: [], network: false }, '')
    const listed = await callEngine(engine.program, ['run', ...args, LIST_PROGRAMS]).catch((error: unknown) => {
      const limits = 'container.memory_mb, container.cpus or container.processes'
      const remedy = `The image needs sh. If this host cannot enforce a limit, set ${limits} to 0.`
      throw unusable(`A container of ${settings.image} does not start (${messageOf(error)}). ${remedy}`)
    })
    const programs = new Set(listed.split('\n').map((file) => path.basename(file)))
    const missing = NEEDED_PROGRAMS.filter((name) => !programs.has(name)).join(' and ')
    if (missing) throw unusable(`The image ${settings.image} lacks ${missing}. Add that, or choose another image.`)
    this.#programs = programs
    this.problem = null
    return engine
  }

  #prefix(): string {
    const { home } = this.options
    const tag = createHash('sha256').update(realPath(home) ?? home)
    return `tenuto-${tag.digest('hex').slice(0, 8)}-`
  }
}
