import { SocketModeClient } from '@slack/socket-mode'
import { type KnownBlock, type Logger, LogLevel, WebClient, type WebClientOptions } from '@slack/web-api'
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
import { fetchFile } from '../../download.ts'
import { ChannelError } from '../../errors.ts'
import { type Bookmark, Bookmarks, CATCH_UP_MS, type Span } from '../../transport/bookmarks.ts'
import { type Connection, keepConnected } from '../../transport/connection.ts'
import { explain } from './errors.ts'
import { readCommand, readMessage, readPress, type SlackCommand, type SlackMessage, type SlackPress } from './events.ts'

const MOST_NAMES = 1000
const NOTIFICATION_LENGTH = 300
const FILE_HOST = /^https:\/\/([\w-]+\.)+slack(-gov)?\.com$/

const ignore = (): void => {}
const SILENT: Logger = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  setName: ignore,
  setLevel: ignore,
  getLevel: () => LogLevel.ERROR,
}

type Envelope = { ack(): Promise<void> } & (
  | { type: 'events_api'; body: { event?: SlackMessage } }
  | { type: 'interactive'; body: SlackPress }
  | { type: 'slash_commands'; body: SlackCommand }
)

export default class Slack implements Adapter {
  readonly limits: Limits = {
    text: 3000,
    measure: (text) => text.length,
    buttons: 25,
    fileBytes: 1_000_000_000,
    // Slack takes 50 edits a minute from an app, in all its conversations together.
    pace: { burst: 3, directMs: 1200, groupMs: 1200, overallMs: 1200 },
  }
  readonly #web: WebClient
  readonly #names = new Map<string, string>()

  constructor(private readonly setup: Setup<'slack'>) {
    this.#web = new WebClient(setup.secret(setup.config.token_env), this.#options())
  }

