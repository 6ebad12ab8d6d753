import type { AgentPool } from '@tenuto/agents'
import { type AgentInfo, hasCode, isSameAgent, TenutoError } from '@tenuto/contracts'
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

/** The front's pool, in which the agents that workers offer can be listed and chosen too. */
export function withOfferedAgents(
  host: Pick<Core, 'pool' | 'config' | 'database'>,
  workers: () => WorkerRow[],
): AgentPool {
  const { pool, config } = host
  const offered = (): AgentInfo[] => {
    const up = workers().flatMap(({ status, agents }) => (status === 'up' ? agents : []))
    const away = workers().flatMap(({ agents }) => agents.map((agent) => ({ ...agent, ...AWAY })))
    return [...up, ...away]
      .filter(({ name }, at, all) => all.findIndex((agent) => agent.name === name) === at)
      .map((agent) => ({ ...agent, is_default: isSameAgent(agent.name, config.default_agent) }))
  }

  /** The front's own description of an agent counts only if the front would run it. */
  const orOffered = async (name: string | undefined, ask: () => Promise<AgentInfo>): Promise<AgentInfo> => {
    const theirs = offered().find((agent) => isSameAgent(agent.name, name ?? config.default_agent ?? agent.name))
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
      const theirs = offered().filter(({ name }) => !runsHere(name))
      return [...theirs, ...own.filter(({ name }) => !theirs.some((agent) => agent.name === name))]
    },
    describe: (agent, projectId) => orOffered(agent, () => pool.describe(agent, projectId)),
  }
  const overrides: Partial<AgentPool> = {
    ...withWorkerStatus(listing, host, workers),
    async choose(choice) {
      const agent = await orOffered(choice.agent, () => pool.choose(choice))
      if (choice.access === 'write' || agent.read_only !== 'unavailable') return agent
      const message = `The worker that has ${agent.name} cannot hold it to read-only. Install bubblewrap there.`
      throw new TenutoError('read_only_unavailable', message)
    },
  }
  return new Proxy(pool, {
    get: (own, name: keyof AgentPool) => overrides[name] ?? own[name].bind(own),
  })
}
