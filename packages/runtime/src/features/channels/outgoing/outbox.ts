import { type Adapter, ChannelError, type Destination, type Outgoing } from '@tenuto/channels'
import type { Statement } from '../../../base/ensure.ts'
import type { Reconciler } from '../../../base/reconciler.ts'
import type { Kernel, Registry } from '../../feature.ts'
import type { Bot } from '../bots/bot.ts'
import type { Bots } from '../bots/bots.ts'
import type { Secrets } from '../bots/secrets.ts'
import { untilStopped } from '../bots/until-stopped.ts'
import { type ConversationRow, destinationOf, loadConversation, readerOf } from '../store/conversations.ts'
import { closeAsks, type Item, type OutboxRow, put, type Target } from '../store/outbox.ts'
import { nonceOf, type Piece, piecesOf } from './messages.ts'

const GONE: Omit<Piece, 'nonce'> = { text: '…', digest: 'gone' }
/** In place of a message's digest: it may have reached the platform; it has, with words that are not known. */
const UNCONFIRMED = 'unconfirmed'
const UNKNOWN = 'unknown'
const REFUSED = '[The platform refused a message here. Read it in the web app.]'

interface Dependencies extends Pick<Kernel, 'sql' | 'access'> {
  bots: Bots
  secrets: Secrets
}

/** One row on its way. */
interface Sending {
  bot: Bot
  adapter: Adapter
  conversation: ConversationRow
  row: OutboxRow
  signal: AbortSignal
}

