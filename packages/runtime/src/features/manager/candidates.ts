import {
  type AgentInfo,
  findAgent,
  isCurrent,
  isSameAgent,
  isTroubled,
  type Quota,
  statusLabel,
} from '@tenuto/contracts'
import { preferencesOf } from '../../store/access/people.ts'
import type { ChatRow } from '../../store/chat-row.ts'
import type { Kernel } from '../feature.ts'

/** An installed agent, as the manager weighs it. */
export interface Candidate {
  name: string
  description: string
  isDefault: boolean
  onlyReads: boolean
  /** Why it cannot take a message now, as words that follow its name. */
  obstacle: string | null
  /** Its turn would wait for others under the same limit. */
  isBusy: boolean
  /** Of its subscription, where it reports that. */
  percentLeft: number | null
}

interface Standing {
  agent: string
  running: number
  is_limited: boolean
  quotas: Quota[] | null
}

export async function readCandidates(
  kernel: Kernel,
  chat: ChatRow,
  agents: AgentInfo[],
  userId: string,
): Promise<Candidate[]> {
  const { config } = kernel
  const installed = agents.filter(({ available }) => available)
  const preferred = findAgent(installed, preferencesOf(kernel.access, userId).default_agent ?? undefined)
  const standings = await readStandings(kernel, chat, installed)
  const limitOf = ({ name, definition }: AgentInfo): string | undefined =>
    config.agents[definition?.base ?? name]?.limit
  const isFull = (limit: string): boolean => {
    const sharers = installed.filter((agent) => limitOf(agent) === limit).map(({ name }) => name)
    const running = standings.reduce((sum, { agent, running }) => sum + (sharers.includes(agent) ? running : 0), 0)
    return running >= (config.limits[limit] ?? Number.POSITIVE_INFINITY)
  }
  return installed.map((agent) => {
    const { name, definition } = agent
    // An agent that a file defines spends its base's subscription.
    const own = standings.filter((each) => isSameAgent(each.agent, name) || isSameAgent(each.agent, definition?.base))
    const used = own
      .flatMap(({ quotas }) => quotas ?? [])
      .flatMap((quota) => (isCurrent(quota) && quota.used_percent) || [])
    const percentLeft = used.length > 0 ? Math.round(100 - Math.max(...used)) : null
    const limit = limitOf(agent)
    return {
      name,
      description: definition?.description ?? config.agents[name]?.description ?? '',
      isDefault: preferred ? agent === preferred : agent.is_default,
      onlyReads: definition?.permissions === 'read_only',
      obstacle: obstacleOf(agent, chat, own.some(({ is_limited }) => is_limited) || Math.max(...used) >= 100),
      isBusy: limit !== undefined && isFull(limit),
      percentLeft,
    }
  })
}

function obstacleOf(agent: AgentInfo, { access }: ChatRow, isLimited: boolean): string | null {
  if (isTroubled(agent)) return `is ${statusLabel(agent)}`
  if (isLimited) return 'is at its usage limit'
  return access === 'read_only' && agent.read_only === 'unavailable' ? 'cannot be held to reading' : null
}

/** A limit that names no end is taken to last an hour. One that ended a week ago is not looked at. */
function readStandings({ sql }: Kernel, chat: ChatRow, agents: AgentInfo[]): Promise<Standing[]> {
  return sql<Standing[]>`
    with latest as (
      select distinct on (agent) agent, error, ended_at from tasks
      where ended_at > now() - interval '7 days' and (state = 'completed' or error->>'code' = 'usage_limit')
      order by agent, ended_at desc
    ), reported as (
      select distinct on (agent) agent, usage->'quotas' as quotas from agent_sessions
      where usage->'quotas' is not null order by agent, last_active_at desc
    )
    select agent, quotas,
      (select count(*) from tasks where state = 'running' and tasks.agent = named.agent and chat_id <> ${chat.id}) as running,
      coalesce(error->>'code' = 'usage_limit'
        and coalesce((error->>'resets_at')::timestamptz, ended_at + interval '1 hour') > now(), false) as is_limited
    from unnest(${agents.map(({ name }) => name)}::text[]) as named (agent)
      left join latest using (agent) left join reported using (agent)`
}
