import {
  DefaultWebSocketManagerOptions,
  type SessionInfo,
  WebSocketShard,
  WebSocketShardDestroyRecovery,
  WebSocketShardEvents,
} from '@discordjs/ws'
import {
  type APIGatewayBotInfo,
  GatewayDispatchEvents,
  type GatewayDispatchPayload,
  GatewayIntentBits,
} from 'discord-api-types/v10'
import { ChannelError } from '../../errors.ts'
import type { Connection } from '../../transport/connection.ts'
import type { Kept } from '../../transport/kept.ts'

/** Neither is privileged. With them a bot is given the words of direct messages, and of those that name it. */
const INTENTS = GatewayIntentBits.GuildMessages | GatewayIntentBits.DirectMessages
/** A bad token, or settings that Discord will refuse every time. */
const FINAL_CODES = [4004, 4010, 4011, 4012, 4013, 4014]

interface Gateway {
  token: string
  name: string
  information: APIGatewayBotInfo
  kept: Kept<SessionInfo>
  /** Stores what the event brings, and says whether it brought anything. */
  store(event: GatewayDispatchPayload): Promise<boolean>
  /** For a new session, to which nothing is replayed. */
  catchUp(): Promise<void>
}

/** Resumes the kept session, or starts one. The sequence number that Discord is told never passes an unstored event. */
export function openGateway(connection: Connection, gateway: Gateway): void {
  const { token, name, information, kept } = gateway
  let session = kept.read()
  let isGreeted = false
  let isResuming = session !== undefined
  const { remaining, reset_after } = information.session_start_limit
  if (!session && remaining < 1)
    throw new ChannelError('rate_limited', 'Discord allows the bot no more connections today.', reset_after)

  const shard = new WebSocketShard(
    {
      options: {
        ...DefaultWebSocketManagerOptions,
        token,
        intents: INTENTS,
        shardCount: 1,
        gatewayInformation: information,
      },
      // A shard reconnects for ever, even after `destroy`. It asks this first, so no answer is what stops it.
      retrieveSessionInfo: () => (connection.signal.aborted ? new Promise(() => {}) : (session ?? null)),
      updateSessionInfo(_, next) {
        if (next) session ??= next
        // It also gives a session up when the network is down, which Discord has not.
        else if (isGreeted) forget()
      },
      waitForIdentify: async () => {},
    },
    0,
  )
  function forget(): void {
    connection.enqueue(() => kept.write(undefined))
    if (isResuming) connection.end()
  }
  // Any other way to close would end the session. Before the greeting, it would leave the socket's errors unheard.
  const close = (): void => void shard.destroy({ recover: WebSocketShardDestroyRecovery.Resume })

  shard.once(WebSocketShardEvents.Hello, () => {
    isGreeted = true
    queueMicrotask(() => connection.onEnd(close))
  })
  shard.on(WebSocketShardEvents.Ready, () =>
    connection.ready(name, () => gateway.catchUp().then(() => kept.write(session))),
  )
  shard.on(WebSocketShardEvents.Dispatch, ({ data }) => {
    connection.enqueue(async () => {
      const isStored = await gateway.store(data)
      if (session && data.s > session.sequence) session = { ...session, sequence: data.s }
      if (isStored) await kept.write(session)
    })
    // The shard's own event for this comes ahead of what was replayed.
    if (data.t !== GatewayDispatchEvents.Resumed) return
    isResuming = false
    connection.ready(name)
  })
  shard.on(WebSocketShardEvents.Closed, ({ code }) => {
    const failure = FINAL_CODES.includes(code) ? 'unauthorized' : 'unavailable'
    connection.end(new ChannelError(failure, `Discord closed the connection (${code}).`))
  })
  const fail = (): void => connection.lose("Discord's gateway cannot be reached.")
  shard.on(WebSocketShardEvents.Error, fail)
  shard.connect().catch(fail)
}
