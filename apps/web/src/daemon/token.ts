import { invitationInLink } from '@tenuto/contracts'
import { create } from 'zustand'

const KEY = 'tenuto.token'

interface Session {
  token: string | null
  /** The daemon refused the token that was here. */
  refused: boolean
  /** The code of the invitation by whose link the page was opened. */
  invitation?: string
}

export const useSession = create<Session>(() => ({ token: localStorage.getItem(KEY), refused: false }))

export function signIn(token: string): void {
  localStorage.setItem(KEY, token)
  useSession.setState({ token, refused: false })
}

export function signOut(refused = false): void {
  localStorage.removeItem(KEY)
  useSession.setState({ token: null, refused })
}

export function leaveInvitation(): void {
  useSession.setState({ invitation: undefined })
}

/** It is always an admin's. Every other is a named token, which has a prefix. */
export function isHomeToken(token: string): boolean {
  return !token.startsWith('tnt_')
}

/** The token in a sign-in link, or null. */
export function tokenInLink(link: string): string | null {
  return new URLSearchParams(link.split('#')[1]).get('token')
}

/** Whether it could travel in a header and as a socket's subprotocol. */
export function isWellFormed(token: string): boolean {
  return /^[\w.~+-]+$/.test(token)
}

/** Takes the token out of the address bar, now and when a link is pasted later, and follows other tabs. */
export function watchToken(): void {
  const take = (): void => {
    const invitation = invitationInLink(location.hash)
    const token = invitation ?? tokenInLink(location.hash)
    if (token === null) return
    history.replaceState(null, '', location.pathname + location.search)
    if (invitation && isWellFormed(invitation)) useSession.setState({ invitation })
    else if (isWellFormed(token)) signIn(token)
    else useSession.setState({ refused: true })
  }
  take()
  addEventListener('hashchange', take)
  addEventListener('storage', () => useSession.setState({ token: localStorage.getItem(KEY) }))
}
