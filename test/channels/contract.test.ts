import { setTimeout as sleep } from 'node:timers/promises'
import { type Adapter, type Destination, type Incoming, openAdapter, splitText } from '@tenuto/channels'
import { ChannelConfig } from '@tenuto/contracts'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { discord } from './stand-ins/discord.ts'
import { feishu } from './stand-ins/feishu.ts'
import { irc } from './stand-ins/irc.ts'
import { qq } from './stand-ins/qq.ts'
import { slack } from './stand-ins/slack.ts'
import type { Said, StandIn, Subject } from './stand-ins/stand-in.ts'
import { telegram } from './stand-ins/telegram.ts'
import { wechat } from './stand-ins/wechat.ts'

const SUBJECTS: Record<string, Subject> = { irc, telegram, slack, discord, feishu, qq, wechat }

const until = <Value>(look: () => Value) => vi.waitUntil(look, { timeout: 120_000, interval: 20 })
const PNG = Buffer.from('89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489', 'hex')

/** Runs an adapter as the core does: again whenever it fails, with the state that it kept. */
function connect(platform: StandIn, env = platform.env) {
  const config = ChannelConfig.parse(platform.settings)
  const stop = new AbortController()
  const bot = {
    adapter: null as Adapter,
    isConnected: false,
    isFull: false,
    refusals: 0,
    inbox: [] as Incoming[],
    errors: [],
  }
  let kept = null
  const state = {
    read: () => kept,
    async write(value) {
      kept = structuredClone(value)
    },
  }
  const link = {
    signal: stop.signal,
    connected() {
      bot.isConnected = true
    },
    needsSignIn() {},
    async receive(incoming: Incoming) {
      if (bot.isFull) throw new Error(`The disk is full (${++bot.refusals}).`)
      if (!bot.inbox.some(({ key }) => key === incoming.key)) bot.inbox.push(JSON.parse(JSON.stringify(incoming)))
    },
  }
  const running = (async () => {
    while (!stop.signal.aborted) {
      bot.adapter = await openAdapter(config.platform, {
        config,
        secret: (name) => env[name],
        conceal() {},
        state,
        signIn: state,
      })
      await bot.adapter.run(link).catch((error) => bot.errors.push(error))
      bot.isConnected = false
      await sleep(50)
    }
  })()
  return Object.assign(bot, { stop: () => Promise.all([stop.abort(), running]) })
}

