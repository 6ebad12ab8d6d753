import { z } from 'zod'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from './route.ts'

/** `daemon.json` in the home: written when a daemon is ready. It outlives a crash, so check its pid. */
export const DaemonFile = z.object({ url: z.string(), pid: z.number(), version: z.string().optional() })
export type DaemonFile = z.infer<typeof DaemonFile>

/** A file that a crash cut short names no daemon. */
export function parseDaemonFile(text: string): DaemonFile | null {
  try {
    return DaemonFile.parse(JSON.parse(text))
  } catch {
    return null
  }
}

export const DaemonStatus = z.object({
  version: z.string(),
  pid: z.number(),
  started_at: Timestamp,
  home: z.string(),
  public_url: z.string().nullable(),
  database: z.enum(['embedded', 'server']),
  sandbox: z.object({ available: z.boolean(), reason: z.string().nullable() }),
  running_tasks: z.number(),
  pending_tasks: z.number(),
  warm_sessions: z.number(),
  memory_bytes: z.number(),
})
export type DaemonStatus = z.infer<typeof DaemonStatus>

export const UsageRow = z.object({
  /** A day as `YYYY-MM-DD`, an agent's name, or the id of a chat or a run. */
  key: z.string(),
  label: z.string(),
  /** By chat, the steps of a flow are summed under their run. */
  is_run: z.boolean(),
  turns: z.number(),
  input_tokens: z.number(),
  output_tokens: z.number(),
  cached_tokens: z.number(),
  cost_usd: z.number(),
})
export type UsageRow = z.infer<typeof UsageRow>

export const UsageQuery = PageQuery.extend({
  by: z.enum(['day', 'agent', 'chat']).default('day'),
  days: z.coerce.number<number>().int().min(1).max(3660).default(30),
  project_id: Id.optional(),
  /** Minutes east of UTC, for where a day begins. */
  utc_offset: z.coerce.number<number>().int().min(-840).max(840).default(0),
})
export type UsageQuery = z.infer<typeof UsageQuery>

export const daemonRoutes = defineRoutes({
  getHealth: {
    method: 'GET',
    path: '/api/health',
    summary: 'See that the daemon answers; needs no token',
    output: z.object({ ok: z.literal(true), version: z.string() }),
  },
  getStatus: { method: 'GET', path: '/api/status', summary: "Read the daemon's state", output: DaemonStatus },
  getUsage: {
    method: 'GET',
    path: '/api/usage',
    summary: 'Sum tokens and cost by day, agent or chat',
    input: UsageQuery,
    output: pageOf(UsageRow),
  },
  rotateToken: {
    method: 'POST',
    path: '/api/token/rotate',
    summary: 'Replace the token, which signs every client out',
    output: z.object({ token: z.string() }),
  },
  createBackup: {
    method: 'GET',
    path: '/api/backup',
    summary: 'Download a consistent backup of the database and the stores',
    output: 'bytes',
  },
})
