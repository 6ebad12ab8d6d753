import { OWNER_ID, type RouteInput, type Routes, TenutoError, type UserToken } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, failedCheck, type Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { newSecret, type TokenRow } from '../../store/access/roster.ts'
import type { Actor } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'

const MOST_TOKENS = 50

export class Tokens {
  constructor(private readonly deps: Pick<Kernel, 'sql' | 'access'>) {}

  async list(userId: string): Promise<UserToken[]> {
    this.#user(userId)
    const rows = await this.deps.sql<
      TokenRow[]
    >`select * from user_tokens where user_id = ${userId} order by created_at`
    return rows.map(toToken)
  }

  async create(given: RouteInput<Routes['createToken']>, actor: Actor): Promise<UserToken & { token: string }> {
    const { sql, access } = this.deps
    const { name, user_id = actor.id } = given
    const user = this.#user(user_id)
    // It would outlast the admin who made it, since that user cannot be removed.
    if (user_id === OWNER_ID && actor.id !== OWNER_ID)
      throw new TenutoError('forbidden', `Only ${user.name} can make a token for ${user.name}.`)
    const wanted = futureTime(given.expires_at)
    const limit = access.roster.tokensById.get(actor.token_id ?? '')?.expires_at ?? null
    const expires_at = limit && (!wanted || limit < wanted) ? limit : wanted
    const { id, secret, insert } = newToken(sql, { user_id, name, expires_at })
    const hasRoom = sql`(select count(*) < ${MOST_TOKENS} from user_tokens where user_id = ${user_id})`
    await sql.batch([ensure(sql, hasRoom, 'room'), insert]).catch((error: unknown) => {
      if (failedCheck(error) !== 'room') throw error
      throw new TenutoError('too_large', `A user can have ${MOST_TOKENS} tokens. Revoke one first.`)
    })
    await access.reload()
    await access.audit(actor, 'token.created', { user: user.name, name, token_id: id, expires_at })
    const row = access.roster.tokensById.get(id)
    return { ...toToken(found(row ? [row] : [], 'token', id)), token: secret }
  }

  async revoke(id: string, actor: Actor): Promise<void> {
    const { sql, access } = this.deps
    const gone = await sql<TokenRow[]>`delete from user_tokens
      where id = ${id} and (user_id = ${actor.id} or ${actor.role === 'admin'}::boolean) returning *`
    await access.reload()
    const { name, user_id } = found(gone, 'token', id)
    await access.audit(actor, 'token.revoked', { user: access.actorOf(user_id)?.name, name, token_id: id })
  }

  #user(id: string): Actor {
    const user = this.deps.access.actorOf(id)
    return found(user ? [user] : [], 'user', id)
  }
}

export function newToken(
  sql: Sql,
  { user_id, name, expires_at }: Pick<TokenRow, 'user_id' | 'name' | 'expires_at'>,
): { id: string; secret: string; insert: Statement } {
  const [id, { secret, digest }] = [newId(), newSecret('tnt')]
  const insert = sql`insert into user_tokens (id, user_id, name, digest, expires_at)
    values (${id}, ${user_id}, ${name}, ${digest}, ${expires_at}::timestamptz)`
  return { id, secret, insert }
}

export function futureTime(given: string | undefined): Date | null {
  if (given === undefined) return null
  if (Date.parse(given) > Date.now()) return new Date(given)
  throw new TenutoError('invalid_request', `The expiry, ${given}, has passed. Give a later one.`)
}

function toToken({ id, user_id, name, created_at, expires_at, signed_in_at }: TokenRow): UserToken {
  return {
    id,
    user_id,
    name,
    created_at: created_at.toISOString(),
    expires_at: expires_at?.toISOString() ?? null,
    signed_in_at: signed_in_at?.toISOString() ?? null,
  }
}
