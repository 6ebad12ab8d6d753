import path from 'node:path'
import {
  type AgentInfo,
  type AgentOffer,
  type Backend,
  type Config,
  derived,
  findAgent,
  hasCode,
  isManager,
  isSameAgent,
  PLAN_MODE,
  TenutoError,
  unguardedNotice,
} from '@tenuto/contracts'
import { childEnvironment, findProgram, type Sandbox } from '@tenuto/sandbox'
import type { AgentProfile } from '../agent-file.ts'
import { readOnlyUnavailable } from '../agent-process.ts'
import type { AgentBackend, BackendSession, Login } from '../backend.ts'
import { requireChoice } from '../choices.ts'
import { cleanLabel } from '../clean-output.ts'
import { containerOf, isContained, whyNotInImage } from '../container/choice.ts'
import { type AgentDefinition, deriveAgent } from '../definitions.ts'
import { baseOf } from '../logins.ts'
import type { AgentPool, Prompt, PromptResult } from '../session.ts'
import { Health } from './health.ts'
import { versionWarning, type WarmSession } from './warm-session.ts'

interface CatalogOptions {
  config: Config
  /** Those of the settings as they are now. */
  agents(): AgentDefinition[]
  sandbox: Sandbox
  backends: Record<Backend, AgentBackend>
  /** The agents that Markdown files define; of two with one name, the first counts. */
  profiles(projectId: string | undefined): Promise<AgentProfile[]>
  warmSessions(agent: string): WarmSession[]
}

type Choice = Parameters<AgentPool['choose']>[0]

interface Learned {
  offer: AgentOffer
  version: string | null
  at: number
}

const NO_OFFER: AgentOffer = { models: [], modes: [], commands: [], default_model: null }
/** An older offer refuses nothing, since the user may have added a provider meanwhile. */
const OFFER_TRUSTED_MS = 5 * 60_000

