import { type Adapter, type Destination, type Incoming, openAdapter } from '@tenuto/channels'
import { ChannelConfig } from '@tenuto/contracts'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { lacks } from '../support/programs.ts'
import { startDiscord } from './stand-ins/discord.ts'
import { startFeishu } from './stand-ins/feishu.ts'
import { startIrc } from './stand-ins/irc.ts'
import { startSecureIrc } from './stand-ins/irc-front.ts'
import { startQq } from './stand-ins/qq.ts'
import { startSlack } from './stand-ins/slack.ts'
import type { StandIn } from './stand-ins/stand-in.ts'
import { startWechat } from './stand-ins/wechat.ts'

const until = <Value>(look: () => Value) => vi.waitUntil(look, { timeout: 120_000, interval: 10 })
const ada = { from: 'ada' }

function keptJson() {
  let kept = null
  return {
    read: () => kept,
    async write(value) {
      kept = JSON.parse(JSON.stringify(value))
    },
  }
}

/** A bot that the test starts and stops. It keeps its state. */
async function stage<Platform extends StandIn>(start: () => Promise<Platform>, settings = {}) {
  const platform = await start()
  const config = ChannelConfig.parse({ ...platform.settings, ...settings })
  const [inbox, concealed, codes] = [[] as Incoming[], [], []]
  let [stopping, serial] = [new AbortController(), 0]
  const setup = {
    config,
    secret: (name) => platform.env[name],
    conceal: (secret) => concealed.push(secret),
    state: keptJson(),
    signIn: keptJson(),
  }
  const bot = {
    platform,
    inbox,
    concealed,
    codes,
    adapter: null as Adapter,
    /** Gives the run's error, if it has one. */
    ended: null as Promise<Error>,
    texts: () => inbox.map(({ text }) => text),
    arrival: (text: string) => until(() => inbox.find((incoming) => incoming.text === text)),
    /** Resolves once it is connected. */
    async start() {
      stopping = new AbortController()
      bot.adapter = await openAdapter(config.platform, setup)
      await new Promise((connected, failed) => {
        const receive = async (incoming) => inbox.some(({ key }) => key === incoming.key) || inbox.push(incoming)
        const link = { signal: stopping.signal, connected, receive, needsSignIn: (code) => codes.push(code) }
        bot.ended = bot.adapter.run(link).catch((error) => error)
        bot.ended.then(failed)
      })
    },
    async stop() {
      stopping.abort()
      await bot.ended
    },
    async hear(said) {
      await platform.say(said)
      return bot.arrival(said.text)
    },
    send({ place, context }: Incoming, text: string, { uses = 0, nonce = `n${++serial}`, buttons = [] } = {}) {
      const to: Destination = { ...place, reply: context && { context, receivedAt: Date.now(), uses } }
      return bot.adapter.send(to, { text, nonce, buttons })
    },
  }
  onTestFinished(() => bot.stop().then(platform.close))
  return bot
}

async function started<Platform extends StandIn>(start: () => Promise<Platform>) {
  const bot = await stage(start)
  await bot.start()
  return bot
}

