import { DiscordAPIError, HTTPError, RateLimitError, REST, type RESTOptions } from '@discordjs/rest'
import {
  type APIChannel,
  type APIGatewayBotInfo,
  type APIInteraction,
  type APIMessage,
  type APIUser,
  ButtonStyle,
  ChannelType,
  ComponentType,
  GatewayDispatchEvents,
  InteractionResponseType,
  InteractionType,
  MessageFlags,
  Routes,
} from 'discord-api-types/v10'
import type {
  Adapter,
  Destination,
  IncomingFile,
  Limits,
  Link,
  Outgoing,
  OutgoingFile,
  Place,
  Setup,
} from '../../adapter.ts'
import { fetchFile } from '../../download.ts'
import { ChannelError, failureOf } from '../../errors.ts'
import { type Bookmark, Bookmarks, type Span } from '../../transport/bookmarks.ts'
import { type Connection, keepConnected } from '../../transport/connection.ts'
import { rootOf, unreachable } from '../../transport/http.ts'
import { Kept } from '../../transport/kept.ts'
import { openGateway } from './gateway.ts'
import { escapedLength, escapeText, isForBot, readMessage } from './text.ts'

const BUTTONS_IN_ROW = 5
const PAGE = 100
const MOST_MISSED = 1000
const MOST_PLACES = 1000
/** An id holds the milliseconds since then, above its lowest 22 bits. */
const EPOCH_MS = 1_420_070_400_000
const THREADS = [ChannelType.PublicThread, ChannelType.PrivateThread, ChannelType.AnnouncementThread]

export default class Discord implements Adapter {
  readonly limits: Limits = {
    text: 2000,
    measure: escapedLength,
    buttons: 25,
    fileBytes: 10 * 2 ** 20,
    pace: { burst: 2, directMs: 1500, groupMs: 1500, overallMs: 25 },
  }
  readonly #rest: REST
  readonly #token: string
  readonly #places = new Map<string, Place>()

