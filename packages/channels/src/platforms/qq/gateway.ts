/// <reference path="./receiver.d.ts" />
import { type SessionRecord, WebSocketReceiver } from 'qq-official-bot/lib/receivers/websocket.js'
import { ChannelError } from '../../errors.ts'
import type { Connection } from '../../transport/connection.ts'
import type { Kept } from '../../transport/kept.ts'

/** Direct messages, and those in a group that name the bot. */
const INTENTS = 1 << 25
const STALE_TOKEN = 4004
const FINAL_CODES: Record<number, string> = {
  4014: 'QQ does not let this bot have direct and group messages. Enable them in its settings.',
  4914: 'QQ lets this bot use only the sandbox. Set api_url to https://sandbox.api.sgroup.qq.com.',
  4915: 'QQ has banned this bot.',
}

const ignore = (): void => {}
const SILENT = { logger: { debug: ignore, info: ignore, warn: ignore, error: ignore } }

export interface QqEvent {
  t: string
  s: number
  d: unknown
}

interface Gateway {
  url: string
  token: string
  name: string
  kept: Kept<SessionRecord>
  store(event: QqEvent): Promise<void>
  onStaleToken(): void
}

class Receiver extends WebSocketReceiver {
  override handleResumedEvent(): void {
    super.handleResumedEvent()
    this.emit('ready')
  }

  /** The SDK does not await a heartbeat, which fails on a socket that is closing. */
  override sendMessage(packet: object): Promise<void> {
    return super.sendMessage(packet).catch(ignore)
  }
}

/** Resumes the kept session, or starts one. The sequence number that QQ is told never passes an unstored event. */
export async function openGateway(connection: Connection, gateway: Gateway): Promise<void> {
  const { kept } = gateway
  const record = { ...(kept.read() ?? { sessionID: '', seq: 0 }) }
  const receiver = new Receiver()
  receiver.isReconnect = record.sessionID !== ''
  function forget(): void {
    connection.enqueue(() => kept.write(undefined))
    if (receiver.isReconnect) connection.end()
  }

  receiver.on('ready', () => connection.ready(gateway.name, () => kept.write({ ...record })))
  receiver.on('packet', (event: QqEvent) => {
    connection.enqueue(async () => {
      await gateway.store(event)
      record.seq = event.s
      await kept.write({ ...record })
    })
  })
  receiver.on('error', () => connection.lose("QQ's gateway cannot be reached."))
  receiver.on('close', (code: number) => {
    const reason = FINAL_CODES[code]
    if (reason) return connection.end(new ChannelError('unauthorized', reason))
    if (code === STALE_TOKEN) gateway.onStaleToken()
    // A bad session, a bad sequence number, or a fault of QQ's own.
    if (code === 4006 || code === 4007 || code >= 4900) forget()
    connection.lose(`QQ closed the connection (${code}).`)
  })
  await receiver.start({
    access_token: gateway.token,
    sessionRecord: record,
    userClose: true,
    getWsUrl: () => gateway.url,
    getValidIntends: () => INTENTS,
    getBot: () => SILENT,
    updateSessionRecord({ sessionID }) {
      if (sessionID === '') forget()
      else if (sessionID) record.sessionID = sessionID
    },
  })
  connection.onEnd(() => receiver.handler.ws?.terminate())
}