  run(link: Link): Promise<void> {
    return keepConnected(link, (connection) => this.#open(connection, link))
  }

  async send(to: Destination, message: Outgoing): Promise<string> {
    const earlier = message.isRepeat && (await this.#findSent(to, message.nonce))
    if (earlier) return earlier
    const plain = { mrkdwn: false, unfurl_links: false, unfurl_media: false, ...shownAsText(message, message.nonce) }
    const { ts } = await this.#web.chat.postMessage({ channel: to.id, thread_ts: to.thread, ...plain }).catch(explain)
    return String(ts)
  }

  async edit(to: Destination, ts: string, message: Outgoing): Promise<void> {
    await this.#web.chat.update({ channel: to.id, ts, ...shownAsText(message) }).catch(explain)
  }

  async sendFile({ id, thread }: Destination, { name, data }: OutgoingFile): Promise<void> {
    if (data.length === 0) throw new ChannelError('refused', 'Slack takes no empty file.')
    const upload = { channel_id: id, filename: name, file: Buffer.from(data) }
    await this.#web.filesUploadV2(thread ? { ...upload, thread_ts: thread } : upload).catch(explain)
  }

  /** A file can be a link to anybody's server, which must not get the token. */
  async download({ ref }: IncomingFile, maxBytes: number): Promise<Uint8Array> {
    const { file } = await this.#web.files.info({ file: String(ref) }).catch(explain)
    const url = file?.is_external ? undefined : file?.url_private_download
    const origin = url ? new URL(url).origin : ''
    if (!url || !(FILE_HOST.test(origin) || origin === new URL(this.#web.slackApiUrl).origin))
      throw new ChannelError('refused', 'The file is not kept by Slack. Upload it there.')
    return fetchFile(url, maxBytes, { authorization: `Bearer ${this.#web.token}` })
  }

  /** Slack drops no repeats, so a message carries its nonce as a block's id. An app may lack the scope to look. */
  async #findSent(place: Destination, nonce: string): Promise<string | undefined> {
    const recent = await this.#history({ place, after: '0' }, { from: Date.now() - CATCH_UP_MS }).catch(
      (error: unknown) => (error instanceof ChannelError && error.failure === 'refused' ? [] : Promise.reject(error)),
    )
    return recent.find(({ blocks }) => blocks?.[0]?.block_id === nonce)?.ts
  }

  #options(): WebClientOptions {
    const slackApiUrl = this.setup.config.api_url
    return { slackApiUrl, logger: SILENT, retryConfig: { retries: 0 }, rejectRateLimitedCalls: true, timeout: 120_000 }
  }

  async #open(connection: Connection, link: Link): Promise<void> {
    const { config, secret, state } = this.setup
    const { user_id: botId = '', user } = await this.#web.auth.test().catch(explain)
    connection.signal.throwIfAborted()
    const bookmarks = new Bookmarks(state, link)
    const hear = async (message: SlackMessage, isLate = false): Promise<void> => {
      const incoming = readMessage(message, botId)
      if (incoming) await bookmarks.receive({ ...(await this.#named(incoming)), isLate }, message.ts)
    }
    const catchUp = (): Promise<void> =>
      bookmarks.catchUp(
        connection.signal,
        (bookmark, span) => this.#history(bookmark, span),
        async (message, isLate) => readMessage(message, botId)?.isAddressed && hear(message, isLate),
      )
    const store = async ({ type, body }: Envelope): Promise<void> => {
      if (type === 'events_api') return body.event?.type === 'message' ? hear(body.event) : undefined
      const incoming = type === 'slash_commands' ? readCommand(body) : type === 'interactive' && readPress(body)
      if (incoming) await link.receive(await this.#named(incoming))
    }
    const socket = new SocketModeClient({
      appToken: secret(config.app_token_env),
      logger: SILENT,
      clientOptions: this.#options(),
      clientPingTimeout: 30_000,
      // When its own attempt fails, it throws where nothing can catch it.
      autoReconnectEnabled: false,
    })
    socket.once('connected', () => connection.ready(`@${user}`, catchUp))
    socket.on('disconnected', () => connection.lose('Slack closed the connection.'))
    socket.on('slack_event', (envelope: Envelope) => connection.enqueue(() => store(envelope).then(envelope.ack)))
    connection.onEnd(() => void socket.disconnect())
    await socket.start().catch(explain)
  }

  async #history({ place, after }: Bookmark, { from, until }: Span): Promise<SlackMessage[]> {
    const { conversations } = this.#web
    const oldest = Number(after) > from / 1000 ? after : stampAt(from)
    const latest = until === undefined ? undefined : stampAt(until)
    if (latest && oldest >= latest) return []
    const range = { channel: place.id, oldest, latest, limit: 999 }
    const reading = place.thread ? conversations.replies({ ...range, ts: place.thread }) : conversations.history(range)
    const { messages = [] } = await reading.catch(explain)
    // A thread's first message comes whatever the range.
    return messages
      .map((message) => ({ ...message, channel: place.id }) as SlackMessage)
      .filter(({ ts }) => ts > oldest && !(latest && ts >= latest))
      .sort((one, other) => (one.ts < other.ts ? -1 : 1))
  }

  /** An event has only its sender's id, which stands in if the name cannot be had. */
  async #named(incoming: Incoming): Promise<Incoming> {
    const { id } = incoming.sender
    if (incoming.isAddressed && !this.#names.has(id)) {
      if (this.#names.size >= MOST_NAMES) this.#names.clear()
      const found = await this.#web.users.info({ user: id }).catch(() => null)
      if (found?.user?.name) this.#names.set(id, found.user.name)
    }
    return { ...incoming, sender: { id, name: this.#names.get(id) ?? id } }
  }
}

function stampAt(ms: number): string {
  return (ms / 1000).toFixed(6)
}

/** Slack reads nothing into a rich text element. `text` is only for notifications, and is searched for mentions. */
function shownAsText({ text, buttons = [] }: Outgoing, block_id?: string) {
  const blocks: KnownBlock[] = [
    { type: 'rich_text', block_id, elements: [{ type: 'rich_text_section', elements: [{ type: 'text', text }] }] },
  ]
  const elements = buttons.map(({ label, value }, at) => ({
    type: 'button' as const,
    action_id: String(at),
    text: { type: 'plain_text' as const, text: label, emoji: false },
    value,
  }))
  if (elements.length > 0) blocks.push({ type: 'actions', elements })
  const start = [...text].slice(0, NOTIFICATION_LENGTH).join('')
  const escaped = start.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
  return { blocks, text: escaped, parse: 'none' as const }
}
