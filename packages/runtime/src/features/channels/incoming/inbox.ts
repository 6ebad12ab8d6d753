import { ChannelError } from '@tenuto/channels'
import { argumentOf, excerpt, MINUTE_MS, readShell, readSlash, TenutoError } from '@tenuto/contracts'
import type { Reconciler } from '../../../base/reconciler.ts'
import { isOutage } from '../../../base/retry.ts'
import type { Kernel, Registry } from '../../feature.ts'
import type { Bots } from '../bots/bots.ts'
import { untilStopped } from '../bots/until-stopped.ts'
import { findAccount } from '../store/accounts.ts'
import { loadConversation } from '../store/conversations.ts'
import { trim } from '../store/outbox.ts'
import { answerByButton, answerByText } from './answers.ts'
import { welcome } from './binding.ts'
import { COMMANDS } from './commands.ts'
import { Exchange, type ExchangeDependencies } from './exchange.ts'
import type { InboxMessage } from './intake.ts'
import { sendTyped } from './typed.ts'

/** How long a message's files are tried for. Later messages wait behind it. */
export const DOWNLOAD_MS = 5 * MINUTE_MS

interface Dependencies extends ExchangeDependencies, Pick<Kernel, 'logger'> {
  bots: Bots
}

interface InboxRow {
  id: number
  message: InboxMessage
  created_at: Date
}

/** Handles each conversation's stored messages, in order. */
export class Inbox {
  readonly #reconciler: Reconciler

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    const { sql, bots } = deps
    this.#reconciler = register.reconciler({
      name: "a conversation's inbox",
      open: async () =>
        bots.areConfigured
          ? sql`select distinct conversation_id as id from channel_inbox where message is not null`
          : [],
      advance: (id, signal) => untilStopped(this.#handleNext(id), signal),
      giveUp: async (id, reason) => {
        const row = await this.#next(id)
        if (row) await this.#finish(id, row, reason.message)
      },
    })
  }

  wake(conversationId: string): void {
    this.#reconciler.wake(conversationId)
  }

  wakeAll(): Promise<void> {
    return this.#reconciler.wakeOpen()
  }

  async #next(id: string): Promise<InboxRow | undefined> {
    const [row] = await this.deps.sql<InboxRow[]>`
      select * from channel_inbox where conversation_id = ${id} and message is not null order by id limit 1`
    return row
  }

  async #handleNext(id: string): Promise<number | null> {
    const { sql, access, bots } = this.deps
    const row = await this.#next(id)
    if (!row) return null
    const conversation = await loadConversation(sql, id)
    const bot = bots.withId(conversation.channel_id)
    if (!bot) return null
    // The sender may have lost their pairing or their role since it was stored.
    const account = await findAccount(sql, bot.id, row.message.sender.id)
    const actor = account && access.current(account.actor)
    const exchange = actor && new Exchange(this.deps, { ...row, bot, account, actor }, conversation)
    const failure = exchange && (await handle(exchange).catch((error: unknown) => this.#explain(error, row)))
    await this.#finish(id, row, failure)
    return 0
  }

  /** Throws what is worth another try. */
  #explain(error: unknown, { created_at }: InboxRow): string {
    if (isOutage(error)) throw error
    if (error instanceof TenutoError) return error.message
    if (error instanceof ChannelError) {
      if (Date.now() - created_at.getTime() < DOWNLOAD_MS) throw error
      return `Your message was not sent, since its files could not be fetched. ${error.message}`
    }
    this.deps.logger.error({ err: error }, "could not handle a channel's message")
    return 'Tenuto failed on that message. An admin can see why in daemon.log.'
  }

  #finish(conversationId: string, { id }: InboxRow, failure: string | null | undefined): Promise<void> {
    const { sql, outbox } = this.deps
    const handled = [sql`update channel_inbox set message = null where id = ${id}`, ...trim(sql, conversationId)]
    return outbox.add({ conversationId }, failure ? [{ key: `failure ${id}`, text: failure }] : [], handled)
  }
}

async function handle(exchange: Exchange): Promise<undefined> {
  const { text, files, pressed, hasPaired, isLate } = exchange.received.message
  const line = readSlash(text)
  const command = line && COMMANDS.get(line.name)
  if (hasPaired) await welcome(exchange)
  else if (isLate) await exchange.say(lateNote(text))
  else if (pressed !== undefined) await answerByButton(exchange, pressed)
  else if (command) await command.run(exchange, argumentOf(line, command.takes))
  else if (line || readShell(text) || !(await answerByText(exchange, text))) await sendToChat(exchange, text)
  // An answer takes only words, so its files wait for the next message.
  else if (files?.length) await sendTyped(exchange, '')
}

function lateNote(text: string): string {
  const which = text ? `"${excerpt(text, 80)}"` : 'A message'
  return `${which} was not run, since it waited over a day while Tenuto was away. Send it again if you still want it.`
}

/** An offer to apply lapses, so that a later number or press cannot be taken for its answer. */
async function sendToChat(exchange: Exchange, text: string): Promise<void> {
  const { sql, outbox, access } = exchange.deps
  const { id } = exchange.conversation
  await access.check(exchange.actor, 'write project', { id: await exchange.project() })
  const isOffer = sql`conversation_id = ${id} and ask->>'type' in ('apply', 'input') and not starts_with(key, ${`answer ${exchange.received.id} `})`
  await outbox.close(isOffer, 'Not done.')
  await sendTyped(exchange, text)
}
