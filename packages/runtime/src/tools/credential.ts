import { createHmac, timingSafeEqual } from 'node:crypto'

/**
 * Whom a credential stands for. Read-only sessions may share a process and a folder, and with them one set of MCP
 * servers, so theirs names no more than all of them have in common.
 */
export type Holder =
  | { access: 'write'; project: string; chat: string; agent: string }
  | { access: 'read_only'; project: string; group: string | null }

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
