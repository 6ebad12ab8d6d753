import type { Incoming } from '@tenuto/channels'
import { HOUR_MS, readSlash } from '@tenuto/contracts'
import { LRUCache } from 'lru-cache'
import { newId } from '../../../base/ids.ts'
import { storable } from '../../../base/storable.ts'
import type { Kernel } from '../../feature.ts'
import type { Bot } from '../bots/bot.ts'
import { findAccount, redeemCode } from '../store/accounts.ts'
import { noteConversation } from '../store/conversations.ts'
import { REPLY } from '../store/outbox.ts'

const NOT_PAIRED = 'You are not paired with this bot. Get a code with `tenuto channel pair`, and send /pair CODE.'
const BAD_CODE = 'That code is wrong, used or too old. Get another with `tenuto channel pair`.'
const BAD_CODE_EVERY_MS = 5000
/** With more strangers than this to answer, the rest are not. */
const MOST_REFUSALS = 10

/** A message as the inbox holds it. */
export interface InboxMessage extends Incoming {
  /** It was `/pair`, and has paired its sender. The code is not kept. */
  hasPaired?: boolean
  /** The open ask that had last been shown when it came, which is the one that its sender can have meant. */
  shownAsk?: { id: number; isLatest: boolean }
}

interface Dependencies extends Pick<Kernel, 'sql' | 'access' | 'now'> {
  onStored(conversationId: string): void
}

/** Decides who is heard. Of a stranger's messages nothing is stored. */
export class Intake {
  readonly #refused = new LRUCache<string, true>({ max: 10_000, ttl: HOUR_MS })
  #refusing = 0

  constructor(private readonly deps: Dependencies) {}

  async receive(bot: Bot, given: Incoming): Promise<void> {
    const { sql, access } = this.deps
    const incoming = storable(given)
    const line = readSlash(incoming.text)
    // A code that a group has seen must be spent, whether or not the bot was named.
    if (line?.name === 'pair') return this.#pair(bot, incoming, line.rest)
    if (!incoming.isAddressed) return
    const account = await findAccount(sql, bot.id, incoming.sender.id)
    if (account && access.current(account.actor)) return this.#store(bot, incoming)
    this.#refuse(bot, incoming, NOT_PAIRED, HOUR_MS)
  }

  async #pair(bot: Bot, incoming: Incoming, code: string): Promise<void> {
    const { sql, access, now } = this.deps
    const account = await redeemCode(sql, bot.id, incoming.sender, code, now())
    const actor = account && access.current(account.actor)
    if (actor) {
      await access.audit(actor, 'channel.paired', { channel: bot.name, account: incoming.sender.name })
      return this.#store(bot, { ...incoming, text: '', files: [], hasPaired: true })
    }
    const again =
      await sql`select from channel_inbox join channel_conversations on channel_conversations.id = conversation_id
      where channel_id = ${bot.id} and place = ${incoming.place.id} and key = ${incoming.key}`
    if (again.length === 0 && incoming.isAddressed) this.#refuse(bot, incoming, BAD_CODE, BAD_CODE_EVERY_MS)
  }

  async #store(bot: Bot, message: InboxMessage): Promise<void> {
    const { sql, onStored } = this.deps
    const id = await noteConversation(sql, bot.id, message)

    const [shownAsk] = await sql<NonNullable<InboxMessage['shownAsk']>[]>`
      select id, not exists (select from channel_outbox as later where conversation_id = ${id} and later.id > shown.id
        and starts_with(key, ${REPLY}) and json_array_length(sent) > 0) as "isLatest"
      from channel_outbox as shown where conversation_id = ${id} and ask is not null and is_shown order by id desc limit 1`
    await sql`insert into channel_inbox (conversation_id, key, message)
      values (${id}, ${message.key}, ${JSON.stringify({ ...message, shownAsk })}::text::json) on conflict do nothing`
    onStored(id)
  }

  /** It is said once in a while, and is not tried again. */
  #refuse(bot: Bot, { sender, place, context }: Incoming, text: string, everyMs: number): void {
    const key = `${bot.id} ${sender.id} ${text}`
    if (this.#refused.has(key) || this.#refusing >= MOST_REFUSALS) return
    this.#refused.set(key, true, { ttl: everyMs })
    this.#refusing++
    const to = { ...place, reply: context === undefined ? undefined : { context, receivedAt: Date.now(), uses: 0 } }
    // What was written while the bot was away comes before it counts as connected.
    bot
      .untilConnected()
      .then(() => bot.call(to, bot.stopped, (adapter) => adapter.send(to, { text, nonce: newId() })))
      .catch(() => this.#refused.delete(key))
      .finally(() => this.#refusing--)
  }
}
