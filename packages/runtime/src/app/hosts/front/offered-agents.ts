import type { AgentPool, AgentProfile } from '@tenuto/agents'
import { type AgentInfo, findAgent, hasCode, isManager, isSameAgent, TenutoError } from '@tenuto/contracts'
import type { Core } from '../../../store/core.ts'
import type { WorkerRow } from '../workers.ts'
import { withWorkerStatus } from './worker-agents.ts'

const NO_WORKER = 'No worker that has it is up, so a message to it will wait.'
const AWAY = {
  status: 'untried',
  reason: NO_WORKER,
  warning: NO_WORKER,
  sign_in_methods: [],
  signing_in: null,
} satisfies Partial<AgentInfo>

interface Front extends Pick<Core, 'pool' | 'config' | 'database'> {
  profiles(projectId: string | undefined): Promise<AgentProfile[]>
}

/** The front's pool, in which the agents that workers offer can be listed and chosen too. */
export function withOfferedAgents(host: Front, workers: () => WorkerRow[]): AgentPool {
  const { pool, config, profiles } = host
  const offered = (): AgentInfo[] => {
    const up = workers().flatMap(({ status, agents }) => (status === 'up' ? agents : []))
    const away = workers().flatMap(({ agents }) => agents.map((agent) => ({ ...agent, ...AWAY })))
    return [...up, ...away]
      .filter(({ name }, at, all) => all.findIndex((agent) => agent.name === name) === at)
      .map((agent) => ({ ...agent, is_default: isSameAgent(agent.name, config.default_agent) }))
  }

  /** Those, and the ones that the front's files define on a base that a worker has. */
  const offeredIn = async (projectId: string | undefined): Promise<AgentInfo[]> => {
    const theirs = offered()
    const usable = theirs.length > 0 ? (await profiles(projectId)).filter(({ problem }) => !problem) : []
    if (usable.length === 0) return theirs
    const names = new Set(usable.map(({ name }) => name))
    const own = await pool.list(projectId)
    const defined = own.flatMap(({ name, definition, restraints: here }) => {
      const base = definition && names.has(name) && !findAgent(theirs, name) && findAgent(theirs, definition.base)
      if (!base) return []
      const ofFile = here.filter((restraint) => !findAgent(own, base.name)?.restraints.includes(restraint))
      const restraints = [...base.restraints, ...ofFile]
      return { ...base, name, definition, restraints, is_default: isSameAgent(name, config.default_agent) }
    })
    return [...theirs, ...defined]
  }

  /** The front's own description of an agent counts only if the front would run it. */
  const orOffered = async (
    name: string | undefined,
    projectId: string | undefined,
    ask: () => Promise<AgentInfo>,
  ): Promise<AgentInfo> => {
    const wanted = name ?? (isManager(config.default_agent) ? undefined : config.default_agent)
    const isMeant = (agent: AgentInfo): boolean => isSameAgent(agent.name, wanted ?? agent.name)
    const theirs = offered().find(isMeant) ?? (await offeredIn(projectId)).find(isMeant)
    if (theirs && !config.hosts.run_locally) return theirs
    try {
      const own = await ask()
      return own.available || !theirs ? own : theirs
    } catch (error) {
      if (theirs && hasCode(error, 'unknown_agent', 'agent_unavailable')) return theirs
      throw error
    }
  }

  const listing: Pick<AgentPool, 'list' | 'describe'> = {
    async list(projectId) {
      const own = await pool.list(projectId)
      const runsHere = (name: string): boolean =>
        config.hosts.run_locally && own.some((agent) => agent.name === name && agent.available)
      const theirs = (await offeredIn(projectId)).filter(({ name }) => !runsHere(name))
      return [...theirs, ...own.filter(({ name }) => !theirs.some((agent) => agent.name === name))]
    },
    describe: (agent, projectId) => orOffered(agent, projectId, () => pool.describe(agent, projectId)),
  }
  const overrides: Partial<AgentPool> = {
    ...withWorkerStatus(listing, host, workers),
    async choose(choice) {
      const isDefault = isManager(choice.agent) && !findAgent(await offeredIn(choice.projectId), choice.agent)
      const agent = await orOffered(isDefault ? undefined : choice.agent, choice.projectId, () => pool.choose(choice))
      if (choice.access === 'write' || agent.read_only !== 'unavailable') return agent
      const message = `The worker that has ${agent.name} cannot hold it to read-only. Install bubblewrap there.`
      throw new TenutoError('read_only_unavailable', message)
    },
  }
  return new Proxy(pool, {
    get: (own, name: keyof AgentPool) => overrides[name] ?? own[name].bind(own),
  })
}
