/**
 * The one part of qq-official-bot that is used, for which it has no types. Its `Bot` installs handlers that swallow every
 * uncaught error of the process, and its HTTP client fixes the tokens' host and keeps only the words of an error.
 */
declare module 'qq-official-bot/lib/receivers/websocket.js' {
  import { EventEmitter } from 'node:events'

  export interface SessionRecord {
    sessionID: string
    seq: number
  }

  export interface Session {
    access_token: string
    sessionRecord: SessionRecord
    /** With it, the receiver does not reconnect. */
    userClose: boolean
    getWsUrl(): string
    getValidIntends(): number
    getBot(): { logger: Record<'debug' | 'info' | 'warn' | 'error', () => void> }
    updateSessionRecord(change: Partial<SessionRecord>): void
  }

  export class WebSocketReceiver extends EventEmitter {
    handler: { ws?: { terminate(): void } }
    /** Whether it answers the greeting by resuming the session. */
    isReconnect: boolean
    start(session: Session): Promise<void>
    handleResumedEvent(): void
    sendMessage(packet: object): Promise<void>
  }
}
