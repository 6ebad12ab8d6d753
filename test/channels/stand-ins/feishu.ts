import { type Asked, answer, loopback, rateLimit, redelivery } from './loopback.ts'
import type { Said, Shown, Subject, Where } from './stand-in.ts'

const APP_ID = 'cli_0123456789abcdef'
const SECRET = 'feishu-secret-for-tests'
const BOT = 'ou_bot'

function refuse(code: number, msg: string, status = 400): never {
  throw answer(status, { code, msg })
}

const varint = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)])
const field = (id: number, data: Buffer) => Buffer.concat([Buffer.from([id * 8 + 2, ...varint(data.length)]), data])

/** A protobuf frame of data: its sequence number, log id, service and method, then its headers and payload. */
function frame(headers: Record<string, string>, payload: Buffer): Buffer {
  const pairs = Object.entries(headers).map((pair) =>
    Buffer.concat(pair.map((text, at) => field(at + 1, Buffer.from(text)))),
  )
  return Buffer.concat([
    Buffer.from([8, 0, 16, 0, 24, 1, 32, 1]),
    ...pairs.map((pair) => field(5, pair)),
    field(8, payload),
  ])
}

function renderCard({ elements, config }): Shown {
  const texts = elements.filter(({ tag }) => tag === 'div').map(({ text }) => text)
  const marked = texts.filter(({ tag }) => tag !== 'plain_text').map(({ content }) => content)
  const actions = elements.flatMap(({ actions = [] }) => actions)
  if (elements.some(({ actions }) => actions?.length === 0)) refuse(230099, 'Failed to create card content')
  return {
    text: texts
      .map(({ tag, content }) => (tag === 'plain_text' ? content : content.replace(/\*|<[^>]*>/g, '')))
      .join('\n'),
    mentions: marked.join('').match(/<at [^>]*>/g) ?? [],
    buttons: actions.map(({ text, value }) => ({ label: text.content, value: value.value })),
    values: actions.map(({ value }) => value),
    isShared: config?.update_multi,
  }
}

