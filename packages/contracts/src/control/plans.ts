import { z } from 'zod'
import type { Part } from '../parts.ts'
import { defineRoutes } from '../route.ts'
import { QueuedTask, TurnChoice } from '../tasks.ts'

/** The one mode that every agent has. */
export const PLAN_MODE = 'plan'
/** The code of the notice that ends a turn whose plan nobody has approved. */
export const PLAN_READY = 'plan_ready'

type Request = Extract<Part, { type: 'permission' }>

const WithPlan = z.object({ plan: z.string().trim().min(1) })

/** The plan that an agent has put in its request to leave plan mode. */
export function planIn({ kind, input }: Pick<Request, 'kind' | 'input'>): string | undefined {
  return kind === 'switch_mode' ? WithPlan.safeParse(input).data?.plan : undefined
}

/** The plan with which a reply waits for a person, and the request, if its turn is still waiting too. */
export function planOf(parts: Part[]): { text: string; request: Request | undefined } | null {
  const offers = parts.filter(
    (part): part is Request =>
      part.type === 'permission' &&
      part.kind === 'switch_mode' &&
      !part.subagent &&
      Boolean(part.each_time || planIn(part)),
  )
  const request = offers.find(({ resolution }) => !resolution)
  if (!request && !parts.some((part) => part.type === 'notice' && part.code === PLAN_READY)) return null
  const words = parts.flatMap((part) => (part.type === 'text' && part.text.trim()) || [])
  return { text: offers.map(planIn).findLast(Boolean) ?? words.join('\n\n'), request }
}

export const PlanAnswer = TurnChoice.omit({ mode: true }).extend({
  /** If not, `text` is a comment, and the agent plans again. */
  approved: z.boolean(),
  text: z.string().max(100_000).optional(),
})
export type PlanAnswer = z.infer<typeof PlanAnswer>

export const planRoutes = defineRoutes({
  getPlan: {
    method: 'GET',
    path: '/api/tasks/:id/plan',
    needs: 'read task',
    summary: 'Read the plan that a turn in plan mode has made, as Markdown',
    output: z.object({ text: z.string() }),
  },
  answerPlan: {
    method: 'POST',
    path: '/api/tasks/:id/plan',
    needs: 'write task',
    summary: 'Approve a plan, for its own agent or another, or comment on it; gives the task that goes on',
    status: 202,
    input: PlanAnswer,
    output: QueuedTask,
  },
})
