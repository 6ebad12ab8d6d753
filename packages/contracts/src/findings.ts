import { z } from 'zod'
import { PullRequest } from './changes/pull-requests.ts'
import { defineRoutes, Id, PageQuery, pageOf } from './route.ts'

/** The most severe first. */
export const Severity = z.enum(['critical', 'high', 'medium', 'low'])
export type Severity = z.infer<typeof Severity>

export const FindingState = z.enum(['open', 'refuted', 'dismissed', 'fixed'])
export type FindingState = z.infer<typeof FindingState>

export const OpenFindings = z.record(Severity, z.number())
export type OpenFindings = z.infer<typeof OpenFindings>

export const RunVerdict = z.enum(['blocked', 'concerns', 'clear'])
export type RunVerdict = z.infer<typeof RunVerdict>

export function verdictOf({ critical, high, medium, low }: OpenFindings): RunVerdict {
  if (critical + high > 0) return 'blocked'
  return medium + low > 0 ? 'concerns' : 'clear'
}

export function countOpen(findings: Pick<Finding, 'severity' | 'state'>[]): OpenFindings {
  const counts = { critical: 0, high: 0, medium: 0, low: 0 }
  for (const { severity, state } of findings) if (state === 'open') counts[severity]++
  return counts
}

/** Such as "Blocked: 1 high, 2 low open". */
export function describeVerdict(open: OpenFindings): string {
  const counts = Severity.options.flatMap((severity) => (open[severity] ? `${open[severity]} ${severity}` : []))
  if (counts.length === 0) return 'No open findings'
  return `${verdictOf(open) === 'blocked' ? 'Blocked' : 'Concerns'}: ${counts.join(', ')} open`
}

/** What a finding's command did. It reproduces the fault by failing. */
export const Reproduction = z.object({
  status: z.enum(['reproduced', 'not_reproduced', 'not_run']),
  exit_code: z.number().nullable(),
  /** What it printed, or why it was not run. */
  output: z.string(),
})
export type Reproduction = z.infer<typeof Reproduction>

export const Finding = z.object({
  id: Id,
  run_id: Id,
  severity: Severity,
  title: z.string(),
  /** Null, like `line`, for a failed check. */
  path: z.string().nullable(),
  line: z.number().nullable(),
  detail: z.string(),
  command: z.string().nullable(),
  reproduction: Reproduction.nullable(),
  state: FindingState,
  /** Why it was refuted or dismissed. */
  reason: z.string().nullable(),
  /** The same finding in the chat's review before this one; null for a new one. */
  previous_id: Id.nullable(),
})
export type Finding = z.infer<typeof Finding>

export function placeOf({ path, line }: Pick<Finding, 'path' | 'line'>): string {
  return path === null ? '' : `${path}:${line}`
}

export const findingRoutes = defineRoutes({
  listFindings: {
    method: 'GET',
    path: '/api/runs/:id/findings',
    needs: 'read run',
    summary: "List a run's findings, the most severe first, and those of the review before it that are fixed",
    input: PageQuery,
    output: pageOf(Finding).extend({ fixed: z.array(Finding), previous_run_id: Id.nullable() }),
  },
  listChatFindings: {
    method: 'GET',
    path: '/api/chats/:id/findings',
    needs: 'read chat',
    summary: "List the open findings of a chat's latest reviews, each where its line is now",
    input: PageQuery,
    output: pageOf(Finding.extend({ outdated: z.boolean() })),
  },
  postFindings: {
    method: 'POST',
    path: '/api/runs/:id/post',
    needs: 'write run',
    summary: "Post findings, by default all that are open, as a review of the chat's pull request",
    input: z.object({ finding_ids: z.array(Id).min(1).max(500).optional() }),
    output: PullRequest,
  },
  updateFinding: {
    method: 'PATCH',
    path: '/api/findings/:id',
    needs: 'write finding',
    summary: 'Dismiss a finding, open it again, or give it another state',
    input: z.object({ state: FindingState, reason: z.string().max(4000).optional() }),
    output: Finding,
  },
})