/** Which agents exist, and what their sessions have told about them. */
export class Catalog {
  /** What an agent said under other settings is forgotten. */
  readonly #known = derived(
    () => [this.options.config.agents, this.options.config.providers],
    () => new Map<string, Learned>(),
  )
  readonly health: Health
  /** By `baseOf`: what a sign-in that is under way wants of the user. */
  readonly signingIn = new Map<string, AgentInfo['signing_in']>()

  constructor(private readonly options: CatalogOptions) {
    this.health = new Health(options.config)
  }

  async list(projectId?: string): Promise<AgentInfo[]> {
    const defaultName = this.#defaultName()
    return (await this.#all(projectId)).map((agent) => this.info(agent, defaultName))
  }

  /** Throws `unknown_agent`. */
  async find(name: string, projectId?: string): Promise<AgentDefinition> {
    const configured = this.options.agents().find((agent) => agent.name === name)
    const agents = configured ? [configured] : await this.#all(projectId)
    const agent = findAgent(agents, name)
    if (agent) return agent
    const known = agents.map((each) => each.name)
    const message = `There is no agent "${name}". Choose one of ${known.join(', ')}, or add it to config.toml.`
    throw new TenutoError('unknown_agent', message, { details: { known } })
  }

  /** Where the manager has not chosen in its place, as for a flow, its name stands for the default agent. */
  async choose({ agent = this.options.config.default_agent, ...choice }: Choice): Promise<AgentInfo> {
    const isDefault = agent === undefined || (isManager(agent) && !findAgent(await this.#all(choice.projectId), agent))
    const name = isDefault ? this.#defaultName() : agent
    if (name === undefined) {
      const remedy = 'Install one (npm install -g opencode-ai), or take a first look with `tenuto demo`.'
      throw new TenutoError('agent_unavailable', `No coding agent is installed. ${remedy}`)
    }
    return this.check(await this.find(name, choice.projectId), choice)
  }

  check(agent: AgentDefinition, { model, mode, access }: Choice): AgentInfo {
    const { name } = agent
    const { checkModel } = this.options.backends[agent.backend]
    const info = this.info(agent)
    if (!info.available) throw this.#unavailable(agent)
    if (access === 'read_only' && info.read_only === 'unavailable')
      throw readOnlyUnavailable(agent, this.options.sandbox)
    if (model) checkModel?.(model)
    const offers = model || mode ? this.#trustedOffers(name) : []
    if (offers.length === 0) return info
    const offered = (what: 'models' | 'modes'): AgentOffer['models'] => offers.flatMap((offer) => offer[what])
    if (model && !checkModel) requireChoice(name, 'model', offered('models'), model)
    if (mode && mode !== PLAN_MODE) requireChoice(name, 'mode', offered('modes'), mode)
    return info
  }

  info(agent: AgentDefinition, defaultName: string | undefined = this.#defaultName()): AgentInfo {
    const { sandbox, warmSessions } = this.options
    const learned = this.#known().get(agent.name)
    const version = learned?.version ?? null
    const withoutSandbox = agent.readOnly.proven ? 'tools' : 'unavailable'
    const available = this.#isAvailable(agent)
    const { status, reason } = this.health.statusOf(agent)
    const own = this.options.backends[agent.backend].describe?.(agent)
    const contained = isContained(agent, sandbox)
    const guarded = own?.guarded ?? (contained || (sandbox.available && agent.guard))
    return {
      ...(learned?.offer ?? { ...NO_OFFER, default_model: agent.model }),
      name: agent.name,
      backend: agent.backend,
      is_default: isSameAgent(agent.name, defaultName),
      scripted: agent.scripted,
      untested: agent.preset?.tested === null,
      guarded,
      unguarded_reason: guarded ? null : (agent.guard && sandbox.reason) || 'It has sandbox = "none" in config.toml.',
      restraints: restraintsOf(agent, sandbox),
      read_only: sandbox.available || contained ? 'os' : withoutSandbox,
      version,
      warning: reason ?? versionWarning(agent, version) ?? (agent.notes?.join(' ') || null),
      install: (contained && whyNotInImage(agent, sandbox)) || (agent.preset?.install ?? null),
      sign_in: agent.preset?.signIn ?? null,
      sign_in_methods: this.loginsOf(agent).map(({ terminal, startArgs: _, ...login }) => ({
        ...login,
        needs_terminal: terminal !== null,
      })),
      signing_in: this.signingIn.get(baseOf(agent)) ?? null,
      warm_sessions: warmSessions(agent.name).length,
      ...own,
      ...(agent.profile && describeProfile(agent.profile)),
      available,
      ...(available ? { status, reason } : { status: 'missing', reason: this.#unavailable(agent).message }),
    }
  }

  /** The ways to sign in that the agent has named, and its own command for it. */
  loginsOf(agent: AgentDefinition): Login[] {
    const named = this.options.backends[agent.backend].logins?.(agent) ?? []
    const args = agent.preset?.signInArgs
    // With another program in the preset's place, such as npx, these arguments would mean something else.
    if (!args || path.basename(agent.command) !== agent.preset?.command) return named
    return [...named, { id: 'terminal', name: [agent.preset.command, ...args].join(' '), terminal: { args, env: {} } }]
  }

  isKnown(name: string): boolean {
    return this.#trustedOffers(name).length > 0
  }

  learn(warm: WarmSession): void {
    if (!warm.started) return
    const version = warm.started.version && cleanLabel(warm.started.version)
    this.#known().set(warm.agent.name, { offer: warm.offer(), version, at: Date.now() })
  }

  /** Waits for a chat's session to start, and learns from how that went. */
  async watchStart(warm: WarmSession, signal: AbortSignal): Promise<BackendSession> {
    try {
      const session = await warm.ready(signal)
      this.learn(warm)
      this.health.noteStart(warm.agent)
      return session
    } catch (error) {
      if (this.options.sandbox.confines(warm.spec.cwd)) throw inConfinedProject(warm.agent, error)
      if (!signal.aborted) this.health.noteFailedStart(warm.agent, error)
      throw error
    }
  }

  /** The same for a turn. Before an agent's first in a chat, the user is told if the guard cannot work. */
  watchTurn(warm: WarmSession, prompt: Prompt, isFirst: boolean): Promise<PromptResult> {
    const { agent, spec } = warm
    // How it fares with one project's own login says nothing of the agent.
    if (this.options.sandbox.confines(spec.cwd)) {
      return warm.prompt(prompt).catch((error: unknown) => Promise.reject(inConfinedProject(agent, error)))
    }
    const isUnmeant = spec.access === 'write' && agent.guard && !this.options.sandbox.turnedOff
    const text = isFirst && isUnmeant && unguardedNotice(this.info(agent))
    if (text) prompt.emit({ type: 'notice', level: 'warning', code: 'unguarded', text })
    return this.health.watchTurn(agent, prompt.model, warm.prompt(prompt))
  }

  /** A file cannot take the name of a configured agent. */
  async #all(projectId: string | undefined): Promise<AgentDefinition[]> {
    const agents = this.options.agents()
    const all = new Map(agents.map((agent) => [agent.name.toLowerCase(), agent]))
    for (const profile of await this.options.profiles(projectId)) {
      const key = profile.name.toLowerCase()
      const taken = all.get(key)
      const note = `${profile.file} has the same name, and is left out.`
      all.set(key, taken ? { ...taken, notes: [...(taken.notes ?? []), note] } : deriveAgent(agents, profile))
    }
    return [...all.values()]
  }

  #trustedOffers(name: string): AgentOffer[] {
    const learned = this.#known().get(name)
    if (!learned || Date.now() - learned.at > OFFER_TRUSTED_MS) return []
    return [learned.offer, ...this.options.warmSessions(name).map((warm) => warm.offer())]
  }

  #defaultName(): string | undefined {
    const { config, agents } = this.options
    const { default_agent: named } = config
    if (named !== undefined && (!isManager(named) || findAgent(agents(), named))) return named
    // A program with the name of an untested preset may be another, as AWS's `copilot` is.
    const isGuess = ({ name, preset }: AgentDefinition): boolean => preset?.tested === null && !(name in config.agents)
    const candidates = agents().toSorted((a, b) => Number(isGuess(a)) - Number(isGuess(b)))
    return candidates.find((agent) => this.#isAvailable(agent))?.name
  }

  #isAvailable(agent: AgentDefinition): boolean {
    if (agent.profile?.problem) return false
    if (agent.backend === 'native') return this.options.backends.native.describe?.(agent).available ?? false
    if (isContained(agent, this.options.sandbox)) return whyNotInImage(agent, this.options.sandbox) === null
    return findProgram(agent.command, childEnvironment(agent.env, pathVariables())) !== null
  }

  #unavailable(agent: AgentDefinition): TenutoError {
    const reason =
      agent.profile?.problem ??
      (agent.backend === 'native'
        ? `Give it a model: ${this.options.backends.native.describe?.(agent).install}.`
        : isContained(agent, this.options.sandbox) && whyNotInImage(agent, this.options.sandbox))
    if (reason) return new TenutoError('agent_unavailable', `${agent.name} is not available. ${reason}`)
    const remedy = agent.preset
      ? `To install it: ${agent.preset.install}`
      : `Check agents.${agent.name} in config.toml.`
    const cause = `${agent.command} was not found`
    return new TenutoError('agent_unavailable', `${agent.name} is not available: ${cause}. ${remedy}`)
  }
}

