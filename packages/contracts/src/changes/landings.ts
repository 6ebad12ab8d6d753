import { z } from 'zod'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { QueuedTask, TurnChoice } from '../tasks.ts'

const MOST_ENTRIES = 50

export const LandingEntry = z.object({
  chat_id: Id,
  title: z.string(),
  revision: z.string(),
  /** `stale`: the chat is no longer at that revision. `refused`: by a hook, or for the state of the checkout. */
  status: z.enum(['pending', 'landed', 'conflict', 'checks_failed', 'stale', 'refused', 'cancelled']),
  apply_id: Id.nullable(),
  is_undone: z.boolean(),
  /** Why it did not land. */
  output: z.string(),
  /** The files of a conflict that a sync can settle. */
  paths: z.array(z.string()),
})
export type LandingEntry = z.infer<typeof LandingEntry>

export const Landing = z.object({
  id: Id,
  project_id: Id,
  status: z.enum(['running', 'completed', 'cancelled']),
  entries: z.array(LandingEntry),
  created_at: Timestamp,
})
export type Landing = z.infer<typeof Landing>

export const LANDING_WORDS: Record<LandingEntry['status'], string> = {
  pending: 'waiting',
  landed: 'landed',
  conflict: 'conflict',
  checks_failed: 'checks failed',
  stale: 'changed meanwhile',
  refused: 'refused',
  cancelled: 'cancelled',
}

/** Whether the cause is one that an agent can mend. */
export function canSendBack({ status, paths }: Pick<LandingEntry, 'status' | 'paths'>): boolean {
  return status === 'checks_failed' || (status === 'conflict' && paths.length > 0)
}

export const landingRoutes = defineRoutes({
  startLanding: {
    method: 'POST',
    path: '/api/landings',
    needs: 'write project',
    summary: 'Merge each chat on top of those before it, and apply it if the checks pass on the result',
    status: 202,
    input: z.object({
      project_id: Id,
      entries: z
        .array(z.object({ chat_id: Id, revision: z.string().max(200) }))
        .min(1)
        .max(MOST_ENTRIES),
      commit: z.object({ squash: z.boolean().optional() }).optional(),
      confirm_branch: z.boolean().optional(),
    }),
    output: z.object({ id: Id }),
  },
  listLandings: {
    method: 'GET',
    path: '/api/landings',
    needs: 'read project',
    summary: "List a project's landings, the latest first",
    input: PageQuery.extend({ project_id: Id }),
    output: pageOf(Landing),
  },
  getLanding: {
    method: 'GET',
    path: '/api/landings/:id',
    needs: 'read landing',
    summary: 'See what became of each chat of a landing',
    output: Landing,
  },
  cancelLanding: {
    method: 'POST',
    path: '/api/landings/:id/cancel',
    needs: 'write landing',
    summary: 'Stop a landing; what has landed stays',
    output: Landing,
  },
  sendLandingCause: {
    method: 'POST',
    path: '/api/landings/:id/send',
    needs: 'write landing',
    summary: 'Sync a chat that did not land, and give its agent the conflict or the failed checks',
    status: 202,
    input: z.object({ chat_id: Id, ...TurnChoice.shape }),
    output: QueuedTask,
  },
})
