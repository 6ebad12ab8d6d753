import { type ConnectionState, Live } from '@tenuto/client'
import { hasCode } from '@tenuto/contracts'
import { useEffect } from 'react'
import { create } from 'zustand'
import { api, endpoint, queries } from './api.ts'
import { signOut, useSession } from './token.ts'

export const useConnection = create<{ live: Live | null; state: ConnectionState }>(() => ({
  live: null,
  state: 'connecting',
}))

const TOKEN_CHECK_MS = 3000

/** Holds the page's one socket for as long as the caller is mounted. */
export function useLiveConnection(): void {
  const token = useSession((session) => session.token)
  const state = useConnection((connection) => connection.state)

  useEffect(() => {
    if (!token) return
    let opened = false
    const live = new Live({
      endpoint: () => endpoint,
      openSocket: (url, protocols) => new WebSocket(url, protocols),
      onState: (state) => {
        useConnection.setState({ state })
        if (state !== 'open') return
        void queries.invalidateQueries({ predicate: (query) => opened || query.state.status === 'error' })
        opened = true
      },
    })
    useConnection.setState({ live, state: 'connecting' })
    return () => live.close()
  }, [token])

  // A browser does not say why a socket was refused, so a replaced token has to be found out over HTTP.
  useEffect(() => {
    if (state !== 'connecting') return
    const check = (): Promise<unknown> =>
      api.getStatus().catch((error: unknown) => hasCode(error, 'unauthorized') && signOut(true))
    const timer = setInterval(check, TOKEN_CHECK_MS)
    return () => clearInterval(timer)
  }, [state])
}