function inConfinedProject({ name, backend }: AgentDefinition, error: unknown): unknown {
  if (backend === 'native' || !hasCode(error, 'agent_auth_required')) return error
  const remedy = "Sign in from one of its terminals, or have an admin put a key in the project's env in config.toml."
  const message = `${name} is not signed in here: a project with members has none of the daemon's logins or keys. ${remedy}`
  return new TenutoError(error.code, message, { cause: error })
}

function describeProfile({ file, base, description, permissions, problem }: AgentProfile): Partial<AgentInfo> {
  return { definition: { file, base, description, permissions }, ...(problem && { warning: problem, install: null }) }
}

/** Reading all of `process.env` is slow, and this is on the path of every message. */
function pathVariables(): NodeJS.ProcessEnv {
  return { PATH: process.env.PATH, VIRTUAL_ENV: process.env.VIRTUAL_ENV }
}

/** What holds an agent besides its permissions, in words for the user. Two agents with the same one are held alike. */
function restraintsOf(agent: AgentDefinition, sandbox: Sandbox): string[] {
  const { backend, entry, guard, profile } = agent
  const builtIn = backend === 'native'
  const container = containerOf(agent, sandbox)
  // With no working sandbox, the built-in agent has no shell, and so is confined still.
  const guarded = container || (guard && (builtIn ? !sandbox.turnedOff : sandbox.available))
  return [
    guarded && 'the guard on your checkout',
    guarded && (container || builtIn || entry.sandbox === 'strict') && 'a sandbox that hides your other files',
    (container ? !container.network : guarded && builtIn && !entry.network) && 'a sandbox with no network',
    profile?.tools && `the tool list of ${profile.name}`,
    profile?.hooks?.some(({ mode }) => mode === 'sync') && `the hooks of ${profile.name}`,
  ].filter((restraint) => typeof restraint === 'string')
}
