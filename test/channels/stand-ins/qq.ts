import { gateway } from './gateway.ts'
import { answer, loopback, rateLimit } from './loopback.ts'
import type { Said, Subject, Where } from './stand-in.ts'

const APP_ID = '102000001'
const SECRET = 'qq-secret-for-tests'
const TAG = /<(@\w+|qqbot-at-[^>]*)>/g
/** How many replies a message can have, and for how long. */
const REPLIES = { users: { most: 4, ms: 3_600_000 }, groups: { most: 5, ms: 300_000 } }

function refuse(code: number, message: string, status = 400): never {
  throw answer(status, { code, message })
}

export async function startQq() {
  const [sent, files, heard] = [[], [], new Map()]
  const limit = rateLimit(20, 60_000)
  let [serial, token, takesUnasked] = [0, 'qq-access-0', false]
  const events = gateway({
    // QQ cannot ask for a heartbeat, and tests wait for one to see what is confirmed.
    heartbeatMs: 200,
    refuse: ({ token: given, intents }) =>
      given !== `QQBot ${token}` ? 4004 : intents & ~(1 << 25) ? 4014 : undefined,
    ready: () => ({ user: { id: '1', username: 'Tenuto', bot: true } }),
  })

  const placeOf = ({ from, group }: Where) => (group ? `groups/G${group}` : `users/U${from}`)
  function spendReply(place: string, { msg_id, msg_seq = 1 }) {
    const { most, ms } = REPLIES[place.split('/')[0]]
    const message = heard.get(msg_id)
    if (message?.place !== place) refuse(40034024, '请求参数msg_id无效或越权')
    if (message.replies.has(msg_seq)) refuse(40054005, '消息被去重，请检查请求msgseq')
    if (performance.now() - message.at > ms) refuse(40034005, '回复消息msg_id已过期')
    if (message.replies.size >= most) refuse(40034128, '被动回复时间或者次数超过限制')
    message.replies.add(msg_seq)
  }
  function post(place: string, body) {
    const { content, msg_type, media } = body
    if (limit.wait(place)) refuse(40034100, 'msg limit exceed', 429)
    if (!content || content.length > 2000) refuse(40054007, '消息长度超限')
    if (content.includes('unpublishable')) refuse(40034006, '消息内容违规')
    if (/\w\.(com|org|py)\b/.test(content)) refuse(40054010, '不允许发送url')
    const file = msg_type === 7 ? (files[media.file_info] ?? refuse(304080, 'invalid file_info')) : undefined
    if (body.msg_id) spendReply(place, body)
    else if (!takesUnasked) refuse(40034105, '主动消息失败, 无权限')
    const text = content.replace(TAG, '').replaceAll('\u200b', '')
    sent.push({ place, text, mentions: content.match(TAG) ?? [], buttons: [], file })
    return { id: `sent-${++serial}` }
  }
  function upload({ file_type, file_name, file_data }) {
    const data = Buffer.from(file_data, 'base64')
    if (data.length > 10 * 2 ** 20) refuse(850031, '上传文件超过大小限制')
    if (file_type === 1 && !/^(89504e47|ffd8)/.test(data.toString('hex', 0, 4))) refuse(850019, '富媒体文件格式不支持')
    return { file_info: String(files.push({ name: file_name, data }) - 1), ttl: 0 }
  }

  const server = await loopback(({ route, headers, body }) => {
    if (route.startsWith('GET /download/')) return files[route.split('/')[2]].data
    if (route === 'POST /app/getAppAccessToken') {
      if (body.appId !== APP_ID || body.clientSecret !== SECRET) refuse(100016, 'invalid appid or secret', 200)
      return { access_token: token, expires_in: '7200' }
    }
    if (headers.authorization !== `QQBot ${token}`) refuse(11244, 'token not exist or expire', 500)
    if (route === 'GET /users/@me') return { id: '1', username: 'Tenuto' }
    if (route === 'GET /gateway') return { url: server.socketUrl }
    const [, place, action] = /^POST \/v2\/(\w+\/\w+)\/(messages|files)$/.exec(route) ?? refuse(404, 'not found', 404)
    return action === 'files' ? upload(body) : post(place, body)
  }, events.accept)

  return {
    ...server,
    settings: { platform: 'qq', app_id: APP_ID, token_env: 'QQ_SECRET', api_url: server.url, auth_url: server.url },
    env: { QQ_SECRET: SECRET },
    say({ text, mention, file, from, group }: Said) {
      if (group && !mention) return
      const id = `ROBOT1.0_${++serial}`
      heard.set(id, { place: placeOf({ from, group }), at: performance.now(), replies: new Set() })
      const url = file && `${server.url}/download/${files.push(file) - 1}`
      const content_type = file?.mediaType.startsWith('image/') ? file.mediaType : 'file'
      const attachments = file && [{ url, content_type, filename: file.name, size: file.data.length }]
      const inGroup = { content: ` ${text}`, group_openid: `G${group}`, author: { member_openid: `M${from}` } }
      const message = { id, attachments, ...(group ? inGroup : { content: text, author: { user_openid: `U${from}` } }) }
      events.dispatch(group ? 'GROUP_AT_MESSAGE_CREATE' : 'C2C_MESSAGE_CREATE', message)
    },
    shown: (where: Where) => sent.filter(({ place }) => place === placeOf(where)),
    unconfirmed: events.unconfirmed,
    forget: events.forget,
    counts: events.counts,
    limitNext: limit.limitNext,
    expireReplies() {
      for (const message of heard.values()) message.at = Number.NEGATIVE_INFINITY
    },
    allowUnasked() {
      takesUnasked = true
    },
    expireToken() {
      token = `qq-access-${++serial}`
    },
  }
}

export const qq: Subject = { start: startQq, lacks: ['threads', 'edits', 'buttons', 'retryAfter'] }
