import { Live } from '@tenuto/client'
import { WebSocket } from 'ws'
import type { Connection } from './connect.ts'

/** Long enough for a restart, or a service manager, to bring the daemon back without our help. */
const PATIENCE_MS = 4000

/** A socket that outlives the daemon: one that stays away is started again, and if that fails `onLost` is told. */
export function openSocket(connection: Connection, onLost: (error: unknown) => void): Live {
  let timer: NodeJS.Timeout | undefined
  const reviveLater = (): void => {
    timer = setTimeout(() => connection.revive().then(() => timer?.refresh(), onLost), PATIENCE_MS)
  }
  reviveLater()
  return new Live({
    endpoint: connection.endpoint,
    openSocket: (url, protocols) => new WebSocket(url, protocols),
    onState: (state) => {
      clearTimeout(timer)
      timer = undefined
      if (state === 'connecting') reviveLater()
    },
  })
}
