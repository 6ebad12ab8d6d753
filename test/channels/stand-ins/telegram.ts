import { EventEmitter, once } from 'node:events'
import { createServer } from 'node:http'
import type { Shown, StandIn, Subject, Where } from './stand-in.ts'

const TOKEN = '7001:telegram-secret-for-tests'
const BOT = { id: 7001, is_bot: true, first_name: 'Tenuto', username: 'tenuto_bot' }

function refuse(error_code: number, description: string, parameters?: object): never {
  throw Object.assign(new Error(description), { answer: { ok: false, error_code, description, parameters } })
}

/** grammY writes a form's names without quotes, and refers to each file as `attach://NAME`. */
function readForm(body: Buffer, type: string) {
  const fields = {}
  for (const part of body
    .toString('latin1')
    .split(`--${type.split('boundary=')[1]}`)
    .slice(1, -1)) {
    const head = part.slice(0, part.indexOf('\r\n\r\n'))
    const data = Buffer.from(part.slice(head.length + 4, -2), 'latin1')
    const name = /filename="?([^"\r]+)/.exec(Buffer.from(head, 'latin1').toString())?.[1]
    fields[/name="?([^";]+)/.exec(head)[1]] = name ? { name, data } : data.toString()
  }
  return fields
}

/** As Telegram does, it finds mentions in any text that is not code. */
function render({ text = '', parse_mode, entities = [], reply_markup }): Shown {
  const keys = reply_markup?.inline_keyboard.flat() ?? []
  if (parse_mode) refuse(400, "Bad Request: can't parse entities")
  if (!text.trim()) refuse(400, 'Bad Request: message text is empty')
  if (!text.isWellFormed()) refuse(400, 'Bad Request: text must be encoded in UTF-8')
  if (text.length > 4096) refuse(400, 'Bad Request: message is too long')
  if (keys.length > 100) refuse(400, 'Bad Request: reply markup is too long')
  if (keys.some((key) => Buffer.byteLength(key.callback_data) > 64)) refuse(400, 'Bad Request: BUTTON_DATA_INVALID')
  const isCode = (at) =>
    entities
      .slice(0, 100)
      .some(({ type, offset, length }) => /code|pre/.test(type) && at >= offset && at < offset + length)
  return {
    text,
    mentions: [...text.matchAll(/\B@\w{3,32}/g)].filter(({ index }) => !isCode(index)).map(([name]) => name),
    buttons: keys.map((key) => ({ label: key.text, value: key.callback_data })),
  }
}

export async function startTelegram(): Promise<StandIn> {
  const news = new EventEmitter()
  const [names, files, sent] = [[], [], []]
  let [updates, serial, isDown, retryAfter] = [[], 0, false, 0]

  const idOf = (name: string) => 100 + (names.includes(name) ? names.indexOf(name) : names.push(name) - 1)
  const user = (name: string) => ({ id: idOf(name), is_bot: false, first_name: name })
  const located = ({ from, group, thread }: Where) => ({
    chat: group ? { id: -idOf(group), type: 'supergroup', title: group } : { id: idOf(from), type: 'private' },
    ...(thread && { is_topic_message: true, message_thread_id: idOf(thread) }),
  })
  function push(update) {
    updates.push({ update_id: ++serial, ...update })
    news.emit('update')
  }
  function post({ chat_id, message_thread_id }, shown: Shown) {
    const wait = retryAfter
    retryAfter = 0
    if (wait) refuse(429, `Too Many Requests: retry after ${wait}`, { retry_after: wait })
    if (!names[Math.abs(chat_id) - 100]) refuse(400, 'Bad Request: chat not found')
    sent.push({ ...shown, id: ++serial, chat: Number(chat_id), thread: Number(message_thread_id) || undefined })
    return { message_id: serial }
  }
  const upload = (field: string, maxBytes: number) => (form) => {
    const file = form[form[field].replace('attach://', '')]
    if (file.data.length > maxBytes) refuse(413, 'Request Entity Too Large')
    return post(form, { text: '', mentions: [], buttons: [], file })
  }

  const methods = {
    getMe: () => BOT,
    async getUpdates({ offset = 0, timeout = 0 }, signal) {
      updates = updates.filter(({ update_id }) => update_id >= offset)
      if (updates.length === 0 && timeout > 0) await once(news, 'update', { signal })
      return updates.slice(0, 100)
    },
    sendMessage: (given) => post(given, render(given)),
    editMessageText(given) {
      const message = sent.find(({ id, chat }) => id === given.message_id && chat === Number(given.chat_id))
      if (!message) refuse(400, 'Bad Request: message to edit not found')
      const next = render(given)
      const isSame = JSON.stringify([next.text, next.buttons]) === JSON.stringify([message.text, message.buttons])
      if (isSame) refuse(400, 'Bad Request: message is not modified')
      return Boolean(Object.assign(message, next))
    },
    sendPhoto: upload('photo', 10_000_000),
    sendDocument: upload('document', 50_000_000),
    getFile: ({ file_id }) =>
      files[file_id].length > 20 * 2 ** 20
        ? refuse(400, 'Bad Request: file is too big')
        : { file_path: `f/${file_id}` },
    answerCallbackQuery: () => true,
  }

  const server = createServer(async (request, response) => {
    if (isDown) return response.destroy()
    const closed = new AbortController()
    response.on('close', () => closed.abort())
    if (request.url.startsWith(`/file/bot${TOKEN}/f/`)) return response.end(files[request.url.split('/').at(-1)])
    const answer = async () => {
      const [, bot, method] = request.url.split('/')
      const [body, type = ''] = [Buffer.concat(await request.toArray()), request.headers['content-type']]
      if (bot !== `bot${TOKEN}`) refuse(401, 'Unauthorized')
      if (!methods[method]) refuse(404, 'Not Found')
      const given = type.startsWith('multipart') ? readForm(body, type) : JSON.parse(body.toString() || '{}')
      return { ok: true, result: await methods[method](given, closed.signal) }
    }
    const body = await answer().catch(
      (error) => error.answer ?? { ok: false, error_code: 500, description: error.message },
    )
    response.writeHead(body.error_code ?? 200, { 'content-type': 'application/json' }).end(JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  return {
    settings: {
      platform: 'telegram',
      token_env: 'TELEGRAM_TOKEN',
      api_url: `http://127.0.0.1:${server.address().port}`,
    },
    env: { TELEGRAM_TOKEN: TOKEN },
    say({ text, mention, file, ...where }) {
      const written = mention ? `@${BOT.username} ${text}` : text
      const entities = mention ? [{ type: 'mention', offset: 0, length: BOT.username.length + 1 }] : []
      const stored = file && { file_id: String(files.push(file.data) - 1), file_size: file.data.length }
      const document = file && { ...stored, file_name: file.name, mime_type: file.mediaType }
      const content = file ? { document, caption: written, caption_entities: entities } : { text: written, entities }
      push({ message: { message_id: ++serial, from: user(where.from), ...located(where), ...content } })
    },
    press(where, message, data) {
      const pressed = { message_id: message.id, ...located(where) }
      push({ callback_query: { id: String(++serial), from: user(where.from), message: pressed, data } })
    },
    shown(where) {
      const { chat, message_thread_id } = located(where)
      return sent.filter((message) => message.chat === chat.id && message.thread === message_thread_id)
    },
    unconfirmed: () => updates.length,
    limitNext(seconds) {
      retryAfter = seconds
    },
    setDown(down) {
      isDown = down
      if (down) server.closeAllConnections()
    },
    close: () => server.close().closeAllConnections(),
  }
}

export const telegram: Subject = { start: startTelegram }
