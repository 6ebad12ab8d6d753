import { answer, loopback, rateLimit, redelivery } from './loopback.ts'
import type { Said, Shown, Subject, Where } from './stand-in.ts'

const BOT_TOKEN = 'xoxb-slack-bot-secret-for-tests'
const APP_TOKEN = 'xapp-slack-app-secret-for-tests'
const BOT = 'UBOT'

function refuse(error: string): never {
  throw answer(200, { ok: false, error })
}

/** With blocks, `text` is not shown, but still notifies whom it names. */
function render({ text = '', blocks = '[]', parse, link_names, unfurl_links, unfurl_media }): Shown {
  const all = JSON.parse(blocks)
  const buttons = all.filter(({ type }) => type === 'actions').flatMap(({ elements }) => elements)
  const parts = all.filter(({ type }) => type === 'rich_text').flatMap(({ elements }) => elements[0].elements)
  if (!text && all.length === 0) refuse('no_text')
  if (text.length > 4000) refuse('msg_too_long')
  const isValid =
    all.length <= 50 &&
    all.every(({ elements }) => elements?.length > 0 && elements.length <= 25) &&
    parts.every((part) => part.type === 'text' && part.text) &&
    buttons.every((button) => button.text.text.length <= 75 && button.value.length <= 2000) &&
    new Set(buttons.map((button) => button.action_id)).size === buttons.length
  if (!isValid) refuse('invalid_blocks')
  return {
    text: all.length > 0 ? parts.map((part) => part.text).join('') : text.replace(/[*_`~]|<[^>]*>/g, ''),
    mentions: text.match(parse === 'full' || link_names === 'true' ? /<[@!][^>]*>|@\w+/g : /<[@!][^>]*>/g) ?? [],
    hasPreview: /https?:/.test(text + blocks) && (unfurl_links === 'true' || unfurl_media !== 'false'),
    buttons: buttons.map((button) => ({ label: button.text.text, value: button.value })),
  }
}

/** Its clock is `behindMs` slow. */
export async function startSlack(behindMs = 0) {
  const [written, sent, files, threads, tickets] = [[], [], [], new Map(), new Set()]
  const limit = rateLimit(10, 10_000)
  const events = redelivery<object>((socket, envelope_id, envelope) =>
    socket.send(JSON.stringify({ envelope_id, ...envelope })),
  )
  let serial = 0

  const stamp = () => `${Math.floor((Date.now() - behindMs) / 1000)}.${String(++serial).padStart(6, '0')}`
  function located({ from, group, thread }: Where) {
    if (thread && !threads.has(thread)) threads.set(thread, stamp())
    return { channel: group ? `C${group}` : `D${from}`, thread_ts: threads.get(thread) }
  }
  function push(event: object) {
    events.push({ type: 'events_api', payload: { event: { type: 'message', ...event } } })
  }
  function count(channel: string) {
    const seconds = limit.wait(channel)
    if (seconds) throw answer(429, { ok: false, error: 'ratelimited' }, { 'retry-after': String(seconds) })
    if (!/^[CD]/.test(channel)) refuse('channel_not_found')
  }
  function post(channel: string, thread_ts: string, shown: Shown) {
    count(channel)
    const ts = stamp()
    sent.push({ ...shown, channel, thread_ts, ts })
    push({ channel, thread_ts, ts, user: BOT, bot_id: 'B1', text: shown.text })
    return { ts }
  }
  const since = ({ channel, ts, oldest, latest = '9' }) =>
    written
      .filter((it) => it.channel === channel && it.thread_ts === ts && it.ts > oldest && it.ts < latest)
      .map(({ channel: _, ...it }) => it)

  const methods = {
    'apps.connections.open': () => ({
      url: `${server.socketUrl}/link?ticket=${tickets.add(String(++serial)) && serial}`,
    }),
    'auth.test': () => ({ user_id: BOT, user: 'tenuto' }),
    'users.info': ({ user }) => ({ user: { id: user, name: user.slice(1) } }),
    'conversations.history': (range) => ({ messages: since(range).toReversed() }),
    'conversations.replies': (range) => ({ messages: since(range) }),
    'chat.postMessage'(given) {
      const { channel, thread_ts, blocks = '[]' } = given
      const { ts } = post(channel, thread_ts, render(given))
      written.push({ type: 'message', channel, thread_ts, ts, user: BOT, bot_id: 'B1', blocks: JSON.parse(blocks) })
      return { ts }
    },
    'chat.update'(given) {
      count(given.channel)
      const message = sent.find(({ channel, ts }) => channel === given.channel && ts === given.ts)
      Object.assign(message ?? refuse('message_not_found'), render(given))
      push({ channel: given.channel, ts: stamp(), subtype: 'message_changed', message: { user: BOT } })
    },
    'files.info': ({ file }) => ({
      file: { url_private_download: files[file]?.url ?? `${server.url}/files/${file}` },
    }),
    'files.getUploadURLExternal'({ filename, length }) {
      if (!(length > 0 && length <= 2 ** 30)) refuse('invalid_arguments')
      const id = String(files.push({ name: filename }) - 1)
      return { file_id: id, upload_url: `${server.url}/files/${id}` }
    },
    'files.completeUploadExternal'(given) {
      const file = files[JSON.parse(given.files)[0].id]
      if (!file?.data) refuse('file_not_found')
      post(given.channel_id, given.thread_ts, { text: '', mentions: [], buttons: [], file })
    },
  }

  const server = await loopback(
    ({ route, headers, body }) => {
      const [verb, area, name] = route.split(/ ?\//)
      if (area === 'files' && verb === 'POST') return Boolean(Object.assign(files[name], { data: body.body.data }))
      const isAllowed = headers.authorization === `Bearer ${name === 'apps.connections.open' ? APP_TOKEN : BOT_TOKEN}`
      if (area === 'files') return isAllowed ? files[name].data : Buffer.from('<html>Sign in')
      if (!isAllowed) refuse('invalid_auth')
      return { ok: true, ...(methods[name] ?? refuse('unknown_method'))(body) }
    },
    (socket, { searchParams }) => {
      if (!tickets.delete(searchParams.get('ticket'))) return socket.close()
      socket.on('message', (data) => events.pending.delete(JSON.parse(String(data)).envelope_id))
      socket.send(JSON.stringify({ type: 'hello' }))
      events.attach(socket)
    },
  )

  function sayRaw(where: Where, fields: object) {
    written.push({ type: 'message', ...located(where), ts: stamp(), user: `U${where.from}`, ...fields })
    push(written.at(-1))
  }
  return {
    ...server,
    settings: {
      platform: 'slack',
      token_env: 'SLACK_BOT_TOKEN',
      app_token_env: 'SLACK_APP_TOKEN',
      api_url: `${server.url}/api`,
    },
    env: { SLACK_BOT_TOKEN: BOT_TOKEN, SLACK_APP_TOKEN: APP_TOKEN },
    sayRaw,
    say({ text, mention, file, ...where }: Said) {
      const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
      const stored = file && {
        id: String(files.push(file) - 1),
        name: file.name,
        mimetype: file.mediaType,
        size: file.data.length,
      }
      sayRaw(where, {
        text: mention ? `<@${BOT}> ${escaped}` : escaped,
        ...(file && { subtype: 'file_share', files: [stored] }),
      })
    },
    command(where: Where, text: string) {
      const payload = {
        trigger_id: stamp(),
        user_id: `U${where.from}`,
        channel_id: located(where).channel,
        command: '/tenuto',
        text,
      }
      events.push({ type: 'slash_commands', payload })
    },
    press({ from }: Where, { channel, ts, thread_ts }, value: string) {
      const where = { user: { id: `U${from}` }, channel: { id: channel }, message: { ts, thread_ts } }
      events.push({
        type: 'interactive',
        payload: { type: 'block_actions', trigger_id: stamp(), ...where, actions: [{ value }] },
      })
    },
    shown(where: Where) {
      const { channel, thread_ts } = located(where)
      return sent.filter((message) => message.channel === channel && message.thread_ts === thread_ts)
    },
    unconfirmed: () => events.pending.size,
    /** As when its retries have run out. */
    forget: () => events.pending.clear(),
    limitNext: limit.limitNext,
  }
}

export const slack: Subject = { start: startSlack }
