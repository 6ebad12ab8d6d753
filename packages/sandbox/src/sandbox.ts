import fs from 'node:fs'
import path from 'node:path'
import { Config, type DaemonStatus, type Logger, TenutoError } from '@tenuto/contracts'
import type { Adapter, SandboxedProcess, SpawnRequest } from './adapter.ts'
import { type Bubblewrap, findBubblewrap } from './bubblewrap.ts'
import { confine, othersOf, type ProjectPlace, projectAt } from './confinement.ts'
import { Containers } from './container/containers.ts'
import { innerGuard, writeGuardScript } from './guard-scripts.ts'
import { HostAdapter } from './host.ts'
import { type HostPaths, realPath } from './mounts.ts'
import { Processes } from './processes.ts'

interface SandboxOptions {
  home: string
  /** The settings in force, which are read as they are used. */
  config?: Config
  /** By default, that of `config`. */
  mode?: Config['sandbox']
  logger: Logger
  /** Tenuto's files outside the home, such as the database's socket. */
  secrets?: string[]
}

interface Started {
  adapter: Adapter
  request: SpawnRequest
  isConfined: boolean
}

const OFFER = 'Or use podman or Docker, with sandbox = "container" and container.image in config.toml.'

export async function createSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { config = Config.parse({}), mode = config.sandbox } = options
  const sandbox = new Sandbox({ ...options, config }, mode, await bubblewrapFor(mode))
  await sandbox.status()
  return sandbox
}

/** The one way to start an agent or a command. */
export class Sandbox {
  readonly #paths: HostPaths
  readonly #processes: Processes
  readonly #host: HostAdapter
  readonly #containers: Containers
  readonly #live = new Map<SandboxedProcess, Started>()
  #projects: ProjectPlace[] = []
  #guardVersion = 0
  #isDisposed = false

  constructor(
    private readonly options: SandboxOptions & { config: Config },
    private mode: Config['sandbox'],
    private bubblewrap: Bubblewrap,
  ) {
    const { home, config, logger, secrets = [] } = options
    this.#paths = { secrets: [home, ...secrets], checkouts: [], emptyFile: path.join(home, 'run', 'empty') }
    this.#processes = new Processes(home, logger)
    this.#host = new HostAdapter(this.#processes, this.#paths, () => this.bubblewrap)
    this.#containers = new Containers({ home, config, logger, processes: this.#processes, paths: this.#paths })
  }

  /** Whether bubblewrap works. */
  get available(): boolean {
    return this.bubblewrap.program !== null
  }

  /** Why it does not, and what to do. */
  get reason(): string | null {
    return this.bubblewrap.reason
  }

  /** By the user's own `sandbox = "none"`. */
  get turnedOff(): boolean {
    return this.mode === 'none'
  }

  /** Whether a request that does not say runs in a container. */
  get usesContainers(): boolean {
    return this.mode === 'container'
  }

  /** As they were last found. */
  get containers(): Pick<Containers, 'settings' | 'problem' | 'has'> {
    return this.#containers
  }

  /**
   * For a process that serves several chats: a shell's words with which it starts a command that sees only `own` of
   * `shared`, and cannot look into that process. Null where one sandbox cannot be started inside another.
   */
  get innerGuard(): ((shared: string, own: string) => string) | null {
    const found = this.bubblewrap
    return found.program !== null && found.nests ? (shared, own) => innerGuard(found.program, shared, own) : null
  }