  constructor(private readonly setup: Setup<'discord'>) {
    this.#token = setup.secret(setup.config.token_env)
    this.#rest = new REST({
      api: rootOf(setup.config.api_url, 'https://discord.com/api'),
      makeRequest: fetch as unknown as RESTOptions['makeRequest'],
      retries: 0,
      timeout: 120_000,
      rejectOnRateLimit: () => true,
    })
  }

  async run(link: Link): Promise<void> {
    await keepConnected(link, (connection) => this.#open(connection, link)).finally(() => {
      this.#rest.clearHashSweeper()
      this.#rest.clearHandlerSweeper()
    })
  }

  async send(to: Destination, message: Outgoing): Promise<string> {
    const body = { ...shownAsText(message), nonce: message.nonce, enforce_nonce: true }
    const sent = await this.#call<APIMessage>((rest) => rest.post(Routes.channelMessages(channelOf(to)), { body }))
    return sent.id
  }

  async edit(to: Destination, id: string, message: Outgoing): Promise<void> {
    await this.#call((rest) => rest.patch(Routes.channelMessage(channelOf(to), id), { body: shownAsText(message) }))
  }

  async sendFile(to: Destination, { name, mediaType, data, nonce }: OutgoingFile): Promise<void> {
    const upload = { body: { nonce, enforce_nonce: true }, files: [{ name, contentType: mediaType, data }] }
    await this.#call((rest) => rest.post(Routes.channelMessages(channelOf(to)), upload))
  }

  download({ ref }: IncomingFile, maxBytes: number): Promise<Uint8Array> {
    return fetchFile(String(ref), maxBytes)
  }

  /** The token is set each time, since the SDK drops it after a 401. */
  #call<Result>(call: (rest: REST) => Promise<unknown>): Promise<Result> {
    return call(this.#rest.setToken(this.#token)).catch(explain) as Promise<Result>
  }

  async #open(connection: Connection, link: Link): Promise<void> {
    const me = await this.#call<APIUser>((rest) => rest.get(Routes.user()))
    const information = await this.#call<APIGatewayBotInfo>((rest) => rest.get(Routes.gatewayBot()))
    connection.signal.throwIfAborted()
    const bookmarks = new Bookmarks(this.setup.state, link)
    const hear = async (message: APIMessage, isGroup: boolean, isLate = false): Promise<boolean> => {
      if (!isForBot(message, me.id, isGroup)) return false
      const place = isGroup ? await this.#groupOf(message.channel_id) : { id: message.channel_id, isGroup }
      if (place) await bookmarks.receive({ ...readMessage(message, me.id, place), isLate }, message.id)
      return true
    }
    openGateway(connection, {
      token: this.#token,
      name: `@${me.username}`,
      information,
      kept: new Kept(this.setup.state, 'session'),
      store: async ({ t, d }) => {
        if (t === GatewayDispatchEvents.MessageCreate) return hear(d, d.guild_id !== undefined)
        return t === GatewayDispatchEvents.InteractionCreate && this.#hearPress(d, link)
      },
      catchUp: () =>
        bookmarks.catchUp(
          connection.signal,
          (bookmark, span) => this.#history(bookmark, span),
          ([message, { isGroup }], isLate) => hear(message, isGroup, isLate),
        ),
    })
  }

  async #hearPress(press: APIInteraction, link: Link): Promise<boolean> {
    const user = press.member?.user ?? press.user
    if (press.type !== InteractionType.MessageComponent || !user) return false
    const sender = { id: user.id, name: user.username }
    const place = placeOf(press.channel)
    await link.receive({ key: press.id, place, sender, text: '', isAddressed: true, pressed: press.data.custom_id })
    // This only ends the button's spinner, and is refused after three seconds.
    const answer = { body: { type: InteractionResponseType.DeferredMessageUpdate }, auth: false }
    this.#rest.post(Routes.interactionCallback(press.id, press.token), answer).catch(() => {})
    return true
  }

  /** A message does not say whether its channel is a thread. Undefined for one that has gone since. */
  async #groupOf(id: string): Promise<Place | undefined> {
    if (this.#places.size >= MOST_PLACES) this.#places.clear()
    try {
      if (!this.#places.has(id)) this.#places.set(id, placeOf(await this.#call((rest) => rest.get(Routes.channel(id)))))
    } catch (error) {
      if (!(error instanceof ChannelError && error.failure === 'refused')) throw error
    }
    return this.#places.get(id)
  }

  async #history({ place, after }: Bookmark, { from, until }: Span): Promise<[APIMessage, Place][]> {
    const start = BigInt(after) > idAt(from) ? BigInt(after) : idAt(from)
    const missed = await (until === undefined
      ? this.#allAfter(place, start)
      : this.#lastBetween(place, start, idAt(until)))
    return missed.map((message) => [message, place])
  }

  async #allAfter(place: Place, start: bigint): Promise<APIMessage[]> {
    const missed: APIMessage[] = []
    while (missed.length < MOST_MISSED) {
      const page = await this.#page(place, { after: missed.at(-1)?.id ?? String(start) })
      missed.push(...page)
      if (page.length < PAGE) break
    }
    return missed
  }

  /** Discord takes only one bound. An outage lies at the end of such a span, which may begin weeks before it. */
  async #lastBetween(place: Place, start: bigint, end: bigint): Promise<APIMessage[]> {
    const page = start < end ? await this.#page(place, { before: String(end) }) : []
    return page.filter(({ id }) => BigInt(id) > start)
  }

  /** The oldest first. */
  async #page(place: Place, bound: { after: string } | { before: string }): Promise<APIMessage[]> {
    const query = new URLSearchParams({ ...bound, limit: String(PAGE) })
    const page = await this.#call<APIMessage[]>((rest) => rest.get(Routes.channelMessages(channelOf(place)), { query }))
    return page.toReversed()
  }
}

function idAt(ms: number): bigint {
  return BigInt(Math.floor(ms) - EPOCH_MS) << 22n
}

function channelOf({ id, thread }: Place): string {
  return thread ?? id
}

function placeOf(
  channel: Pick<APIChannel, 'id' | 'type'> & { name?: string | null; parent_id?: string | null },
): Place {
  const { id, type, name, parent_id } = channel
  const where = THREADS.includes(type) && parent_id ? { id: parent_id, thread: id } : { id }
  return { ...where, isGroup: type !== ChannelType.DM, title: name ?? undefined }
}

function shownAsText({ text, buttons = [] }: Outgoing) {
  const all = buttons.map(({ label, value }) => ({
    type: ComponentType.Button,
    style: ButtonStyle.Secondary,
    label,
    custom_id: value,
  }))
  const components = Array.from({ length: Math.ceil(all.length / BUTTONS_IN_ROW) }, (_, row) => ({
    type: ComponentType.ActionRow,
    components: all.slice(row * BUTTONS_IN_ROW, (row + 1) * BUTTONS_IN_ROW),
  }))
  return { content: escapeText(text), components, allowed_mentions: { parse: [] }, flags: MessageFlags.SuppressEmbeds }
}

function explain(error: unknown): never {
  if (error instanceof RateLimitError)
    throw new ChannelError(
      'rate_limited',
      'Discord asks the bot to slow down.',
      Math.max(error.retryAfter, error.timeToReset),
    )
  if (!(error instanceof DiscordAPIError || error instanceof HTTPError)) throw unreachable('Discord', error)
  if (error.status === 401)
    throw new ChannelError('unauthorized', "Discord refuses the token. Reset it on the application's Bot page.")
  throw new ChannelError(failureOf(error.status), `Discord says: ${error.message} (${error.status}).`)
}
