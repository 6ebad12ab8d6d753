import { Api, GrammyError, HttpError, InputFile } from 'grammy'
import type { MessageEntity } from 'grammy/types'
import type { Adapter, Destination, IncomingFile, Limits, Link, Outgoing, OutgoingFile, Setup } from '../adapter.ts'
import { fetchFile } from '../download.ts'
import { ChannelError, failureOf } from '../errors.ts'
import { readUpdate } from './telegram-updates.ts'

const POLL_SECONDS = 30
const MAX_PHOTO_BYTES = 10_000_000
/** Telegram ignores any further ones. */
const MAX_ENTITIES = 100
/** What Telegram would turn into a mention. */
const MENTION = /(?<![\w@])@\w{3,}/g

/** grammY declares the signal of a polyfill, and takes the standard one. */
type PolyfillSignal = Parameters<Api['getMe']>[0]

export default class Telegram implements Adapter {
  readonly limits: Limits = {
    text: 4096,
    measure: (text) => text.length,
    buttons: 20,
    fileBytes: 50_000_000,
    pace: { burst: 3, directMs: 1000, groupMs: 3600, overallMs: 35 },
  }
  readonly #api: Api
  readonly #fileRoot: string

  constructor({ config, secret }: Setup<'telegram'>) {
    const token = secret(config.token_env)
    const apiRoot = (config.api_url ?? 'https://api.telegram.org').replace(/\/+$/, '')
    this.#api = new Api(token, { apiRoot, timeoutSeconds: 3 * POLL_SECONDS })
    this.#fileRoot = `${apiRoot}/file/bot${token}`
  }

  async run(link: Link): Promise<void> {
    await this.#poll(link).catch((error: unknown) => link.signal.aborted || explain(error))
  }

  async send(to: Destination, message: Outgoing): Promise<string> {
    const options = { ...threadOf(to), ...shownAsText(message) }
    const sent = await this.#api.sendMessage(to.id, message.text, options).catch(explain)
    return String(sent.message_id)
  }

  async edit(to: Destination, id: string, message: Outgoing): Promise<void> {
    await this.#api.editMessageText(to.id, Number(id), message.text, shownAsText(message)).catch((error: unknown) => {
      // Only the description tells this from other refusals.
      if (!(error instanceof GrammyError && error.description.includes('message is not modified'))) explain(error)
    })
  }

  /** An image that Telegram will not take as a photo, as for its shape, goes as a document. */
  async sendFile(to: Destination, { name, mediaType, data }: OutgoingFile): Promise<void> {
    const file = (): InputFile => new InputFile(data, name.replace(/[\r\n";]/g, '_'))
    const asDocument = (): Promise<unknown> => this.#api.sendDocument(to.id, file(), threadOf(to)).catch(explain)
    const isPhoto = /^image\/(png|jpeg)$/.test(mediaType) && data.length <= MAX_PHOTO_BYTES
    if (!isPhoto) return void (await asDocument())
    await this.#api
      .sendPhoto(to.id, file(), threadOf(to))
      .catch((error: unknown) =>
        error instanceof GrammyError && error.error_code === 400 ? asDocument() : explain(error),
      )
  }

  async download({ ref }: IncomingFile, maxBytes: number): Promise<Uint8Array> {
    const { file_path } = await this.#api.getFile(String(ref)).catch(explain)
    return fetchFile(`${this.#fileRoot}/${file_path}`, maxBytes)
  }

  /** Asking for a higher offset is what confirms the updates below it. */
  async #poll(link: Link): Promise<void> {
    const signal = link.signal as unknown as PolyfillSignal
    const me = await this.#api.getMe(signal)
    const allowed_updates = ['message', 'callback_query'] as const
    // The first poll does not wait, since its answer shows that nothing else has the bot's updates.
    for (let offset = 0, timeout = 0; !link.signal.aborted; timeout = POLL_SECONDS) {
      const updates = await this.#api.getUpdates({ offset, timeout, allowed_updates }, signal)
      for (const update of updates) {
        const incoming = readUpdate(update, me)
        if (incoming) await link.receive(incoming)
        // This only ends the button's spinner, and is refused for an old press.
        if (update.callback_query) this.#api.answerCallbackQuery(update.callback_query.id, {}, signal).catch(() => {})
      }
      // What was written while the bot was away is stored first, so that it answers nothing that is sent now.
      if (timeout === 0) link.connected({ name: `@${me.username}` })
      // After a quiet week the ids start anywhere, so an offset is used once.
      offset = (updates.at(-1)?.update_id ?? -1) + 1
    }
  }
}

function threadOf({ thread }: Destination): { message_thread_id?: number } {
  return thread ? { message_thread_id: Number(thread) } : {}
}

/** Telegram finds mentions even in plain text, but not in code. */
function shownAsText({ text, buttons = [] }: Outgoing) {
  const names = [...text.matchAll(MENTION)].map(
    ({ 0: name, index }): MessageEntity => ({ type: 'code', offset: index, length: name.length }),
  )
  const whole: MessageEntity = { type: 'pre', offset: 0, length: text.length }
  return {
    entities: names.length > MAX_ENTITIES ? [whole] : names,
    link_preview_options: { is_disabled: true },
    reply_markup: { inline_keyboard: buttons.map(({ label, value }) => [{ text: label, callback_data: value }]) },
  }
}

function explain(error: unknown): never {
  if (error instanceof HttpError) {
    const { code } = Object(error.error) as { code?: string }
    throw new ChannelError('unavailable', `Telegram cannot be reached${code ? ` (${code})` : ''}.`)
  }
  if (!(error instanceof GrammyError)) throw error
  const { error_code: status, description, parameters } = error
  if (status === 401 || status === 404)
    throw new ChannelError('unauthorized', 'Telegram refuses the token. Get it again from @BotFather.')
  if (status === 409)
    throw new ChannelError('unavailable', `Another program or a webhook takes this bot's messages. ${description}`)
  const retryAfterMs = parameters.retry_after === undefined ? undefined : parameters.retry_after * 1000
  throw new ChannelError(failureOf(status), `Telegram says: ${description}`, retryAfterMs)
}