  /** After an edit of the settings, for what starts from now on. */
  async setMode(next: Config['sandbox']): Promise<void> {
    if (next !== this.mode) {
      this.bubblewrap = await bubblewrapFor(next)
      this.mode = next
      this.#guardVersion++
      this.protect(this.#paths.checkouts, this.#projects)
    }
    await this.status()
  }

  /** Where a setting asks for containers, it tries the engine and the image, unless they are known to work. */
  async status(): Promise<DaemonStatus['sandbox']> {
    const isWanted = Object.values(this.options.config.agents).some(({ sandbox }) => sandbox === 'container')
    const { available, reason } = this
    if (!this.usesContainers && !isWanted) return { available, reason }
    const container = { ...(await this.#containers.check()), for_all: this.usesContainers }
    if (!this.usesContainers) return { available, reason, container }
    return { available: container.problem === null, reason: container.problem, container }
  }

  /** Whether all that starts in this folder is held to its project, or refused. */
  confines(cwd: string): boolean {
    return this.#confinedAt(cwd) !== undefined
  }

  /**
   * Throws `command_failed` if the program or the folder is missing. With no bubblewrap, `guard` runs unguarded and the
   * others throw: `read_only_unavailable` for `read_only`, and `command_failed` for `strict` and in a confined project.
   * What is meant for a container never runs outside one: it throws, or prints the problem and fails.
   */
  spawn(asked: SpawnRequest): SandboxedProcess {
    const { command, cwd } = asked
    if (this.#isDisposed) throw new TenutoError('shutting_down', 'Tenuto is shutting down. Try again once it is back.')
    if (!fs.existsSync(cwd)) throw new TenutoError('command_failed', `Cannot run ${command}: ${cwd} does not exist.`)
    const project = this.#confinedAt(cwd)
    const chosen = (project || asked.policy.kind !== 'none') && (asked.container ?? (this.usesContainers && {}))
    if (project && !chosen && !this.available) {
      throw new TenutoError('command_failed', `This project has members, so it needs a sandbox. ${this.reason}`)
    }
    const network = asked.policy.kind === 'strict' ? asked.policy.network : this.#containers.settings.network
    const placed = { ...asked, container: chosen && { ...chosen, network: chosen.network ?? network } }
    const request = project ? confine(placed, project, this.#paths.checkouts) : placed
    const adapter = chosen ? this.#containers : this.#host
    const started = adapter.spawn(request)
    this.#live.set(started, { adapter, request, isConfined: project !== undefined })
    void started.exited.then(() => this.#live.delete(started))
    return started
  }

  /**
   * Names the folders that are read-only for whatever starts from now on, and the projects. What runs for a confined
   * project is ended if it started before that was confined, or can see a folder that is now another project's.
   */
  protect(checkouts: string[], projects: ProjectPlace[] = []): void {
    const known = new Set(this.#paths.checkouts)
    const added = checkouts.filter((folder) => !known.has(folder) && fs.existsSync(folder))
    if (this.available && added.length > 0) this.#guardVersion++
    this.#paths.checkouts = checkouts
    // A clean-up command may still run for a project that has been removed.
    const removed = this.#projects.filter(({ id, isConfined }) => isConfined && !projects.some((now) => now.id === id))
    this.#projects = [...projects, ...removed.map((project) => ({ ...project, checkouts: [] }))]
    for (const [started, { adapter, request, isConfined }] of this.#live) {
      const project = this.#confinedAt(request.cwd)
      if (!project) continue
      if (!isConfined || othersOf(project, added).some((folder) => adapter.shows(request, folder))) void started.end()
    }
    try {
      writeGuardScript(this.options.home, this.bubblewrap.program, this.#paths, this.#projects)
    } catch (err) {
      // A full disk must not keep the daemon from starting.
      this.options.logger.error({ err }, "could not write the guard's script")
    }
  }

  /** Rises when `protect` adds a folder, which a process that started earlier can still write to. */
  guardVersion(): number {
    return this.#guardVersion
  }

  /** Removes the containers that work in this folder. */
  release(folder: string): Promise<void> {
    return this.#containers.release(folder)
  }

  /** Ends what a killed daemon left running on this home. */
  async endOrphans(): Promise<void> {
    await Promise.all([this.#processes.endOrphans(), this.#containers.endOrphans()])
  }

  async dispose(): Promise<void> {
    this.#isDisposed = true
    await Promise.all([...this.#live.keys()].map((started) => started.end()))
    await this.#containers.dispose()
  }

  #confinedAt(cwd: string): ProjectPlace | undefined {
    if (!this.#projects.some(({ isConfined }) => isConfined)) return undefined
    const { home } = this.options
    const ownHome = cwd.startsWith(home) ? home : (realPath(home) ?? home)
    const project = projectAt(this.#projects, ownHome, cwd)
    return project?.isConfined ? project : undefined
  }
}

async function bubblewrapFor(mode: Config['sandbox']): Promise<Bubblewrap> {
  if (mode === 'none') return { program: null, reason: 'The sandbox is turned off by sandbox = "none" in config.toml.' }
  const found = await findBubblewrap()
  return found.program === null && mode === 'auto' ? { program: null, reason: `${found.reason} ${OFFER}` } : found
}
