import { gateway } from './gateway.ts'
import { type Asked, answer, loopback, rateLimit } from './loopback.ts'
import type { Said, Shown, Subject, Where } from './stand-in.ts'

const TOKEN = 'discord-secret-for-tests'
const BOT = { id: '900000000000000001', username: 'tenuto', bot: true }
/** Members, presences and the content of all messages. */
const PRIVILEGED = (1 << 1) | (1 << 8) | (1 << 15)
const MARKUP = /\\([^\w\s]|_)|<(https?:[^\s>]+)>|<[@#][!&]?\w+>|\[([^\]]*)\]\([^)]*\)|[*_~`|]|^(?:#+|>|-|\d+\.) /gm

function refuse(status: number, code: number, message: string): never {
  throw answer(status, { code, message })
}

/** An escape does not stop a mention from notifying. Only `allowed_mentions` does. */
function render({ content = '', components = [], allowed_mentions, flags = 0, nonce = '' }): Shown {
  const buttons = components.flatMap((row) => row.components)
  const isValid =
    [...content].length <= 2000 &&
    nonce.length <= 25 &&
    components.length <= 5 &&
    components.every((row) => row.components.length > 0 && row.components.length <= 5) &&
    buttons.every(({ label, custom_id }) => label.length <= 80 && custom_id.length <= 100) &&
    new Set(buttons.map(({ custom_id }) => custom_id)).size === buttons.length
  if (!isValid) refuse(400, 50035, 'Invalid Form Body')
  return {
    text: content.replace(MARKUP, (_, escaped, link, label) => escaped ?? link ?? label ?? ''),
    mentions: allowed_mentions?.parse?.length === 0 ? [] : (content.match(/@everyone|@here|<@[!&]?\d+>/g) ?? []),
    hasPreview: /(?<!<)https?:/.test(content) && !(flags & 4),
    buttons: buttons.map(({ label, custom_id }) => ({ label, value: custom_id })),
  }
}

export async function startDiscord() {
  const [ids, channels, written, sent, files, presses] = [new Map(), new Map(), [], [], [], new Map()]
  const limit = rateLimit(5, 5000)
  const events = gateway({
    heartbeatMs: 41_250,
    refuse: ({ token, intents }) => (token !== TOKEN ? 4004 : intents & PRIVILEGED ? 4014 : undefined),
    ready: () => ({ user: BOT, resume_gateway_url: server.socketUrl }),
    endsSession: [1000, 1001],
  })
  let serial = 0n

  const newId = () => String((BigInt(Date.now() - 1_420_070_400_000) << 22n) + ++serial)
  const idOf = (name: string) => ids.get(name) ?? ids.set(name, newId()).get(name)
  const user = (name: string) => ({ id: idOf(name), username: name })
  function channelOf({ from, group, thread }: Where) {
    const inGroup = group && { id: idOf(`#${group}`), type: 0, name: group, guild_id: idOf('guild') }
    const inThread = thread && {
      ...inGroup,
      id: idOf(`#${group}/${thread}`),
      type: 11,
      name: thread,
      parent_id: inGroup.id,
    }
    const channel = inThread || inGroup || { id: idOf(`@${from}`), type: 1 }
    return channels.set(channel.id, channel).get(channel.id)
  }
  function write(channel, fields: object) {
    const message = {
      id: newId(),
      type: 0,
      channel_id: channel.id,
      content: '',
      mentions: [],
      attachments: [],
      ...fields,
    }
    written.push(message)
    events.dispatch('MESSAGE_CREATE', { ...message, guild_id: channel.guild_id })
    return message
  }
  function count({ id }) {
    const seconds = limit.wait(id)
    const headers = {
      'retry-after': `${seconds}`,
      'x-ratelimit-remaining': '0',
      'x-ratelimit-reset-after': `${seconds}`,
    }
    if (seconds)
      throw answer(429, { message: 'You are being rate limited.', retry_after: seconds, global: false }, headers)
  }
  function post(channel, body) {
    const [given, file] = [body.payload_json ? JSON.parse(body.payload_json) : body, body['files[0]']]
    count(channel)
    if (file?.data.length > 10 * 2 ** 20) refuse(413, 40005, 'Request entity too large')
    if (!file && !given.content?.trim()) refuse(400, 50006, 'Cannot send an empty message')
    const earlier = given.enforce_nonce && sent.find(({ nonce }) => nonce === given.nonce)
    if (earlier) return { id: earlier.id }
    const shown = render(given)
    const message = write(channel, { author: BOT, content: given.content })
    sent.push({ ...shown, file, id: message.id, channel: channel.id, nonce: given.nonce })
    return message
  }
  function inChannel({ route, query, body }: Asked) {
    const [, verb, channelId, messages, id] =
      /^(\w+) \/api\/v10\/channels\/(\d+)(\/messages)?\/?(\d+)?$/.exec(route) ?? []
    const channel = channels.get(channelId) ?? refuse(404, 10003, 'Unknown Channel')
    if (!messages) return channel
    if (verb === 'POST') return post(channel, body)
    if (verb === 'GET') {
      if (query.limit > 100) refuse(400, 50035, 'Invalid Form Body')
      if (query.before && query.after) refuse(400, 50035, 'Invalid Form Body')
      const here = written.filter((it) => it.channel_id === channelId)
      if (query.before)
        return here
          .filter((it) => BigInt(it.id) < BigInt(query.before))
          .slice(-query.limit)
          .reverse()
      const later = here.filter((it) => BigInt(it.id) > BigInt(query.after))
      return later.slice(0, Number(query.limit)).reverse()
    }
    count(channel)
    const message = sent.find((it) => it.id === id && it.channel === channelId) ?? refuse(404, 10008, 'Unknown Message')
    const { buttons, ...next } = render(body)
    Object.assign(message, next, body.components && { buttons })
    return { id }
  }

  const server = await loopback((asked) => {
    const { route, headers } = asked
    if (route.startsWith('GET /attachments/')) return files[route.split('/')[2]]
    if (route.startsWith('POST /api/v10/interactions/')) {
      const isInTime = performance.now() - presses.get(route.split('/')[5]) < 3000
      return isInTime ? new Response(null, { status: 204 }) : refuse(404, 10062, 'Unknown interaction')
    }
    if (headers.authorization !== `Bot ${TOKEN}`) refuse(401, 0, '401: Unauthorized')
    if (route === 'GET /api/v10/users/@me') return BOT
    if (route !== 'GET /api/v10/gateway/bot') return inChannel(asked)
    const session_start_limit = {
      total: 1000,
      remaining: 1000 - events.counts.identifies,
      reset_after: 86_400_000,
      max_concurrency: 1,
    }
    return { url: server.socketUrl, shards: 1, session_start_limit }
  }, events.accept)

  return {
    ...server,
    settings: { platform: 'discord', token_env: 'DISCORD_TOKEN', api_url: `${server.url}/api` },
    env: { DISCORD_TOKEN: TOKEN },
    say({ text, mention, file, ...where }: Said) {
      const url = file && `${server.url}/attachments/${files.push(file.data) - 1}`
      const attachments = file
        ? [{ filename: file.name, content_type: file.mediaType, size: file.data.length, url }]
        : []
      const words = mention ? { content: `<@${BOT.id}> ${text}`, mentions: [BOT] } : { content: text }
      write(channelOf(where), { author: user(where.from), ...((mention || !where.group) && { ...words, attachments }) })
    },
    press(where: Where, message, custom_id: string) {
      const [id, who] = [newId(), { user: user(where.from) }]
      presses.set(`token${id}`, performance.now())
      const press = {
        id,
        token: `token${id}`,
        type: 3,
        channel: channelOf(where),
        message: { id: message.id },
        data: { custom_id },
      }
      events.dispatch('INTERACTION_CREATE', { ...press, ...(where.group ? { member: who } : who) })
    },
    shown: (where: Where) => sent.filter(({ channel }) => channel === channelOf(where).id),
    unconfirmed() {
      events.askForHeartbeat()
      return events.unconfirmed()
    },
    forget: events.forget,
    counts: events.counts,
    limitNext: limit.limitNext,
  }
}

export const discord: Subject = { start: startDiscord }
