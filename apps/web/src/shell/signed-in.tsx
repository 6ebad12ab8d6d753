import { type ReactNode, useLayoutEffect } from 'react'
import { queries } from '../daemon/api.ts'
import { useMe } from '../daemon/me.ts'
import { isHomeToken, useSession } from '../daemon/token.ts'
import { closeDialogs } from '../kit/dialog.tsx'
import { useRole } from '../kit/rights.ts'
import { Loaded } from '../kit/states.tsx'
import { Shell } from './shell.tsx'

/** The app, drawn for the user's role. The home's token needs no answer to know it. */
export function SignedIn({ token }: { token: string }): ReactNode {
  const me = useMe()
  const role = isHomeToken(token) ? 'admin' : me.data?.role
  const isKnown = useRole((known) => known.role === role)
  useLayoutEffect(() => {
    if (role) useRole.setState({ role })
  }, [role])
  return isKnown ? <Shell /> : <Loaded query={me}>{() => null}</Loaded>
}

/** The same for as long as the same user is signed in, though the home's token be replaced. */
export function userKey(token: string | null): string | null {
  return token && isHomeToken(token) ? 'home' : token
}

/** What one user was shown must not be there for the next. */
export function forgetOnSignOut(): void {
  useSession.subscribe((now, before) => {
    if (userKey(now.token) === userKey(before.token)) return
    queries.clear()
    closeDialogs()
  })
}
