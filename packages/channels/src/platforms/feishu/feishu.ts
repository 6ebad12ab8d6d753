import { EventDispatcher, type HttpInstance, WSClient } from '@larksuiteoapi/node-sdk'
import type {
  Adapter,
  Destination,
  Incoming,
  IncomingFile,
  Limits,
  Link,
  Outgoing,
  OutgoingFile,
  Setup,
} from '../../adapter.ts'
import { ChannelError } from '../../errors.ts'
import { type Connection, keepConnected } from '../../transport/connection.ts'
import { FeishuApi } from './api.ts'
import { type ButtonValue, type FeishuMessage, type FeishuPress, readMessage, readPress } from './events.ts'

/** The SDK does nothing, and says so only to its logger, with an id of any other form. */
const APP_ID = /^cli_[\da-f]{16}$/i
const MAX_IMAGE_BYTES = 10_000_000

const ignore = (): void => {}
const SILENT = { error: ignore, warn: ignore, info: ignore, debug: ignore, trace: ignore }

export default class Feishu implements Adapter {
  readonly limits: Limits = {
    // A card's request has 30 KB, of which the buttons may take a third. Its text is JSON within JSON.
    text: 18_000,
    measure: (text) => Buffer.byteLength(JSON.stringify(JSON.stringify(text))) - 6,
    buttons: 20,
    fileBytes: 30_000_000,
    pace: { burst: 3, directMs: 500, groupMs: 1000, overallMs: 60 },
  }
  readonly #api: FeishuApi

  constructor(private readonly setup: Setup<'feishu'>) {
    this.#api = new FeishuApi(setup)
  }

  async run(link: Link): Promise<void> {
    if (!APP_ID.test(this.setup.config.app_id))
      throw new ChannelError('unauthorized', "app_id must be the app's own: cli_ and 16 hexadecimal digits.")
    await keepConnected(link, (connection) => this.#open(connection, link))
  }

  send(to: Destination, message: Outgoing): Promise<string> {
    return this.#post(to, 'interactive', cardOf(to, message), message.nonce)
  }

  async edit(to: Destination, id: string, message: Outgoing): Promise<void> {
    const body = { content: JSON.stringify(cardOf(to, message)) }
    await this.#api.call(`im/v1/messages/${id}`, { method: 'PATCH', body })
  }

  async sendFile(to: Destination, { name, mediaType, data, nonce }: OutgoingFile): Promise<void> {
    const isImage = /^image\/(png|jpeg|gif|webp)$/.test(mediaType) && data.length <= MAX_IMAGE_BYTES
    const kind = isImage ? 'image' : 'file'
    const body = new FormData()
    body.set(`${kind}_type`, isImage ? 'message' : 'stream')
    if (!isImage) body.set('file_name', name)
    body.set(kind, new Blob([Buffer.from(data)]), name)
    const { data: key } = await this.#api.call<{ data: object }>(`im/v1/${kind}s`, { body })
    await this.#post(to, kind, key, nonce)
  }

  download({ ref }: IncomingFile, maxBytes: number): Promise<Uint8Array> {
    return this.#api.download(String(ref), maxBytes)
  }

  async #post({ id, thread }: Destination, msg_type: string, content: object, uuid: string): Promise<string> {
    const path = thread ? `im/v1/messages/${thread}/reply` : 'im/v1/messages?receive_id_type=chat_id'
    const where = thread ? { reply_in_thread: true } : { receive_id: id }
    const body = { ...where, msg_type, content: JSON.stringify(content), uuid }
    const { data } = await this.#api.call<{ data: { message_id: string } }>(path, { body })
    return data.message_id
  }

  async #open(connection: Connection, link: Link): Promise<void> {
    const { config, secret } = this.setup
    const { bot } = await this.#api.call<{ bot: { open_id: string; app_name: string } }>('bot/v3/info')
    connection.signal.throwIfAborted()
    // The SDK confirms an event when its handler resolves.
    const store = (incoming: Incoming | null) => incoming && connection.enqueue(() => link.receive(incoming))
    const eventDispatcher = new EventDispatcher({ logger: SILENT }).register({
      'im.message.receive_v1': (event: FeishuMessage) => store(readMessage(event, bot.open_id)),
      'card.action.trigger': (event: FeishuPress) => store(readPress(event)),
    })
    const socket = new WSClient({
      appId: config.app_id,
      appSecret: secret(config.token_env),
      domain: this.#api.root,
      logger: SILENT,
      httpInstance: this.#endpointFor(connection),
      handshakeTimeoutMs: 30_000,
      wsConfig: { pingTimeout: 60 },
      onReady: () => connection.ready(bot.app_name),
      onReconnecting: () => connection.lose('Feishu closed the connection.'),
      onError: () => connection.lose("Feishu's socket cannot be reached."),
    })
    // The SDK sets its timer after it has called back.
    connection.onEnd(() => queueMicrotask(() => socket.close({ force: true })))
    await socket.start({ eventDispatcher })
  }

  /** The SDK asks for the socket's address through this. Left alone, it would hide a failure and try again for ever. */
  #endpointFor(connection: Connection): HttpInstance {
    const request = async ({ url, data: body }: { url: string; data: object }) => {
      try {
        const { data } = await this.#api.signIn<{ data: { ClientConfig: object } }>(url, {
          body,
          signal: connection.signal,
        })
        return {
          code: 0,
          data: { ...data, ClientConfig: { ...data.ClientConfig, ReconnectCount: 0, ReconnectNonce: 0 } },
        }
      } catch (error) {
        connection.end(error)
        throw error
      }
    }
    return { request } as unknown as HttpInstance
  }
}

/** A text message would read markup, and can be edited only 20 times. A card's plain text has neither fault. */
function cardOf({ isGroup, thread }: Destination, { text, buttons = [] }: Outgoing): object {
  const actions = buttons.map(({ label, value }) => ({
    tag: 'button',
    type: 'default',
    text: { tag: 'plain_text', content: label },
    value: { value, isGroup, thread } satisfies ButtonValue,
  }))
  const words = { tag: 'div', text: { tag: 'plain_text', content: text } }
  return {
    config: { update_multi: true, enable_forward: actions.length === 0 },
    elements: actions.length > 0 ? [words, { tag: 'action', layout: 'flow', actions }] : [words],
  }
}
