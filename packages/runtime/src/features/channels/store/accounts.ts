import { randomInt } from 'node:crypto'
import type { Incoming } from '@tenuto/channels'
import { MINUTE_MS, OWNER_ID } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { sha256 } from '@tenuto/formats/digest'
import type { Statement } from '../../../base/ensure.ts'
import { newId } from '../../../base/ids.ts'
import type { Actor } from '../../../store/actor.ts'
import type { AccountRow } from './conversations.ts'

export const CODE_MS = 10 * MINUTE_MS
/** No two of these look alike. Ten of them are too many to guess through a chat app. */
const LETTERS = 'ABCDEFGHJKMNPQRSTUVWXYZ23456789'
const CODE_LENGTH = 10

export async function issueCode(
  sql: Sql,
  actor: Actor,
  projectId: string,
  now: number,
): Promise<{ code: string; expires_at: string }> {
  const code = Array.from({ length: CODE_LENGTH }, () => LETTERS[randomInt(LETTERS.length)]).join('')
  const expires = new Date(now + CODE_MS)
  await sql.batch([
    sql`delete from channel_codes where expires_at < ${new Date(now)}::timestamptz`,
    sql`insert into channel_codes values (${digestOf(code)}, ${projectId}, ${JSON.stringify(actor)}::text::jsonb,
      ${expires}::timestamptz)`,
  ])
  return { code, expires_at: expires.toISOString() }
}

/** Spends a code on an account, in one statement, so that of two who send it only one is paired. Null if it is not good. */
export async function redeemCode(
  sql: Sql,
  channelId: string,
  { id, name }: Incoming['sender'],
  code: string,
  now: number,
): Promise<AccountRow | null> {
  const [account = null] = await sql<AccountRow[]>`
    with spent as (
      delete from channel_codes where digest = ${digestOf(code)} and expires_at > ${new Date(now)}::timestamptz returning *
    )
    insert into channel_accounts (id, channel_id, account, name, actor, project_id)
    select ${newId()}, ${channelId}, ${id}, ${name}, actor, project_id from spent
    on conflict (channel_id, account)
      do update set name = excluded.name, actor = excluded.actor, project_id = excluded.project_id, created_at = now()
    returning *`
  return account
}

export async function findAccount(sql: Sql, channelId: string, account: string): Promise<AccountRow | null> {
  const [row = null] = await sql<AccountRow[]>`
    select * from channel_accounts where channel_id = ${channelId} and account = ${account}`
  return row
}

/** For when the home's token is replaced. Those of any other token end with it, as their actor does. */
export async function endHomePairings(sql: Sql): Promise<void> {
  const end = (table: string): Statement =>
    sql`delete from ${sql(table)} where actor->>'id' = ${OWNER_ID} and actor->>'token_id' is null`
  await sql.batch([end('channel_codes'), end('channel_accounts')])
}

function digestOf(code: string): string {
  return sha256(code.toUpperCase().replace(/[\s-]/g, ''))
}
