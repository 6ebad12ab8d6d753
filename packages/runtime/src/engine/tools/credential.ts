import { createHmac, timingSafeEqual } from 'node:crypto'
import type { Access } from '@tenuto/contracts'

/** Whom a credential stands for. */
export interface Holder {
  access: Access
  project: string
  agent: string
  /** A read-only session's `task_group`. */
  group: string | null
  /** Null where one agent's read-only sessions share a process and a folder, and with them one set of MCP servers. */
  chat: string | null
}

/** Signed with the daemon's token, so it needs no row, outlives a restart, and ends when the token is replaced. */
export function issueCredential(holder: Holder, token: string): string {
  const claims = Buffer.from(JSON.stringify(holder)).toString('base64url')
  return `${claims}.${createHmac('sha256', token).update(`mcp:${claims}`).digest('base64url')}`
}

export function readCredential(credential: string, token: string): Holder | null {
  try {
    const holder: Holder = JSON.parse(Buffer.from(credential.replace(/\..*/s, ''), 'base64url').toString())
    return timingSafeEqual(Buffer.from(credential), Buffer.from(issueCredential(holder, token))) ? holder : null
  } catch {
    return null
  }
}