export async function startFeishu() {
  const [sent, files, roots] = [[], new Map(), new Map()]
  const limit = rateLimit(5, 1000)
  // Each event goes in two frames, as a long one does.
  const events = redelivery<object>((socket, id, event) => {
    const payload = Buffer.from(JSON.stringify(event))
    for (const [seq, part] of [payload.subarray(0, 50), payload.subarray(50)].entries())
      socket.send(frame({ type: 'event', message_id: `frame-${id}-`, sum: '2', seq: String(seq), trace_id: id }, part))
  })
  let [serial, token] = [0, 't-feishu-access-0']

  function located({ from, group, thread }: Where) {
    const chat_id = `oc_${group ?? `p2p_${from}`}`
    const root_id = thread && `om_${group}_${thread}`
    if (thread) roots.set(root_id, chat_id)
    return { chat_id, chat_type: group ? 'group' : 'p2p', root_id, thread_id: thread && `omt_${thread}` }
  }
  function push(event_type: string, event: object) {
    events.push({ schema: '2.0', header: { event_id: `event-${++serial}`, event_type, app_id: APP_ID }, event })
  }
  function render(key: string, { body, bytes }: Asked, type = body.msg_type): Shown {
    const seconds = limit.wait(key)
    const tooFast = { code: 99991400, msg: 'request trigger frequency limit' }
    if (seconds) throw answer(429, tooFast, { 'x-ogw-ratelimit-reset': String(seconds) })
    if (bytes.length > 30_000) refuse(230025, 'The length of the message content reaches its limit.')
    const content = JSON.parse(body.content)
    if (type === 'interactive') return renderCard(content)
    const file =
      files.get(content[`${type}_key`]) ?? refuse(230001, 'Your request contains an invalid request parameter.')
    return { text: '', mentions: [], buttons: [], file }
  }
  function post(chat_id: string, root_id: string, asked: Asked) {
    const { uuid } = asked.body
    if (!chat_id?.startsWith('oc_') || uuid?.length > 50) refuse(230001, 'invalid receive_id')
    const shown = render(chat_id, asked)
    const earlier = uuid && sent.find((message) => message.uuid === uuid)
    if (!earlier) sent.push({ ...shown, id: `om_${++serial}`, chat_id, root_id, uuid })
    return { message_id: (earlier || sent.at(-1)).id }
  }
  function upload(kind: string, file, maxBytes: number) {
    if (file.data.length === 0) refuse(234010, "File's size can't be 0.")
    if (file.data.length > maxBytes) refuse(234006, 'The file size exceed the max value.')
    files.set(`${kind}_${++serial}`, file)
    return { [`${kind}_key`]: `${kind}_${serial}` }
  }
  function messages(asked: Asked) {
    const { route, query, body } = asked
    const [verb, , , , area, id, action] = route.split(/ ?\//)
    if (area === 'images' && body.image_type === 'message') return upload('image', body.image, 10 * 2 ** 20)
    if (area === 'files' && body.file_type && body.file_name) return upload('file', body.file, 30 * 2 ** 20)
    if (query.receive_id_type === 'chat_id') return post(body.receive_id, undefined, asked)
    if (action === 'reply') return post(roots.get(id), body.reply_in_thread ? id : undefined, asked)
    const message = verb === 'PATCH' && sent.find((it) => it.id === id && it.isShared)
    Object.assign(message || refuse(230001, 'no such shared card'), render(id, asked, 'interactive'))
    return {}
  }

  const server = await loopback(
    (asked) => {
      const { route, query, headers, body } = asked
      if (route === 'POST /open-apis/auth/v3/tenant_access_token/internal') {
        if (body.app_id !== APP_ID || body.app_secret !== SECRET) refuse(10014, 'app secret invalid', 200)
        return { code: 0, tenant_access_token: token, expire: 7200 }
      }
      if (route === 'POST /callback/ws/endpoint') {
        if (body.AppID !== APP_ID || body.AppSecret !== SECRET) refuse(514, 'auth failed', 200)
        const ClientConfig = { PingInterval: 120, ReconnectCount: -1, ReconnectInterval: 120, ReconnectNonce: 30 }
        return { code: 0, data: { URL: `${server.socketUrl}/ws?device_id=1&service_id=1`, ClientConfig } }
      }
      if (headers.authorization !== `Bearer ${token}`) refuse(99991663, 'Invalid access token for authorization.')
      if (route === 'GET /open-apis/bot/v3/info') return { code: 0, bot: { open_id: BOT, app_name: 'Tenuto' } }
      if (!route.includes('/resources/')) return { code: 0, data: messages(asked) }
      const key = route.split('/').at(-1)
      return key.startsWith(query.type) ? files.get(key).data : refuse(234003, 'File not in msg.')
    },
    (socket) => {
      // An answer repeats its event's headers, and a ping has none of these.
      socket.on('message', (data) => events.pending.delete(/frame-(\d+)-.*"code":200/s.exec(String(data))?.[1]))
      events.attach(socket)
    },
  )

  function sayRaw(where: Where, message_type: string, content: object, mention = false) {
    const mentions = mention ? [{ key: '@_user_1', id: { open_id: BOT }, name: 'Tenuto' }] : undefined
    const message = {
      message_id: `om_${++serial}`,
      ...located(where),
      message_type,
      content: JSON.stringify(content),
      mentions,
    }
    push('im.message.receive_v1', {
      sender: { sender_type: 'user', sender_id: { open_id: `ou_${where.from}` } },
      message,
    })
  }
  return {
    ...server,
    settings: { platform: 'feishu', app_id: APP_ID, token_env: 'FEISHU_SECRET', api_url: server.url },
    env: { FEISHU_SECRET: SECRET },
    sayRaw,
    say({ text, mention, file, ...where }: Said) {
      if (!file) return sayRaw(where, 'text', { text: mention ? `@_user_1 ${text}` : text }, mention)
      const kind = file.mediaType.startsWith('image/') ? 'image' : 'file'
      sayRaw(where, kind, { ...upload(kind, file, 100 * 2 ** 20), ...(kind === 'file' && { file_name: file.name }) })
    },
    press({ from }: Where, message, pressed: string) {
      const action = { tag: 'button', value: message.values.find(({ value }) => value === pressed) }
      const context = { open_chat_id: message.chat_id, open_message_id: message.id }
      push('card.action.trigger', { operator: { open_id: `ou_${from}` }, action, context })
    },
    shown(where: Where) {
      const { chat_id, root_id } = located(where)
      return sent.filter((message) => message.chat_id === chat_id && message.root_id === root_id)
    },
    unconfirmed: () => events.pending.size,
    limitNext: limit.limitNext,
    expireToken() {
      token = `t-feishu-access-${++serial}`
    },
  }
}

export const feishu: Subject = { start: startFeishu }
