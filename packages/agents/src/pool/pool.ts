import {
  type AgentInfo,
  type Backend,
  type Config,
  derived,
  type Logger,
  type NativeSession,
  type SignIn,
  TenutoError,
} from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { abortable } from '../abortable.ts'
import { createAcpBackend } from '../acp/backend.ts'
import type { AgentProfile } from '../agent-file.ts'
import type { AgentBackend } from '../backend.ts'
import { conditionsOf } from '../conditions.ts'
import { type AgentDefinition, defineAgents } from '../definitions.ts'
import { createNativeBackend } from '../native/backend.ts'
import { createOpencodeBackend } from '../opencode/backend.ts'
import { withOwnServerOnly } from '../own-tools.ts'
import type { AgentPool, Lease, LeaseObserver, SessionSpec, StartPatch } from '../session.ts'
import { Catalog } from './catalog.ts'
import { NativeSessions } from './native-sessions.ts'
import { Probes } from './probes.ts'
import { SignIns } from './sign-ins.ts'
import { withinLimits } from './turn-limits.ts'
import { type EndStatus, WarmSession } from './warm-session.ts'

interface PoolOptions {
  config: Config
  home: string
  sandbox: Sandbox
  logger: Logger
  /** The built files. In the built product, that is the folder of this code. */
  distDir?: string
  /** The agents that Markdown files define, in the home and in a project. */
  profiles?(projectId: string | undefined): Promise<AgentProfile[]>
  /** A session that had started is gone: evicted, closed, or dead. Not called for a restart, nor by `dispose`. */
  onSessionClosed(chatId: string, agent: string, status: EndStatus): void
  /** The same for every end of a session that had started, once its processes are gone. */
  onSessionEnded?(spec: SessionSpec, status: EndStatus): void
  /** Asked before a session is ended for being idle. If not, it is asked again as much later. It must not reject. */
  mayEndIdle?(spec: SessionSpec): Promise<boolean>
}

interface Slot {
  warm: WarmSession
  /** Null while it is leased. */
  idleTimer: NodeJS.Timeout | null
  idleSince: number
}

/** `defineAgents` must have accepted the settings. */
export function createAgentPool(options: PoolOptions): AgentPool {
  return new Pool(options)
}

class Pool implements AgentPool {
  readonly #backends: Record<Backend, AgentBackend>
  readonly #catalog: Catalog
  /** By (chat, agent), least recently used first. */
  readonly #slots = new Map<string, Slot>()
  readonly #endings = new Map<WarmSession, Promise<void>>()
  readonly #probes: Probes
  readonly #signIns: SignIns
  readonly #nativeSessions: NativeSessions
  readonly #disposed = new AbortController()

