import { createHash } from 'node:crypto'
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
import { rootOf } from '../../transport/http.ts'
import { Kept } from '../../transport/kept.ts'
import { type Account, call, signIn } from './api.ts'
import { download, filesIn, type Item, upload } from './media.ts'

const FROM_PERSON = 1
const FROM_BOT = 2
const FINISHED = 2

interface WechatMessage {
  message_id?: number
  seq?: number
  create_time_ms?: number
  from_user_id?: string
  group_id?: string
  message_type?: number
  item_list?: Item[]
  context_token?: string
}

export default class Wechat implements Adapter {
  readonly limits: Limits = {
    // WeChat documents no limit, and is reported to cut a longer message without an error.
    text: 2000,
    measure: (text) => text.length,
    buttons: 0,
    fileBytes: 20_000_000,
    pace: { burst: 2, directMs: 2000, groupMs: 2000, overallMs: 200 },
  }
  readonly #root: string
  readonly #cdn: string
  readonly #signedIn: Kept<Account>
  /** A cursor holds only for the token whose digest is beside it. */
  readonly #cursor: Kept<{ digest: string; value: string }>

  constructor(private readonly setup: Setup<'wechat'>) {
    this.#root = rootOf(setup.config.api_url, 'https://ilinkai.weixin.qq.com')
    this.#cdn = rootOf(setup.config.cdn_url, 'https://novac2c.cdn.weixin.qq.com/c2c')
    this.#signedIn = new Kept(setup.signIn, 'account')
    this.#cursor = new Kept(setup.state, 'cursor')
  }

  async run(link: Link): Promise<void> {
    const signsIn = !this.setup.config.token_env
    try {
      if (signsIn && !this.#signedIn.read()) await this.#keep(await signIn(this.#root, link))
      await this.#poll(link)
    } catch (error) {
      if (link.signal.aborted) return
      if (!signsIn || !(error instanceof ChannelError && error.failure === 'unauthorized')) throw error
      await this.#signedIn.write(undefined)
      throw new ChannelError('unavailable', 'WeChat has signed the bot out. Scan the new QR code.')
    }
  }

  async send(to: Destination, { text, nonce }: Outgoing): Promise<string> {
    await this.#post(to, nonce, async () => ({ type: 1, text_item: { text } }))
    return ''
  }

  sendFile(to: Destination, file: OutgoingFile): Promise<void> {
    return this.#post(to, file.nonce, () => upload(this.#account(), this.#cdn, to.id, file))
  }

  download(file: IncomingFile, maxBytes: number): Promise<Uint8Array> {
    return download(this.#cdn, file, maxBytes)
  }

  #keep(account: Account): Promise<void> {
    this.setup.conceal(account.token)
    return this.#signedIn.write(account)
  }

  #account(): Account {
    const { config, secret } = this.setup
    const account = config.token_env ? { root: this.#root, token: secret(config.token_env) } : this.#signedIn.read()
    if (!account) throw new ChannelError('unauthorized', 'WeChat is not signed in. Scan its QR code.')
    return account
  }

  async #post({ id, reply }: Destination, client_id: string, makeItem: () => Promise<Item>): Promise<void> {
    if (!reply) throw new ChannelError('needs_message', 'On WeChat, the person must write first.')
    const envelope = { from_user_id: '', to_user_id: id, client_id, message_type: FROM_BOT, message_state: FINISHED }
    const msg = { ...envelope, context_token: reply.context, item_list: [await makeItem()] }
    await call(this.#account(), 'sendmessage', { msg })
  }

  /** Asking with a newer cursor is what confirms the messages before it. */
  async #poll(link: Link): Promise<never> {
    type Updates = { msgs?: WechatMessage[]; get_updates_buf?: string }
    const account = this.#account()
    this.setup.conceal(account.token)
    const digest = createHash('sha256').update(account.token).digest('hex')
    // A poll waits for a message, so this is what shows that the token is good.
    await call(account, 'msg/notifystart', {}, link.signal).catch((error: unknown) => {
      if (!(error instanceof ChannelError && /refused|needs_message/.test(error.failure))) throw error
    })
    link.connected({ name: 'WeChat bot' })
    for (;;) {
      const kept = this.#cursor.read()
      const cursor = kept?.digest === digest ? kept.value : ''
      const updates = await call<Updates>(account, 'getupdates', { get_updates_buf: cursor }, link.signal)
      for (const incoming of (updates.msgs ?? []).map(readMessage)) if (incoming) await link.receive(incoming)
      const value = updates.get_updates_buf
      if (value && value !== cursor) await this.#cursor.write({ digest, value })
    }
  }
}

function readMessage(message: WechatMessage): Incoming | null {
  const { from_user_id: id, item_list: items = [] } = message
  if (message.message_type !== FROM_PERSON || !id || message.group_id) return null
  const quotes = items.flatMap(
    ({ ref_msg }) => (ref_msg?.message_item && textOf(ref_msg.message_item)) || ref_msg?.title || [],
  )
  return {
    // An id has 64 bits, of which JSON keeps 53.
    key: `${id} ${message.message_id} ${message.seq} ${message.create_time_ms}`,
    place: { id, isGroup: false },
    sender: { id, name: id },
    text: items.map(textOf).join('\n').trim(),
    isAddressed: true,
    quoted: quotes.join('\n') || undefined,
    files: items.flatMap(filesIn),
    context: message.context_token,
  }
}

function textOf({ text_item, voice_item }: Item): string {
  return (text_item ?? voice_item)?.text ?? ''
}
