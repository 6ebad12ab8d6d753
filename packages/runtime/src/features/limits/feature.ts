import { type AgentQuota, isCurrent, type Quota, quotaRoutes } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { slicePage } from '../../base/pages.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import type { Feature } from '../feature.ts'
import { notificationsFeature } from '../notifications/feature.ts'
import { afterLimit, readAfterLimit } from './after-limit.ts'

/** Carries a chat's work past a usage limit, and shows what is left of subscriptions. */
export const limitsFeature: Feature<void> = {
  create(kernel, register) {
    const notifications = register.use(notificationsFeature)
    register.onTaskTerminal(({ id, kind, state }) => kind === 'turn' && state === 'failed' && afterLimit(kernel, id))
    register.on('limit.handled', ({ task_id, chat_id, title, text }, { project_id }) =>
      notifications.raise({
        key: `limit:${task_id}`,
        projectId: project_id,
        path: `/chats/${chat_id}`,
        event: 'limit',
        title: `Usage limit: ${title}`,
        body: text,
      }),
    )
    register.routes(quotaRoutes, {
      getAfterLimit: ({ id }) => readAfterLimit(kernel, id),
      listQuotas: async (query, call) => slicePage(await listQuotas(kernel.sql, call), query),
    })
  },
}

async function listQuotas(sql: Sql, within: Within): Promise<AgentQuota[]> {
  const latest = await sql<{ agent: string; quotas: Quota[]; last_active_at: Date }[]>`
    select distinct on (agent) agent, usage->'quotas' as quotas, last_active_at from agent_sessions
    where usage->'quotas' is not null and chat_id in (select id from chats where ${isWithin(sql, within)})
    order by agent, last_active_at desc`
  return latest.flatMap(({ agent, quotas, last_active_at }) =>
    quotas
      .filter((quota) => isCurrent(quota))
      .map((quota) => ({ ...quota, agent, reported_at: last_active_at.toISOString() })),
  )
}