  constructor(private readonly options: PoolOptions) {
    const { config, home, sandbox, logger, distDir = import.meta.dirname } = options
    this.#backends = {
      acp: createAcpBackend(sandbox, distDir, config, logger),
      native: createNativeBackend(config, home, sandbox, logger),
      opencode: createOpencodeBackend(sandbox, home, config.pool, logger),
    }
    this.#catalog = new Catalog({
      config,
      agents: derived(
        () => [config.agents],
        () => defineAgents(config, home),
      ),
      sandbox,
      backends: this.#backends,
      profiles: options.profiles ?? (async () => []),
      warmSessions: (name) => this.#sessions().filter((warm) => warm.started && warm.agent.name === name),
    })
    const shared = { config, home, sandbox, catalog: this.#catalog, disposed: this.#disposed.signal }
    this.#probes = new Probes({ ...shared, start: (agent, spec) => this.#start(agent, spec) })
    this.#signIns = new SignIns({ ...shared, probes: this.#probes })
    this.#nativeSessions = new NativeSessions({ ...shared, backends: this.#backends })
  }

  async list(projectId?: string): Promise<AgentInfo[]> {
    return this.#catalog.list(projectId)
  }

  async describe(given: string, projectId?: string): Promise<AgentInfo> {
    return this.#probes.describe(await this.#catalog.find(given, projectId))
  }

  requireReady(...args: Parameters<AgentPool['requireReady']>): Promise<void> {
    return this.#probes.requireReady(...args)
  }

  async signIn(given: string, methodId: string, projectId?: string): Promise<SignIn> {
    return this.#signIns.begin(await this.#catalog.find(given, projectId), methodId)
  }

  async choose(choice: Parameters<AgentPool['choose']>[0]): Promise<AgentInfo> {
    return this.#catalog.choose(choice)
  }

  async acquire(wanted: SessionSpec, signal: AbortSignal, observer: LeaseObserver = {}): Promise<Lease> {
    const spec = wanted.access === 'read_only' ? withOwnServerOnly(wanted) : wanted
    const agent = await this.#catalog.find(spec.agent, spec.projectId)
    const found = await this.#reuse(agent, spec, signal)
    const slot = found ?? this.#open(agent, spec, await observer.beforeStart?.())
    const reused = found !== null && !slot.warm.isUnclaimed
    slot.warm.isUnclaimed = false
    const session = await (reused ? slot.warm.ready(signal) : this.#catalog.watchStart(slot.warm, signal))
    const send: Lease['prompt'] = (prompt) =>
      this.#catalog.watchTurn(slot.warm, prompt, session.origin === 'new' && !reused)
    let released = false
    return {
      origin: reused ? 'warm' : session.origin,
      nativeId: session.nativeId,
      readsHistory: agent.backend === 'native',
      profile: agent.profile,
      offer: () => slot.warm.offer(),
      isCommand: (text) => slot.warm.isCommand(text),
      prompt: (prompt) => (agent.backend === 'native' ? send(prompt) : withinLimits(prompt, send)),
      release: () => {
        if (released) return
        released = true
        this.#rest(slot)
      },
      discard: () => slot.warm.end('closed'),
    }
  }

  async warm(wanted: SessionSpec): Promise<void> {
    const spec = wanted.access === 'read_only' ? withOwnServerOnly(wanted) : wanted
    const agent = await this.#catalog.find(spec.agent, spec.projectId)
    const key = keyOf(spec)
    if (this.#slots.has(key) || [...this.#endings.keys()].some((warm) => keyOf(warm.spec) === key)) return
    const slot = this.#open(agent, spec)
    slot.warm.isUnclaimed = true
    slot.idleSince = performance.now()
    this.#endWhenIdle(slot)
    // The turn starts it again, and tells the user what is wrong.
    slot.warm
      .ready(this.#disposed.signal)
      .then((session) => session.preload?.())
      .catch((err) => this.options.logger.debug({ err }, 'an agent was not warmed'))
  }

  applyLimits(): void {
    for (const slot of this.#slots.values()) if (slot.idleTimer) this.#endWhenIdle(slot)
    this.#evictOverCap()
  }

  async limitOf(agent: string, projectId: string): Promise<string | null> {
    return (await this.#catalog.find(agent, projectId).catch(() => null))?.limit ?? null
  }

  async startAhead(spec: SessionSpec): Promise<() => Promise<void>> {
    const agent = await this.#catalog.find(spec.agent, spec.projectId)
    this.#disposed.signal.throwIfAborted()
    this.#catalog.check(agent, { access: spec.access })
    // The worktree will most likely have the checkout's settings.
    const conditions = conditionsOf(this.options, agent, spec, spec.trust?.checkout)
    return this.#backends[agent.backend].startAhead?.({ agent, spec, conditions }) ?? (async () => {})
  }

  listNativeSessions(spec: SessionSpec): Promise<NativeSession[]> {
    return this.#nativeSessions.list(spec)
  }

  readNativeSession(spec: SessionSpec, id: string): ReturnType<AgentPool['readNativeSession']> {
    return this.#nativeSessions.read(spec, id)
  }

  isWarm(chatId: string, agent: string): boolean {
    return Boolean(this.#slots.get(keyOf({ chatId, agent }))?.warm.started)
  }

  async close(chatId: string): Promise<void> {
    const sessions = [...this.#sessions(), ...this.#endings.keys()].filter((warm) => warm.spec.chatId === chatId)
    await Promise.all(sessions.map((warm) => warm.end('closed')))
  }

  async dispose(): Promise<void> {
    this.#disposed.abort(new TenutoError('shutting_down', 'Tenuto is shutting down. Try again once it is back.'))
    await Promise.all([...this.#sessions(), ...this.#endings.keys()].map((warm) => warm.end('closed')))
    await Promise.all([this.#probes.settled(), this.#signIns.settled()])
    await Promise.all(Object.values(this.#backends).map((backend) => backend.dispose()))
  }

  /** Takes the warm session if it fits `spec`. Otherwise waits until no earlier one runs, and gives null. */
  async #reuse(agent: AgentDefinition, spec: SessionSpec, signal: AbortSignal): Promise<Slot | null> {
    signal.throwIfAborted()
    const key = keyOf(spec)
    const slot = this.#slots.get(key)
    if (slot) {
      if (!slot.idleTimer)
        throw new TenutoError('turn_running', `${spec.agent} is still at work in this chat. Wait for it.`)
      const isFit = slot.warm.fits(agent, spec, conditionsOf(this.options, agent, spec))
      clearTimeout(slot.idleTimer)
      slot.idleTimer = null
      if (isFit) return slot
      this.#slots.delete(key)
      void slot.warm.end('closed')
    }
    const earlier = [...this.#endings].filter(([warm]) => keyOf(warm.spec) === key).map(([, ended]) => ended)
    await abortable(Promise.all(earlier), signal)
    return null
  }

  #open(agent: AgentDefinition, spec: SessionSpec, patch?: StartPatch): Slot {
    const slot: Slot = { warm: this.#start(agent, spec, patch), idleTimer: null, idleSince: 0 }
    this.#slots.set(keyOf(spec), slot)
    this.#evictOverCap()
    return slot
  }

  #start(agent: AgentDefinition, spec: SessionSpec, patch?: StartPatch): WarmSession {
    this.#disposed.signal.throwIfAborted()
    this.#catalog.check(agent, { access: spec.access })
    const backend = this.#backends[agent.backend]
    const { config, home, logger } = this.options
    const conditions = conditionsOf(this.options, agent, spec)
    const onEnd = (status: EndStatus, ended: Promise<void>): void => this.#forget(warm, status, ended)
    const start = { agent, spec, conditions, patch }
    const warm: WarmSession = new WarmSession({ ...start, home, backend, timeouts: config.pool, logger, onEnd })
    return warm
  }

  #forget(warm: WarmSession, status: EndStatus, ended: Promise<void>): void {
    this.#endings.set(warm, ended)
    void ended.then(() => this.#endings.delete(warm))
    const wasUsed = warm.started !== null && !warm.isUnclaimed
    if (wasUsed) void ended.then(() => this.options.onSessionEnded?.(warm.spec, status))
    const slot = this.#slots.get(keyOf(warm.spec))
    if (slot?.warm !== warm) return
    clearTimeout(slot.idleTimer ?? undefined)
    this.#slots.delete(keyOf(warm.spec))
    if (wasUsed && !this.#disposed.signal.aborted) {
      this.options.onSessionClosed(warm.spec.chatId, warm.agent.name, status)
    }
  }

  #rest(slot: Slot): void {
    const key = keyOf(slot.warm.spec)
    if (this.#slots.get(key) !== slot) return
    this.#catalog.learn(slot.warm)
    this.#slots.delete(key)
    this.#slots.set(key, slot)
    slot.idleSince = performance.now()
    this.#endWhenIdle(slot)
    this.#evictOverCap()
  }

  #endWhenIdle(slot: Slot): void {
    clearTimeout(slot.idleTimer ?? undefined)
    const left = slot.idleSince + this.options.config.pool.idle_ttl - performance.now()
    slot.idleTimer = setTimeout(() => void this.#expire(slot), Math.max(left, 0))
  }

  async #expire(slot: Slot): Promise<void> {
    const { warm, idleTimer } = slot
    const mayEnd = warm.isUnclaimed || ((await this.options.mayEndIdle?.(warm.spec)) ?? true)
    if (slot.idleTimer !== idleTimer) return
    if (mayEnd) await warm.end('closed')
    else this.#rest(slot)
  }

  #evictOverCap(): void {
    for (const slot of this.#slots.values()) {
      if (this.#slots.size <= this.options.config.pool.max_warm) return
      if (slot.idleTimer) void slot.warm.end('closed')
    }
  }

  #sessions(): WarmSession[] {
    return [...this.#slots.values()].map((slot) => slot.warm)
  }
}

function keyOf({ chatId, agent }: Pick<SessionSpec, 'chatId' | 'agent'>): string {
  return `${chatId}\n${agent}`
}
