import { type AgentInfo, type AgentOffer, TenutoError } from '@tenuto/contracts'
import { childEnvironment, findProgram, type Sandbox } from '@tenuto/sandbox'
import { readOnlyUnavailable } from '../agent-process.ts'
import { requireChoice } from '../choices.ts'
import { cleanLabel } from '../clean-output.ts'
import type { AgentDefinition } from '../definitions.ts'
import type { AgentPool } from '../session.ts'
import { versionWarning } from './version-warning.ts'
import type { WarmSession } from './warm-session.ts'

interface CatalogOptions {
  agents: Map<string, AgentDefinition>
  defaultAgent: string | undefined
  sandbox: Sandbox
  hasBackend(agent: AgentDefinition): boolean
  warmSessions(agent: string): WarmSession[]
}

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
  private readonly options: CatalogOptions
  private readonly learned = new Map<string, Learned>()
  private readonly problems = new Map<string, string>()

  constructor(options: CatalogOptions) {
    this.options = options
  }

  list(): AgentInfo[] {
    const defaultName = this.defaultName()
    return [...this.options.agents.values()].map((agent) => this.info(agent, defaultName))
  }

  /** Throws `unknown_agent`. */
  find(name: string): AgentDefinition {
    const agent = this.options.agents.get(name)
    if (agent) return agent
    const known = [...this.options.agents.keys()]
    const message = `There is no agent "${name}". Choose one of ${known.join(', ')}, or add it to config.toml.`
    throw new TenutoError('unknown_agent', message, { details: { known } })
  }

  choose({ agent: name = this.defaultName(), model, mode, access }: Parameters<AgentPool['choose']>[0]): AgentInfo {
    if (name === undefined) {
      const remedy = 'Install one (npm install -g opencode-ai), or take a first look with `tenuto demo`.'
      throw new TenutoError('agent_unavailable', `No coding agent is installed. ${remedy}`)
    }
    const agent = this.find(name)
    const info = this.info(agent)
    if (!info.available) throw this.unavailable(agent)
    if (access === 'read_only' && info.read_only === 'unavailable')
      throw readOnlyUnavailable(agent, this.options.sandbox)
    const offers = model || mode ? this.trustedOffers(name) : []
    if (offers.length === 0) return info
    if (model)
      requireChoice(
        name,
        'model',
        offers.flatMap((offer) => offer.models),
        model,
      )
    if (mode)
      requireChoice(
        name,
        'mode',
        offers.flatMap((offer) => offer.modes),
        mode,
      )
    return info
  }

  info(agent: AgentDefinition, defaultName: string | undefined = this.defaultName()): AgentInfo {
    const { sandbox, warmSessions } = this.options
    const learned = this.learned.get(agent.name)
    const version = learned?.version ?? null
    const withoutSandbox = agent.readOnly.proven ? 'tools' : 'unavailable'
    return {
      ...(learned?.offer ?? { ...NO_OFFER, default_model: agent.model }),
      name: agent.name,
      backend: agent.backend,
      available: this.isAvailable(agent),
      is_default: agent.name === defaultName,
      scripted: agent.scripted,
      guarded: sandbox.available && agent.guard,
      read_only: sandbox.available ? 'os' : withoutSandbox,
      version,
      warning: this.problems.get(agent.name) ?? versionWarning(agent, version),
      install: agent.preset?.install ?? null,
      sign_in: agent.preset?.signIn ?? null,
      warm_sessions: warmSessions(agent.name).length,
    }
  }

  isKnown(name: string): boolean {
    return this.trustedOffers(name).length > 0
  }

  learn(warm: WarmSession): void {
    if (!warm.started) return
    const version = warm.started.version && cleanLabel(warm.started.version)
    this.learned.set(warm.agent.name, { offer: warm.offer(), version, at: Date.now() })
    this.problems.delete(warm.agent.name)
  }

  /** Shown as the agent's warning until one of its sessions starts. */
  noteProblem(name: string, problem: string): void {
    this.problems.set(name, problem)
  }

  private trustedOffers(name: string): AgentOffer[] {
    const learned = this.learned.get(name)
    if (!learned || Date.now() - learned.at > OFFER_TRUSTED_MS) return []
    return [learned.offer, ...this.options.warmSessions(name).map((warm) => warm.offer())]
  }

  private defaultName(): string | undefined {
    return this.options.defaultAgent ?? [...this.options.agents.values()].find((agent) => this.isAvailable(agent))?.name
  }

  private isAvailable(agent: AgentDefinition): boolean {
    if (!this.options.hasBackend(agent)) return false
    return findProgram(agent.command, childEnvironment(agent.env, pathVariables())) !== null
  }

  private unavailable(agent: AgentDefinition): TenutoError {
    const remedy = agent.preset
      ? `To install it: ${agent.preset.install}`
      : `Check agents.${agent.name} in config.toml.`
    const cause = this.options.hasBackend(agent)
      ? `${agent.command} was not found`
      : `this version of Tenuto has no "${agent.backend}" backend`
    return new TenutoError('agent_unavailable', `${agent.name} is not available: ${cause}. ${remedy}`)
  }
}

/** Reading all of `process.env` is slow, and this is on the path of every message. */
function pathVariables(): NodeJS.ProcessEnv {
  return { PATH: process.env.PATH, VIRTUAL_ENV: process.env.VIRTUAL_ENV }
}