describe('after a restart', () => {
  test.for([startDiscord, startQq])('%o resumes its session, or begins one if that has gone', async (start) => {
    const bot = await started(start)
    await bot.hear({ ...ada, text: 'before' })
    await bot.stop()
    bot.platform.say({ from: 'bob', text: 'meanwhile' })
    await bot.start()
    expect(bot.texts()).toEqual(['before', 'meanwhile'])
    expect(bot.platform.counts).toEqual({ identifies: 1, resumes: 1 })

    await bot.stop()
    bot.platform.forget()
    await bot.start()
    await bot.hear({ ...ada, text: 'after' })
    expect(bot.platform.counts).toEqual({ identifies: 2, resumes: 1 })
  })

  test.for([startDiscord, startSlack])('%o reads from the history what is no longer delivered', async (start) => {
    const bot = await started(start)
    const thread = { ...ada, group: 'team', thread: 'bug' }
    await bot.hear({ ...ada, text: 'direct' })
    const { place } = await bot.hear({ ...thread, mention: true, text: 'in a thread' })
    await bot.stop()
    const many = Array.from({ length: 120 }, (_, at) => `missed ${at}`)
    for (const text of many) bot.platform.say({ ...ada, text })
    bot.platform.say({ ...thread, text: 'among ourselves' })
    bot.platform.say({ ...thread, mention: true, text: 'missed there' })
    bot.platform.forget()
    await bot.start()
    expect(bot.texts()).toEqual(['direct', 'in a thread', ...many, 'missed there'])
    expect(bot.inbox.at(-1).place).toEqual(place)
  })

  test.for([startDiscord, startSlack])('%o marks what has waited for over a day as late', async (start) => {
    const now = Date.now
    let daysAgo = 3
    const clock = vi.spyOn(Date, 'now').mockImplementation(() => now() - daysAgo * 86_400_000)
    onTestFinished(() => clock.mockRestore())
    const bot = await started(start)
    const team = { ...ada, group: 'team' }
    await bot.hear({ ...team, mention: true, text: 'heard' })
    for (const [text, daysLater] of [
      ['in time', 0.5],
      ['late', 2],
    ] as const) {
      await bot.stop()
      daysAgo -= 0.1
      bot.platform.say({ ...team, text: 'among ourselves' })
      bot.platform.say({ ...team, mention: true, text })
      daysAgo -= daysLater
      bot.platform.say({ ...team, mention: true, text: `after ${text}` })
      bot.platform.forget()
      await bot.start()
    }
    expect(bot.texts()).toEqual(['heard', 'in time', 'after in time', 'late', 'after late'])
    expect(bot.inbox.filter(({ isLate }) => isLate)).toMatchObject([{ text: 'late' }])
  })
})

test.for([startDiscord, startFeishu, startSlack])('%o places a press in the thread of its message', async (start) => {
  const bot = await started(start)
  const where = { ...ada, group: 'team', thread: 'bug' }
  const asked = await bot.hear({ ...where, mention: true, text: 'go' })
  await bot.send(asked, 'May I?', { buttons: [{ label: 'Yes', value: 'yes' }] })
  bot.platform.press(where, bot.platform.shown(where)[0], 'yes')
  expect(await bot.arrival('')).toMatchObject({ pressed: 'yes', place: asked.place, sender: asked.sender })
})

test.for([startDiscord, startFeishu, startQq])('%o shows a message once when it is sent again', async (start) => {
  const bot = await started(start)
  const asked = await bot.hear({ ...ada, text: 'go' })
  for (const nonce of ['first', 'first', 'second']) await bot.send(asked, nonce, { nonce })
  expect(bot.platform.shown(ada)).toMatchObject([{ text: 'first' }, { text: 'second' }])
})

test.for([startFeishu, startQq])('%o replaces an access token that is refused, and hides both', async (start) => {
  const bot = await started(start)
  const asked = await bot.hear({ ...ada, text: 'go' })
  bot.platform.expireToken()
  await expect(bot.send(asked, 'done')).rejects.toMatchObject({ failure: 'unavailable' })
  await bot.send(asked, 'done')
  expect(bot.platform.shown(ada)).toMatchObject([{ text: 'done' }])
  expect(new Set(bot.concealed).size).toBe(2)
})

test('the routine end of a long connection is no failure, and the early end of one is', async () => {
  const bot = await started(startSlack)
  const cut = () => {
    for (const socket of bot.platform.sockets) socket.terminate()
  }
  const now = performance.now.bind(performance)
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + 3_600_000)
  onTestFinished(() => clock.mockRestore())
  cut()
  await bot.hear({ ...ada, text: 'still there?' })
  cut()
  expect(await bot.ended).toMatchObject({ failure: 'unavailable' })
})