/** Brings each conversation to show what its rows say, in order. A row waits out an outage, however long. */
export class Outbox {
  readonly #reconciler: Reconciler

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    const { sql, bots } = deps
    this.#reconciler = register.reconciler({
      name: "a conversation's outbox",
      open: async () =>
        bots.areConfigured
          ? sql`select distinct conversation_id as id from channel_outbox where sent_version < version`
          : [],
      advance: (id, signal) => untilStopped(this.#sendNext(id, signal), signal),
    })
  }

  /** `alongside` commits first, in the same transaction. */
  async add(target: Target, items: Item[], alongside: Statement[] = []): Promise<void> {
    const { sql } = this.deps
    const statements = [...alongside, ...items.map((item) => put(sql, target, item))]
    if (statements.length > 0) await sql.batch(statements)
    this.wake(target.conversationId)
  }

  async close(which: Statement, outcome: string): Promise<void> {
    const closed = (await closeAsks(this.deps.sql, which, outcome)) as unknown as { conversation_id: string }[]
    for (const { conversation_id } of closed) this.wake(conversation_id)
  }

  /** Gives up the rest of a long text that has begun to go out. */
  async cutShort(conversationId: string): Promise<void> {
    await this.deps.sql`update channel_outbox set sent_version = version, text = ''
      where conversation_id = ${conversationId} and sent_version < version and ask is null and not is_streaming
        and json_array_length(sent) > 1`
  }

  wake(conversationId: string): void {
    this.#reconciler.wake(conversationId)
  }

  wakeAll(): Promise<void> {
    return this.#reconciler.wakeOpen()
  }

  async #sendNext(id: string, signal: AbortSignal): Promise<number | null> {
    const { sql, bots, access } = this.deps
    const conversation = await loadConversation(sql, id)
    const bot = bots.withId(conversation.channel_id)
    const adapter = bot?.adapter
    if (!bot || !adapter) return null
    // The row is read after the wait, so that one edit carries all that has streamed meanwhile.
    const wait = bot.pace.wait(destinationOf(conversation), adapter.limits.pace)
    if (wait > 0) return wait
    const [row] = await sql<OutboxRow[]>`
      select * from channel_outbox where id = (
        select id from channel_outbox
        where conversation_id = ${id} and sent_version < version and (${bot.canEdit}::boolean or not is_streaming)
        order by is_streaming and sent_version > 0, id limit 1)`
    if (!row) return null
    const sending = { bot, adapter, conversation, row, signal }
    try {
      if (row.project_id && !readerOf(access, conversation, row.project_id)) await this.#finish(row)
      else await (row.file ? this.#sendFile(sending, row.file) : this.#sendText(sending))
      return 0
    } catch (error) {
      if (row.ask) await sql`update channel_outbox set is_shown = false where id = ${row.id} and sent_version = 0`
      if (failed(error, 'needs_message')) return null
      if (failed(error, 'rate_limited')) return 0
      throw error
    }
  }

  async #sendText(sending: Sending): Promise<void> {
    const { adapter, row } = sending
    if (!adapter.edit && row.sent_version > 0) return this.#finish(row)
    const pieces = piecesOf(row, this.deps.secrets.hide(row.text), adapter.limits)
    const spare = row.sent.slice(pieces.length).map((_, at) => ({ ...GONE, nonce: nonceOf(row, pieces.length + at) }))
    // An answer can come back before the platform has confirmed the send.
    if (row.ask) await this.deps.sql`update channel_outbox set is_shown = true where id = ${row.id}`
    for (const [at, piece] of [...pieces, ...spare].entries()) {
      const before = row.sent[at]
      if (before && (before.digest === piece.digest || !adapter.edit)) continue
      if (!before && adapter.edit && !(await this.#record(row, at, { id: null, digest: UNCONFIRMED }))) return
      // A repeat can be answered with the first try's message, whose text has grown since. The next pass edits it.
      const isRepeat = before?.digest === UNCONFIRMED
      const id = await this.#show(sending, { ...piece, isRepeat }, before?.id ?? null)
      const isWanted = await this.#record(row, at, { id, digest: isRepeat && id ? UNKNOWN : piece.digest })
      if (!isWanted || isRepeat) return
    }
    await this.#finish(row)
  }

  /** False if the rest of the row has been given up meanwhile. */
  async #record(row: OutboxRow, at: number, message: OutboxRow['sent'][number]): Promise<boolean> {
    row.sent[at] = message
    const wanted = await this.deps.sql`update channel_outbox set sent = ${JSON.stringify(row.sent)}::text::json
      where id = ${row.id} and sent_version < version returning id`
    return wanted.length > 0
  }

  /** Gives the message's id, or null if the platform will not have it. A message that cannot be edited is sent anew. */
  async #show(sending: Sending, { digest: _, ...message }: Piece, id: string | null): Promise<string | null> {
    const { bot, conversation, row, signal } = sending
    const to = destinationOf(conversation)
    const edited =
      id && (await unlessRefused(bot.call(to, signal, async (it) => it.edit?.(to, id, message).then(() => id))))
    const send = (what: Outgoing): Promise<string | null> =>
      unlessRefused(this.#post(sending, (adapter, to) => adapter.send(to, what)))
    const shown = edited || (await send(message))
    if (shown === null && !row.is_streaming) await send({ text: REFUSED, nonce: `${message.nonce}r` })
    return shown
  }

  async #sendFile(sending: Sending, data: Uint8Array): Promise<void> {
    const { adapter, row } = sending
    const file = { name: row.text, mediaType: row.media_type ?? '', data, nonce: nonceOf(row, 0) }
    const fits = adapter.sendFile && data.length <= adapter.limits.fileBytes
    const sent =
      fits && (await unlessRefused(this.#post(sending, async (it, to) => it.sendFile?.(to, file).then(() => true))))
    if (sent) return this.#finish(row)
    const text = `${row.text} cannot be sent here. Get it from the web app.`
    await this.deps.sql`update channel_outbox set file = null, text = ${text} where id = ${row.id}`
  }

  /** Some platforms allow only so many replies to one message, so each is counted. */
  async #post<Result>(
    { bot, conversation, signal }: Sending,
    send: (adapter: Adapter, to: Destination) => Promise<Result>,
  ): Promise<Result> {
    const to = destinationOf(conversation)
    const result = await bot.call(to, signal, (adapter) => send(adapter, to))
    if (!to.reply) return result
    conversation.reply = { ...to.reply, uses: to.reply.uses + 1 }
    await this.deps.sql`update channel_conversations set reply = ${JSON.stringify(conversation.reply)}::text::json
      where id = ${conversation.id} and reply->>'receivedAt' = ${String(to.reply.receivedAt)}`
    return result
  }

  /** Of a final row that has been sent, only the key is kept. */
  async #finish({ id, version }: OutboxRow): Promise<void> {
    await this.deps.sql`update channel_outbox set sent_version = greatest(sent_version, ${version}), file = null,
      text = case when version = ${version} and ask is null and not is_streaming then '' else text end where id = ${id}`
  }
}

function failed(error: unknown, failure: ChannelError['failure']): boolean {
  return error instanceof ChannelError && error.failure === failure
}

function unlessRefused<Result>(call: Promise<Result>): Promise<Result | null> {
  return call.catch((error: unknown) => (failed(error, 'refused') ? null : Promise.reject(error)))
}
