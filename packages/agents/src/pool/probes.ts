import fs from 'node:fs'
import path from 'node:path'
import { type Access, type AgentInfo, type Config, TenutoError } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import type { AgentDefinition } from '../definitions.ts'
import { baseOf } from '../logins.ts'
import { chooseModel, defineProviders } from '../native/providers.ts'
import type { AgentPool, SessionSpec } from '../session.ts'
import type { Catalog } from './catalog.ts'
import type { WarmSession } from './warm-session.ts'

interface ProbeOptions {
  config: Config
  home: string
  sandbox: Sandbox
  catalog: Catalog
  disposed: AbortSignal
  start(agent: AgentDefinition, spec: SessionSpec): WarmSession
}

/** Starts agents in an empty folder and with no prompt, to learn what they offer and whether they can work. */
export class Probes {
  readonly #running = new Map<string, Promise<void>>()

  constructor(private readonly options: ProbeOptions) {}

  async describe(agent: AgentDefinition): Promise<AgentInfo> {
    const { catalog } = this.options
    const isKnown = catalog.isKnown(agent.name) && catalog.health.startedRecently(agent)
    if (!isKnown && catalog.info(agent).available) await this.#probe(agent, 'write', {}).catch(() => {})
    return catalog.info(agent)
  }

  async requireReady(...[uses, { projectId, env }]: Parameters<AgentPool['requireReady']>): Promise<void> {
    const { catalog, config, home, sandbox } = this.options
    const wanted = await Promise.all(
      uses.map(async ({ agent, model }) => ({ agent: await catalog.find(agent, projectId), model })),
    )
    for (const { agent, model } of wanted) requireKey(config, agent, model ?? agent.model)
    // A confined project has logins of its own, of which a probe would say nothing.
    if (projectId && sandbox.confines(path.join(home, 'projects', projectId))) return
    for (const { agent, model } of wanted) {
      const refusal = catalog.health.recentRefusal(agent, model)
      if (refusal) throw refusal
    }
    const agents = [...new Map(wanted.map(({ agent }) => [baseOf(agent), agent])).values()]
    // An agent that works alone fails in its first step, before anything is paid for. So an earlier start will do.
    const unsure = agents.filter((agent) => agents.length > 1 || !catalog.health.startedRecently(agent))
    await Promise.all(unsure.map((agent) => this.#probe(agent, 'read_only', env)))
  }

  async settled(): Promise<void> {
    await Promise.allSettled(this.#running.values())
  }

  #probe(agent: AgentDefinition, access: Access, env: SessionSpec['env']): Promise<void> {
    const key = JSON.stringify([agent.name, access, env])
    const probe = this.#running.get(key) ?? this.#run(agent, access, env).finally(() => this.#running.delete(key))
    this.#running.set(key, probe)
    return probe
  }

  async #run(agent: AgentDefinition, access: Access, env: SessionSpec['env']): Promise<void> {
    const { config, home, catalog, disposed, start } = this.options
    let warm: WarmSession | undefined
    try {
      warm = start(agent, { ...probeSpec(home, agent), access, env })
      const session = await warm.ready(disposed)
      // The commands are listed a moment after the session opens. A read-only session may be offered fewer.
      if (access === 'write') {
        await session.hasCommand('')
        catalog.learn(warm)
        requireKey(config, agent, warm.offer().default_model)
      }
      catalog.health.noteStart(agent)
    } catch (error) {
      catalog.health.noteFailedStart(agent, error)
      throw error
    } finally {
      await warm?.end('closed')
    }
  }
}

/** For an agent's process that belongs to no chat. */
export function probeSpec(home: string, agent: AgentDefinition): SessionSpec {
  const cwd = path.join(home, 'run', 'probe')
  fs.mkdirSync(cwd, { recursive: true })
  const place = { chatId: 'probe', group: 'probe', cwd, groupRoot: cwd, protectedPaths: [] }
  return { ...place, agent: agent.name, access: 'write', env: {}, mcpServers: {}, nativeId: null, isProbe: true }
}

/** The built-in agent starts without a key, and misses it only when it calls the model. */
function requireKey(config: Config, agent: AgentDefinition, model: string | null): void {
  if (agent.backend !== 'native' || model === null) return
  const { name, api_key_env, key } = chooseModel(defineProviders(config), model).provider
  if (!api_key_env || key !== null) return
  const remedy = 'Set it where the daemon starts, then run `tenuto restart`.'
  throw new TenutoError(
    'agent_auth_required',
    `${agent.name} has no key for ${name}: ${api_key_env} is not set. ${remedy}`,
  )
}