describe.for(Object.entries(SUBJECTS))('%s', ([, { start, lacks = [], skip }]) => {
  let platform: StandIn
  let bot: ReturnType<typeof connect>
  let serial = 0
  const nonce = () => `n${++serial}`
  const testWith = (ability?: Subject['lacks'][number]) => test.skipIf(skip || lacks.includes(ability))
  const arrival = (text: string) => until(() => bot.inbox.find((incoming) => incoming.text === text))

  /** Somebody writes. Gives what arrived, and the way to each further reply. */
  async function hear(said: Partial<Said> & { from: string }) {
    const text = said.text ?? `message ${++serial}`
    await platform.say({ ...said, text })
    const incoming = await arrival(text)
    const { place, context } = incoming
    let uses = 0
    const to = (): Destination => ({ ...place, reply: context && { context, receivedAt: Date.now(), uses: uses++ } })
    const send = (text: string, more = {}) => bot.adapter.send(to(), { text, nonce: nonce(), ...more })
    const shown = (count = 1) => until(() => platform.shown(said).length >= count && platform.shown(said))
    return { incoming, to, send, shown }
  }

  beforeAll(async () => {
    if (skip) return
    platform = await start()
    bot = connect(platform)
    await until(() => bot.isConnected)
  })
  afterAll(async () => {
    await bot?.stop()
    await platform?.close()
  })

  testWith()('a direct message arrives as it was typed, from a sender who stays the same', async () => {
    const { incoming } = await hear({ from: 'ada', text: 'is a < b && c > d in "größe" 日本語?' })
    expect(incoming).toMatchObject({ isAddressed: true, place: { isGroup: false } })
    const [again, other] = [(await hear({ from: 'ada' })).incoming, (await hear({ from: 'bob' })).incoming]
    expect([again.sender.id, again.place.id]).toEqual([incoming.sender.id, incoming.place.id])
    expect(other.sender.id).not.toBe(incoming.sender.id)
    expect(other.place.id).not.toBe(incoming.place.id)
  })

  testWith()('a reply stays text, and notifies nobody', async () => {
    const { send, shown } = await hear({ from: 'cyd' })
    const text = '@everyone @bobby <!channel> <@U123> <at user_id="all"></at> *a* _b_ `c` [d](e) <b>f</b> &amp; \\n'
    await send(text)
    expect(await shown()).toMatchObject([{ text, mentions: [] }])
  })

  testWith()('the platform takes a message of the full length, in any script', async () => {
    for (const [at, unit] of ['x', '語', '😀', '<&*'].entries()) {
      const { send, shown } = await hear({ from: `long${at}` })
      const [text] = splitText(unit.repeat(bot.adapter.limits.text + 1), bot.adapter.limits)
      await send(text)
      expect(await shown()).toMatchObject([{ text }])
    }
  })

  testWith('groups')('in a group, only a message that names the bot is addressed to it', async () => {
    await platform.say({ from: 'ada', group: 'team', text: 'among ourselves' })
    const { incoming, send, shown } = await hear({ from: 'ada', group: 'team', mention: true, text: '/whoami' })
    expect(incoming).toMatchObject({ isAddressed: true, place: { isGroup: true } })
    expect(bot.inbox.filter(({ text, isAddressed }) => text === 'among ourselves' && isAddressed)).toEqual([])
    await send('to the team')
    expect(await shown()).toMatchObject([{ text: 'to the team' }])
  })

  testWith('threads')('a thread is a place of its own', async () => {
    const { incoming, send, shown } = await hear({ from: 'ada', group: 'forum', thread: 'bug', mention: true })
    expect(incoming.place).toMatchObject({ isGroup: true, thread: expect.any(String) })
    await send('in the thread')
    expect(await shown()).toMatchObject([{ text: 'in the thread' }])
    expect(platform.shown({ from: 'ada', group: 'forum' })).toEqual([])
  })

  testWith('edits')('an edit replaces the text, and may change nothing', async () => {
    const { to, send, shown } = await hear({ from: 'dee' })
    const id = await send('Work')
    for (const _ of [1, 2]) await bot.adapter.edit(to(), id, { text: 'Working on *it*, @bobby', nonce: nonce() })
    expect(await shown()).toMatchObject([{ text: 'Working on *it*, @bobby', mentions: [] }])
  })

  testWith('buttons')('a press says who pressed what, and an edit takes the buttons away', async () => {
    const { incoming, to, send, shown } = await hear({ from: 'eve' })
    const buttons = Array.from({ length: bot.adapter.limits.buttons }, (_, at) => ({
      label: `${at}`.padEnd(30, '語'),
      value: `${at}`.padEnd(40, 'v'),
    }))
    const id = await send('May I?', { buttons })
    const [message] = await shown()
    expect(message.buttons).toEqual(buttons)
    platform.press({ from: 'eve' }, message, buttons[1].value)
    expect(await until(() => bot.inbox.find(({ pressed }) => pressed))).toMatchObject({
      pressed: buttons[1].value,
      sender: { id: incoming.sender.id },
      place: { id: incoming.place.id, isGroup: false },
    })
    await bot.adapter.edit?.(to(), id, { text: 'Allowed', nonce: nonce() })
    if (bot.adapter.edit) expect(await shown()).toMatchObject([{ text: 'Allowed', buttons: [] }])
  })

  testWith('files')('images and files go both ways, and a download keeps to its bound', async () => {
    const image = { name: 'shot.png', mediaType: 'image/png', data: PNG }
    const notes = { name: 'notes.txt', mediaType: 'text/plain', data: Buffer.from('one\r\n\r\ntwo, and a third') }
    for (const [at, file] of [image, notes].entries()) {
      const from = `files${at}`
      const before = bot.inbox.length
      await platform.say({ from, text: '', file })
      const { files } = await until(() => bot.inbox.slice(before).find((incoming) => incoming.files?.length))
      for (const secret of Object.values(platform.env)) expect(JSON.stringify(files)).not.toContain(secret)
      expect(Buffer.from(await bot.adapter.download(files[0], 1000))).toEqual(file.data)
      await expect(bot.adapter.download(files[0], 5)).rejects.toMatchObject({ failure: 'refused' })

      const { to, shown } = await hear({ from })
      await bot.adapter.sendFile(to(), { ...file, nonce: nonce() })
      expect(await shown()).toMatchObject([{ file: { data: file.data } }])
    }
  })

  testWith()('a rate limit is reported, and nothing is sent', async (context) => {
    if (!platform.limitNext) context.skip()
    const { send } = await hear({ from: 'fay' })
    platform.limitNext(1)
    const error = await send('too soon').catch((error) => error)
    expect(error.failure).toBe('rate_limited')
    if (!lacks.includes('retryAfter')) expect(error.retryAfterMs).toBeGreaterThanOrEqual(1000)
    expect(platform.shown({ from: 'fay' })).toEqual([])
  })

  testWith()('a reply that comes too late waits for the next message', async (context) => {
    if (!platform.expireReplies) context.skip()
    const { send } = await hear({ from: 'gus' })
    platform.expireReplies()
    await expect(send('late')).rejects.toMatchObject({ failure: 'needs_message' })
    const next = await hear({ from: 'gus' })
    await next.send('late')
    expect(await next.shown()).toMatchObject([{ text: 'late' }])
  })

  testWith()('a message is confirmed only once it is stored', async (context) => {
    if (!platform.unconfirmed) context.skip()
    await until(() => platform.unconfirmed() === 0)
    bot.isFull = true
    await platform.say({ from: 'ada', text: 'keep me' })
    await until(() => bot.refusals > 0)
    expect(platform.unconfirmed()).toBe(1)
    bot.isFull = false
    await platform.setDown(true)
    await platform.setDown(false)
    await arrival('keep me')
    await until(() => platform.unconfirmed() === 0)
  })

  testWith('backlog')('in an outage a send fails as one, and what was said meanwhile arrives after it', async () => {
    await until(() => bot.isConnected)
    const { send } = await hear({ from: 'hal' })
    await platform.setDown(true)
    const error = await send('into the void').catch((error) => error)
    expect(error).toBeInstanceOf(Error)
    expect(error.failure ?? 'unavailable').toBe('unavailable')
    for (const secret of Object.values(platform.env)) expect(error.message).not.toContain(secret)
    await platform.say({ from: 'hal', text: 'while you were out' })
    await platform.setDown(false)
    await arrival('while you were out')
  })

  testWith()('wrong credentials are reported as such, and not repeated', async () => {
    await bot.stop()
    const wrong = Object.entries(platform.env).map(([name, secret]) => [name, `${secret.slice(0, -5)}wrong`])
    bot = connect(platform, Object.fromEntries(wrong))
    const error = await until(() => bot.errors[0])
    expect(error.failure).toBe('unauthorized')
    for (const [, secret] of wrong) expect(error.message).not.toContain(secret)
  })
})
