import { randomBytes } from 'node:crypto'
import { OWNER_ID, type Preferences, type Role, type WebhookConfig } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { sha256 } from '@tenuto/formats/digest'
import type { Actor } from '../actor.ts'

export interface UserRow {
  id: string
  name: string
  role: Role
  created_at: Date
}

export interface TokenRow {
  id: string
  user_id: string
  name: string
  digest: string
  created_at: Date
  expires_at: Date | null
  signed_in_at: Date | null
}

export interface InvitationRow {
  id: string
  digest: string
  name: string | null
  role: Role
  project_ids: string[]
  actor: Actor
  expires_at: Date
}

interface PersonalRow {
  id: string
  preferences: Partial<Preferences>
  webhooks: Record<string, WebhookConfig>
}

/** The users who have not been removed, with their projects, tokens and invitations. */
export interface Roster {
  users: Map<string, UserRow & { project_ids: string[] }>
  personal: Map<string, PersonalRow>
  tokensById: Map<string, TokenRow>
  tokensByDigest: Map<string, TokenRow>
  invitations: InvitationRow[]
}

/** Until the database has been read, there is only the first admin. */
export function firstRoster(): Roster {
  return rosterOf([{ id: OWNER_ID, name: 'Owner', role: 'admin', created_at: new Date(0), project_ids: [] }], [], [])
}

export async function readRoster(sql: Sql): Promise<Roster> {
  const [users, tokens, invitations, personal] = await sql.batch([
    sql<(UserRow & { project_ids: string[] })[]>`select id, name, role, created_at,
      to_json(array(select project_id from project_members where user_id = users.id order by created_at)) as project_ids
      from users where removed_at is null order by created_at, id`,
    sql<TokenRow[]>`select * from user_tokens`,
    sql<InvitationRow[]>`select id, digest, name, role, to_json(project_ids) as project_ids, actor, expires_at
      from invitations order by created_at`,
    sql<PersonalRow[]>`select id, preferences, webhooks from users where removed_at is null`,
  ])
  return rosterOf(users, tokens, invitations, personal)
}

function rosterOf(
  users: (UserRow & { project_ids: string[] })[],
  tokens: TokenRow[],
  invitations: InvitationRow[],
  personal: PersonalRow[] = [],
): Roster {
  return {
    users: new Map(users.map((user) => [user.id, user])),
    personal: new Map(personal.map((row) => [row.id, row])),
    tokensById: new Map(tokens.map((token) => [token.id, token])),
    tokensByDigest: new Map(tokens.map((token) => [token.digest, token])),
    invitations,
  }
}

/** It has 256 random bits, so a fast hash is enough to store it by. The prefix lets a scanner know it. */
export function newSecret(prefix: 'tnt' | 'tni'): { secret: string; digest: string } {
  const secret = `${prefix}_${randomBytes(32).toString('hex')}`
  return { secret, digest: digestOf(secret) }
}

export function digestOf(secret: string): string {
  return sha256(secret)
}
