import { z } from 'zod'
import { defineRoutes, Timestamp } from './route.ts'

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

export const ContainerStatus = z.object({
  engine: z.string().nullable(),
  image: z.string().nullable(),
  /** Why no container can start, and what to do. */
  problem: z.string().nullable(),
})
export type ContainerStatus = z.infer<typeof ContainerStatus>

export const DaemonStatus = z.object({
  version: z.string(),
  pid: z.number(),
  started_at: Timestamp,
  home: z.string(),
  public_url: z.string().nullable(),
  database: z.enum(['embedded', 'server']),
  sandbox: z.object({
    available: z.boolean(),
    reason: z.string().nullable(),
    /** Absent unless a setting asks for containers. */
    container: ContainerStatus.extend({ for_all: z.boolean() }).optional(),
  }),
  /** Why `config.toml` as it is on disk is not in force; null when it is. */
  settings_error: z.string().nullable(),
  running_tasks: z.number(),
  pending_tasks: z.number(),
  warm_sessions: z.number(),
  memory_bytes: z.number(),
})
export type DaemonStatus = z.infer<typeof DaemonStatus>

export const daemonRoutes = defineRoutes({
  getHealth: {
    method: 'GET',
    path: '/api/health',
    needs: 'nothing',
    summary: 'See that the daemon and its database answer; needs no token',
    output: z.object({ ok: z.literal(true), version: z.string() }),
  },
  getStatus: {
    method: 'GET',
    path: '/api/status',
    needs: 'read any',
    summary: "Read the daemon's state",
    output: DaemonStatus,
  },
  rotateToken: {
    method: 'POST',
    path: '/api/token/rotate',
    needs: 'admin',
    summary: 'Replace the token, which signs every client out',
    output: z.object({ token: z.string() }),
  },
  createBackup: {
    method: 'GET',
    path: '/api/backup',
    needs: 'admin',
    summary: 'Download a consistent backup of the database, the changes of chats and the files of the home',
    output: 'bytes',
  },
})
