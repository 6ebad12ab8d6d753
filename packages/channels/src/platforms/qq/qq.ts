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
import { fetchFile } from '../../download.ts'
import { keepConnected } from '../../transport/connection.ts'
import { Kept } from '../../transport/kept.ts'
import { QqApi, QqError } from './api.ts'
import { openGateway, type QqEvent } from './gateway.ts'

/** The message that is replied to is too old, or has had its four or five replies. */
const REPLIES_SPENT = [22009, 304027, 304103, 40034005, 40034024, 40034128]
/** QQ has the message: from an earlier try, or held for review. */
const TAKEN = [40054005, 304023, 304024]
const UNLISTED_LINK = [304003, 40034028, 40054010]
/** The start of a mention, a command or an emoji. QQ has no escape, so a space of no width breaks it. */
const TAG = /<(?=[@#]|qqbot-|emoji:|faceType)/g

interface QqMessage {
  id: string
  content?: string
  group_openid?: string
  author: { user_openid?: string; member_openid?: string; username?: string; bot?: boolean }
  attachments?: { url: string; filename?: string; content_type?: string; size?: number }[]
}

export default class Qq implements Adapter {
  readonly limits: Limits = {
    text: 2000,
    measure: (text) => text.replaceAll('<', '<<').length,
    buttons: 0,
    fileBytes: 10_000_000,
    // An unverified bot may write 20 times a minute to one conversation unasked, and 30 times in all.
    pace: { burst: 2, directMs: 3400, groupMs: 3400, overallMs: 2000 },
  }
  readonly #api: QqApi

  constructor(private readonly setup: Setup<'qq'>) {
    this.#api = new QqApi(setup)
  }

  run(link: Link): Promise<void> {
    const api = this.#api
    return keepConnected(link, async (connection) => {
      const { username: name } = await api.call<{ username: string }>('users/@me')
      const { url } = await api.call<{ url: string }>('gateway')
      const token = await api.token.get()
      connection.signal.throwIfAborted()
      await openGateway(connection, {
        url,
        token,
        name,
        kept: new Kept(this.setup.state, 'session'),
        onStaleToken: () => api.token.forget(),
        async store(event) {
          const incoming = readEvent(event)
          if (incoming) await link.receive(incoming)
        },
      })
    })
  }

  /** QQ refuses a message with an address that the bot has not listed, even `main.py`. It takes one with wide dots. */
  async send(to: Destination, { text, nonce }: Outgoing): Promise<string> {
    const post = (content: string) => this.#post(to, nonce, { msg_type: 0, content: content.replace(TAG, '<\u200b') })
    await post(text).catch(on(UNLISTED_LINK, () => post(text.replace(/(?<=\w)\.(?=\w)/g, '．'))))
    return ''
  }

  async sendFile(to: Destination, { name, mediaType, data, nonce }: OutgoingFile): Promise<void> {
    const kind = /^image\/(png|jpeg)$/.test(mediaType) ? { file_type: 1 } : { file_type: 4, file_name: name }
    const upload = { ...kind, file_data: Buffer.from(data).toString('base64'), srv_send_msg: false }
    const { file_info } = await this.#api.call<{ file_info: string }>(`${pathOf(to)}/files`, upload)
    await this.#post(to, nonce, { msg_type: 7, content: ' ', media: { file_info } })
  }

  download({ ref }: IncomingFile, maxBytes: number): Promise<Uint8Array> {
    return fetchFile(String(ref), maxBytes)
  }

  /** As a reply while QQ allows that, and else unasked, which a person or a group can switch off. */
  async #post(to: Destination, nonce: string, message: object): Promise<void> {
    const post = (reply?: object) => this.#api.call(`${pathOf(to)}/messages`, { ...message, ...reply })
    const posting = to.reply
      ? post({ msg_id: to.reply.context, msg_seq: sequenceOf(nonce, to.reply.uses) }).catch(on(REPLIES_SPENT, post))
      : post()
    await posting.catch(on(TAKEN, async () => {}))
  }
}

function on(codes: number[], recover: () => Promise<unknown>): (error: unknown) => Promise<unknown> {
  return (error) => (error instanceof QqError && codes.includes(error.code) ? recover() : Promise.reject(error))
}

function pathOf({ id, isGroup }: Destination): string {
  return `v2/${isGroup ? 'groups' : 'users'}/${encodeURIComponent(id)}`
}

/** QQ drops a reply whose number it has seen. This is the same for a repeat, and differs even if `uses` is behind. */
function sequenceOf(nonce: string, uses: number): number {
  return 1 + (createHash('sha256').update(nonce).digest().readUInt16BE() % 8000) * 8 + (uses % 8)
}

function readEvent({ t, d }: QqEvent): Incoming | null {
  if (t !== 'C2C_MESSAGE_CREATE' && t !== 'GROUP_AT_MESSAGE_CREATE') return null
  const { id, content = '', group_openid, author, attachments = [] } = d as QqMessage
  const senderId = group_openid ? author.member_openid : author.user_openid
  if (!senderId || author.bot) return null
  return {
    key: id,
    place: { id: group_openid ?? senderId, isGroup: Boolean(group_openid) },
    sender: { id: senderId, name: author.username || senderId },
    text: content.trim(),
    isAddressed: true,
    context: id,
    files: attachments.map(({ url, filename = 'file', content_type = '', size }) => ({
      name: filename,
      mediaType: content_type.includes('/') ? content_type : 'application/octet-stream',
      size,
      ref: /^https?:/.test(url) ? url : `https://${url.replace(/^\/\//, '')}`,
    })),
  }
}