describe('Slack', () => {
  test("its links are undone, its command stands for the daemon's, and the bot does not hear itself", async () => {
    const bot = await started(startSlack)
    bot.platform.sayRaw(ada, {
      text: 'fix <http://main.py|main.py> per <https://a.test/?b=1&amp;c=2> in <#C1|dev> &amp;lt;',
    })
    const asked = await bot.arrival('fix main.py per https://a.test/?b=1&c=2 in #dev &lt;')
    expect(asked.sender.name).toBe('ada')
    await bot.send(asked, 'done')
    bot.platform.command(ada, 'pair CODE')
    expect(await bot.arrival('/pair CODE')).toMatchObject({ place: asked.place, sender: asked.sender })
    expect(bot.inbox).toHaveLength(2)
  })

  test('a file that is kept elsewhere is not fetched with the token', async () => {
    const bot = await started(startSlack)
    const elsewhere = await startSlack()
    onTestFinished(elsewhere.close)
    const file = { name: 'a.txt', mediaType: 'text/plain', data: Buffer.from('a') }
    elsewhere.say({ ...ada, text: '', file })
    const { files } = await bot.hear({ ...ada, text: 'see', file: { ...file, url: `${elsewhere.url}/files/0` } })
    await expect(bot.adapter.download(files[0], 100)).rejects.toMatchObject({ failure: 'refused' })
  })
})

test.for([startDiscord, startSlack])('%o shows links and lists as written, with no preview', async (start) => {
  const bot = await started(start)
  const text = '# a\n1. see https://a.test/b_c_d, [e](https://a.test/f)\n- ||g|| ~~h~~\n> \\*'
  await bot.send(await bot.hear({ ...ada, text: 'go' }), text)
  expect(bot.platform.shown(ada)).toMatchObject([{ text, hasPreview: false }])
})

test("Feishu's rich text arrives with its links and images", async () => {
  const bot = await started(startFeishu)
  const link = { tag: 'a', text: 'this', href: 'https://a.test' }
  const content = [
    [{ tag: 'at', user_id: '@_user_1' }, { tag: 'text', text: ' fix ' }, link],
    [{ tag: 'img', image_key: 'image_1' }],
  ]
  bot.platform.sayRaw({ ...ada, group: 'team' }, 'post', { title: '', content }, true)
  expect(await bot.arrival('fix this (https://a.test)')).toMatchObject({
    isAddressed: true,
    files: [{ name: 'image.jpg' }],
  })
})

test('on QQ an address is made harmless, and a fifth reply waits unless the bot may write unasked', async () => {
  const bot = await started(startQq)
  const asked = await bot.hear({ ...ada, text: 'go' })
  for (const uses of [0, 1, 2, 3]) await bot.send(asked, 'See main.py.', { uses })
  await expect(bot.send(asked, 'fifth', { uses: 4 })).rejects.toMatchObject({ failure: 'needs_message' })
  bot.platform.allowUnasked()
  await bot.send(asked, 'fifth', { uses: 4 })
  expect(bot.platform.shown(ada).slice(3)).toMatchObject([{ text: 'See main．py.' }, { text: 'fifth' }])
})

test('WeChat signs in by a QR code, stays signed in, and asks for a new scan when it is signed out', async () => {
  const bot = await stage(startWechat, { token_env: undefined })
  async function scan(count: number, status: string) {
    await until(() => bot.codes.length === count)
    bot.platform.scan(status)
  }
  await Promise.all([bot.start(), scan(1, 'expired').then(() => scan(2, 'confirmed'))])
  expect(bot.concealed).toContain(bot.platform.env.WECHAT_TOKEN)
  await bot.stop()
  await bot.start()
  const asked = await bot.hear({ ...ada, text: 'go' })
  for (let uses = 0; uses < 10; uses++) await bot.send(asked, 'more', { uses })
  await expect(bot.send(asked, 'eleventh')).rejects.toMatchObject({ failure: 'needs_message' })

  bot.platform.expireToken()
  bot.platform.say({ ...ada, text: 'still there?' })
  expect((await bot.ended).message).toContain('Scan the new QR code')
  await Promise.all([bot.start(), scan(3, 'confirmed')])
})

describe.skipIf(lacks('ngircd', 'openssl'))('IRC', () => {
  test('a server whose certificate is not trusted is told nothing', async () => {
    const bot = await stage(startSecureIrc)
    await expect(bot.start()).rejects.toThrow(/self.signed certificate/)
    expect(bot.platform.heard).toEqual([])
  })

  test('a server without SASL is not said to refuse the password', async () => {
    const bot = await stage(startIrc, { account: 'robot' })
    await expect(bot.start()).rejects.toThrow('takes no password by SASL')
  })
})
