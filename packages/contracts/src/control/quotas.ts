import { z } from 'zod'
import { Quota } from '../parts.ts'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'

export const AgentQuota = Quota.extend({ agent: z.string(), reported_at: Timestamp })
export type AgentQuota = z.infer<typeof AgentQuota>

/** A report says nothing of the time after its reset. */
export function isCurrent({ resets_at }: Quota, now = Date.now()): boolean {
  return resets_at === null || Date.parse(resets_at) > now
}

export function quotaLeft({ used_percent }: Quota): string {
  return used_percent === null ? 'some left' : `${Math.round(100 - used_percent)}% left`
}

export const AfterLimit = z.object({
  /** False while Tenuto has yet to choose a way on. */
  settled: z.boolean(),
  /** The turn that goes on unasked, with another agent or at a later time. */
  task_id: Id.nullable(),
})
export type AfterLimit = z.infer<typeof AfterLimit>

export const quotaRoutes = defineRoutes({
  getAfterLimit: {
    method: 'GET',
    path: '/api/tasks/:id/after-limit',
    needs: 'read task',
    summary: 'Read which turn goes on unasked after one that met a usage limit',
    output: AfterLimit,
  },
  listQuotas: {
    method: 'GET',
    path: '/api/quotas',
    needs: 'read project',
    summary: 'List what is left of each subscription, as its agent last reported it',
    input: PageQuery,
    output: pageOf(AgentQuota),
  },
})
