import type { AgentPool } from '@tenuto/agents'
import { type AgentInfo, type AgentStatus, type Config, findAgent, TenutoError } from '@tenuto/contracts'
import type { Core } from '../../../store/core.ts'
import { type AgentRequest, askWorker } from '../agent-requests.ts'
import { readWorkers, type WorkerRow } from '../workers.ts'

const WORST_FIRST: AgentStatus[] = ['signed_out', 'failing', 'untried', 'ready']
/** Beyond the time that an agent has to start. */
const ANSWER_MS = 30_000

/** An agent as one worker has it. */
interface Copy {
  worker: string
  info: AgentInfo
}

/**
 * Gives an agent the status that it has on the workers that are up. A new chat can land on any of them, so the one on
 * which it is worst off counts.
 */
export function withWorkerStatus(
  pool: Pick<AgentPool, 'list' | 'describe'>,
  { pool: own, config, database }: Pick<Core, 'pool' | 'config' | 'database'>,
  workers: () => WorkerRow[],
): Pick<AgentPool, 'list' | 'describe' | 'requireReady' | 'signIn'> {
  const ask = (worker: string, request: AgentRequest): Promise<boolean> =>
    askWorker(database, worker, request, config.pool.start_timeout + ANSWER_MS)
  const reread = async (agent: string, projectId?: string): Promise<AgentInfo> =>
    overlay(await pool.describe(agent, projectId), await readWorkers(database.sql))

  return {
    list: async (projectId) => (await pool.list(projectId)).map((info) => overlay(info, workers())),
    async describe(agent, projectId) {
      const copies = copiesOf(agent, workers())
      if (copies.length === 0) return pool.describe(agent, projectId)
      await Promise.all(copies.map(({ worker }) => ask(worker, { action: 'describe', agent })))
      return reread(agent, projectId)
    },
    async requireReady(uses, place) {
      const ready = (await own.list(place.projectId)).filter(({ available }) => available)
      const isHere = (agent: string): boolean =>
        config.hosts.run_locally && copiesOf(agent, workers()).length === 0 && Boolean(findAgent(ready, agent))
      const there = workers().map(({ name, status, agents }) => {
        const theirs = uses.filter(({ agent }) => status === 'up' && findAgent(agents, agent))
        return theirs.length > 0 && ask(name, { action: 'require', args: [theirs, place] })
      })
      const here = uses.filter(({ agent }) => isHere(agent))
      await Promise.all([own.requireReady(here, place), ...there])
    },
    async signIn(agent, methodId, projectId) {
      const [worst] = copiesOf(agent, await readWorkers(database.sql))
      if (!worst || (worst.info.status === 'ready' && (await needsSignIn(own, config, agent))))
        return own.signIn(agent, methodId, projectId)
      const hasAnswered = await ask(worst.worker, { action: 'sign_in', agent, methodId })
      if (!hasAnswered) throw new TenutoError('agent_timeout', `The worker ${worst.worker} did not answer. Try again.`)
      return { ...(await reread(agent, projectId)), terminal: null }
    },
  }
}

async function needsSignIn(own: AgentPool, config: Config, agent: string): Promise<boolean> {
  return config.hosts.run_locally && findAgent(await own.list(), agent)?.status === 'signed_out'
}

function copiesOf(agent: string, workers: WorkerRow[]): Copy[] {
  const copies = workers.flatMap(({ name, status, agents }) => {
    const info = status === 'up' && findAgent(agents, agent)
    return info ? [{ worker: name, info }] : []
  })
  const rank = ({ info }: Copy): number => (info.signing_in ? -1 : WORST_FIRST.indexOf(info.status))
  return copies.toSorted((a, b) => rank(a) - rank(b))
}

function overlay(info: AgentInfo, workers: WorkerRow[]): AgentInfo {
  const copies = copiesOf(info.name, workers)
  const [worst] = copies
  if (!worst) return info
  const there = ({ worker }: Copy, text: string | null): string | null => text && `On the worker ${worker}: ${text}`
  const { status, reason, sign_in_methods, signing_in } = worst.info
  const unguarded = copies.find((copy) => !copy.info.guarded)
  return {
    ...info,
    ...{ status, reason: there(worst, reason), sign_in_methods, signing_in },
    ...(unguarded && { guarded: false, unguarded_reason: there(unguarded, unguarded.info.unguarded_reason) }),
  }
}
