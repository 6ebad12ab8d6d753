import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto'
import { EventEmitter, once } from 'node:events'
import { answer, loopback } from './loopback.ts'
import type { Said, Subject, TestFile, Where } from './stand-in.ts'

const TOKEN = 'wechat-secret-for-tests'
const MOST_REPLIES = 10

function refuse(ret: number, errmsg = ''): never {
  throw answer(200, { ret, errmsg })
}

const crypt = (cipher, data: Buffer) => Buffer.concat([cipher.update(data), cipher.final()])

export async function startWechat() {
  const news = new EventEmitter()
  const [sent, blobs, slots, contexts] = [[], [], [], new Map()]
  let [updates, serial, token] = [[], 0, TOKEN]
  let code = { qrcode: '', status: 'wait' }

  const idOf = (name: string) => `${name}@im.wechat`
  /** An image's key comes in hexadecimal, and a file's as the base64 of that. */
  function itemOf({ name, mediaType, data }: TestFile) {
    const key = randomBytes(16)
    const media = { encrypt_query_param: `+${blobs.push(crypt(createCipheriv('aes-128-ecb', key, null), data)) - 1}` }
    if (mediaType.startsWith('image/')) return { type: 2, image_item: { media, aeskey: key.toString('hex') } }
    return {
      type: 4,
      file_item: { media: { ...media, aes_key: btoa(key.toString('hex')) }, file_name: name, len: `${data.length}` },
    }
  }
  function fileIn({ media, file_name }) {
    const { rawfilemd5, rawsize, data: stored } = slots[media.encrypt_query_param]
    const data = crypt(createDecipheriv('aes-128-ecb', Buffer.from(atob(media.aes_key), 'hex'), null), stored)
    if (data.length !== rawsize || createHash('md5').update(data).digest('hex') !== rawfilemd5) refuse(-3, 'bad media')
    return { name: file_name, data }
  }

  const methods = {
    'msg/notifystart': () => ({}),
    async getupdates({ get_updates_buf }, signal) {
      updates = updates.filter(({ seq }) => seq > Number(get_updates_buf))
      if (updates.length === 0) await once(news, 'update', { signal })
      return { msgs: updates, get_updates_buf: String(serial) }
    },
    getuploadurl: (given) => ({ upload_param: String(slots.push(given) - 1) }),
    sendmessage({ msg }) {
      const { to_user_id: to, item_list, client_id } = msg
      const context = contexts.get(msg.context_token)
      if (context?.to !== to || context.uses >= MOST_REPLIES) refuse(-2)
      const [{ text_item: { text = '' } = {}, image_item, file_item }] = item_list
      if (item_list.length > 1 || text.length > 2000 || msg.message_type !== 2 || !client_id) refuse(-3, 'bad message')
      context.uses++
      sent.push({ to, text, mentions: [], buttons: [], file: text ? undefined : fileIn(image_item ?? file_item) })
    },
  }

  const server = await loopback(async ({ route, query, headers, body, bytes, signal }) => {
    if (route === 'GET /cdn/download') return blobs[query.encrypted_query_param.replace(/^\+/, '')]
    if (route === 'POST /cdn/upload') {
      const slot = slots[query.encrypted_query_param]
      if (slot?.filekey !== query.filekey || slot.filesize !== bytes.length) return answer(400, {})
      slot.data = bytes
      return answer(200, {}, { 'x-encrypted-param': query.encrypted_query_param })
    }
    if (route === 'POST /ilink/bot/get_bot_qrcode' && query.bot_type === '3') {
      code = { qrcode: `code-${++serial}`, status: 'wait' }
      return { qrcode: code.qrcode, qrcode_img_content: `${server.url}/scan/${code.qrcode}` }
    }
    if (route === 'GET /ilink/bot/get_qrcode_status') {
      if (query.qrcode !== code.qrcode) return { status: 'expired' }
      if (code.status === 'wait') await once(news, 'scan', { signal })
      return { status: code.status, ...(code.status === 'confirmed' && { bot_token: token, baseurl: server.url }) }
    }
    const isSigned = headers.authorization === `Bearer ${token}` && headers.authorizationtype === 'ilink_bot_token'
    if (!isSigned) return { errcode: -14, errmsg: 'session timeout' }
    if (!/^\d+$/.test(atob(headers['x-wechat-uin'])) || !/^\d+\.\d+\.\d+/.test(body.base_info.channel_version))
      refuse(-3)
    return { ret: 0, ...(await methods[route.replace('POST /ilink/bot/', '')](body, signal)) }
  })

  return {
    ...server,
    settings: { platform: 'wechat', token_env: 'WECHAT_TOKEN', api_url: server.url, cdn_url: `${server.url}/cdn` },
    env: { WECHAT_TOKEN: TOKEN },
    say({ from, text, file }: Said) {
      const context_token = `context-${++serial}`
      contexts.set(context_token, { to: idOf(from), uses: 0 })
      const item_list = [file ? itemOf(file) : { type: 1, text_item: { text } }]
      updates.push({
        seq: serial,
        message_id: 2 ** 62,
        from_user_id: idOf(from),
        message_type: 1,
        item_list,
        context_token,
      })
      news.emit('update')
    },
    shown: ({ from }: Where) => sent.filter(({ to }) => to === idOf(from)),
    unconfirmed: () => updates.length,
    expireReplies: () => contexts.clear(),
    /** What becomes of the latest QR code. */
    scan(status: string) {
      code.status = status
      news.emit('scan')
    },
    expireToken() {
      token = `wechat-signed-in-${++serial}`
      news.emit('update')
    },
  }
}

export const wechat: Subject = { start: startWechat, lacks: ['groups', 'threads', 'edits', 'buttons'] }
