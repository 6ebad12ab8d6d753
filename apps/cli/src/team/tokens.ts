import type { UserToken } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { byName } from '../lookup/by-prefix.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'
import { ago, shortId } from '../terminal/words.ts'
import { userIdOf } from './find.ts'

export async function list(invocation: Invocation, { user }: { user?: string }): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.listTokens({ user_id: await userIdOf(api, user) }), ({ items }) =>
    items.length === 0
      ? 'No named tokens. Make one: tenuto token create NAME'
      : table(items.map(rowOf), { head: ['ID', 'NAME', 'SIGNED IN', 'EXPIRES'] }),
  )
}

export async function create(
  invocation: Invocation,
  name: string,
  { user, expires }: { user?: string; expires?: string },
): Promise<void> {
  const { api } = await connect(invocation)
  const made = await api.createToken({ name, expires_at: expires, user_id: await userIdOf(api, user) })
  const until = made.expires_at ? `, and lasts until ${made.expires_at}` : ''
  if (!invocation.json) note(`It is shown only this once${until}:`)
  report(invocation, made, ({ token }) => token)
}

export async function revoke(invocation: Invocation, typed: string, { user }: { user?: string }): Promise<void> {
  const { api } = await connect(invocation)
  const { items } = await api.listTokens({ user_id: await userIdOf(api, user) })
  const { id, name } = byName(items, typed, 'token', 'tenuto token list')
  report(invocation, await api.revokeToken({ id }), () => success(`Revoked ${printableLine(name)}.`))
}

function rowOf({ id, name, signed_in_at, expires_at }: UserToken): string[] {
  const hasExpired = expires_at !== null && Date.parse(expires_at) <= Date.now()
  const expiry = hasExpired ? color.red('expired') : (expires_at ?? 'never')
  return [shortId(id), name, signed_in_at ? ago(signed_in_at) : 'never', expiry]
}
