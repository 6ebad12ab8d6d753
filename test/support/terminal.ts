import { Live } from '@tenuto/client'
import { onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { until } from './wait.ts'

/** Attaches to a terminal over a socket of its own, until the test ends. */
export function attachTerminal(endpoint: { url: string; token: string }, id: string) {
  const seen = { text: '', exit: undefined as number | null | undefined, socket: undefined as WebSocket | undefined }
  const openSocket = (url: string, protocols: string[]) =>
    Object.assign(seen, { socket: new WebSocket(url, protocols) }).socket
  const live = new Live({ endpoint: () => endpoint, openSocket })
  onTestFinished(() => live.close())
  const watcher = {
    onOutput: (data: string) => void Object.assign(seen, { text: seen.text + data }),
    onEnd: (exit: number | null) => void Object.assign(seen, { exit }),
  }
  const attached = live.attachTerminal(id, watcher, { cols: 100, rows: 30 })
  const shows = (text: string) =>
    until(`"${text}" in the terminal`, () => seen.text.includes(text)).catch((error: Error) => {
      throw new Error(`${error.message} It ends with ${JSON.stringify(seen.text.slice(-1000))}`)
    })
  /** Waits for the first screen, since keys that are typed before the socket is open are dropped. */
  const type = (keys: string) => shows('\x1bc').then(() => attached.type(keys))
  return { ...attached, seen, shows, type, close: () => live.close() }
}
