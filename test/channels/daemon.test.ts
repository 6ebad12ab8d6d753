import fs from 'node:fs'
import path from 'node:path'
import { gunzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { Tenuto } from '../support/daemon.ts'
import { lacks } from '../support/programs.ts'
import { scratchFolder } from '../support/scratch.ts'
import { stage } from '../support/stage.ts'
import { gate, until } from '../support/wait.ts'
import { channelConfig, newProject, personOn } from './rig.ts'
import { startDiscord } from './stand-ins/discord.ts'
import { startFeishu } from './stand-ins/feishu.ts'
import { startSecureIrc } from './stand-ins/irc-front.ts'
import { startQq } from './stand-ins/qq.ts'
import { startSlack } from './stand-ins/slack.ts'
import { startWechat } from './stand-ins/wechat.ts'

const irc = lacks('ngircd', 'openssl') ? [] : [startSecureIrc()]
const all = await Promise.all([startSlack(), startDiscord(), startFeishu(), startQq(), startWechat(), ...irc])
const platforms = Object.fromEntries(all.map((platform) => [platform.settings.platform, platform]))
// It signs in by a QR code.
delete platforms.wechat.settings.token_env
const secrets = Object.assign({}, ...all.map((platform) => platform.env))
const env = { ...secrets, ...(platforms.irc && { NODE_EXTRA_CA_CERTS: platforms.irc.certificate }) }
const config = Object.entries(platforms).map(([name, platform]) => channelConfig(name, platform))
afterAll(() => Promise.all(all.map((platform) => platform.close())))
const { tenuto, puppet } = await stage(config.join(''), env)

const channel = async (name: string, { api } = tenuto) =>
  (await api.listChannels()).items.find((each) => each.name === name)
const reaches = (name: string, state: string, daemon = tenuto) =>
  until(`${name} to be ${state}`, async () => (await channel(name, daemon)).state === state)
let project_id: string
beforeAll(async () => {
  project_id = (await newProject(tenuto.api)).project_id
  await reaches('wechat', 'needs_sign_in')
  platforms.wechat.scan('confirmed')
})

async function paired(name: string, from: string) {
  await reaches(name, 'connected')
  const person = personOn(platforms[name], { from })
  await person.pair(tenuto.api, project_id)
  return person
}

// An SDK can work from its source and fail once it is bundled.
test.for(Object.keys(platforms))('the built daemon pairs and answers on %s', async (name) => {
  const ada = await paired(name, 'ada')
  await ada.gets(puppet.says('All *done* <here>'), 'All *done* <here>')
  const log = fs.readFileSync(path.join(tenuto.home, 'daemon.log'), 'utf8')
  for (const secret of Object.values(secrets)) expect(log).not.toContain(secret)
})

test.for(['slack', 'discord', 'feishu'])(
  'on %s, a reply whose send was not confirmed shows once, and whole',
  async (name) => {
    const bob = await paired(name, 'bob')
    const more = gate()
    platforms[name].loseAnswerTo('Beginning', async () => {
      more.open()
      await until('the whole reply to wait', async () => (await channel(name)).unsent > 0)
    })
    const cue = puppet.play(async (turn) => {
      turn.say('Beginning')
      await more.opened
      turn.say(' and end')
    })
    await bob.gets(cue, 'and end')
    expect(bob.all().slice(1)).toMatchObject([{ text: 'Beginning and end' }])
  },
)

test('words that a platform refuses leave a note', async () => {
  const cyd = await paired('qq', 'cyd')
  await cyd.gets(puppet.says('unpublishable'), 'The platform refused a message')
})

test("a restored home goes on with its conversations, and its backup holds no bot's token", async () => {
  const dee = await paired('slack', 'dee')
  const cue = puppet.says('Before')
  await dee.gets(cue, 'Before')
  const { items } = await tenuto.api.listConversations()
  const { id } = items.find(({ title }) => title === 'dee')
  await tenuto.api.saveConversationInstructions({ id, text: 'Answer in French.', digest: null })
  await until('the reply to be recorded', async () => (await channel('slack')).unsent === 0)
  const archive = path.join(scratchFolder(), 'backup')
  expect((await tenuto.cli(['backup', archive])).code).toBe(0)
  await tenuto.stop()
  const contents = gunzipSync(fs.readFileSync(archive))
  for (const secret of Object.values(secrets)) expect(contents.includes(secret), secret).toBe(false)

  const restored = new Tenuto({ env })
  onTestFinished(async () => void (await restored.stop()))
  expect((await restored.cli(['restore', archive])).code).toBe(0)
  await restored.start()
  await reaches('wechat', 'needs_sign_in', restored)
  await dee.gets(puppet.says('After'), 'After')
  expect(puppet.turns.at(-1).prompt).toContain('Answer in French.')
  expect(dee.all().slice(1)).toMatchObject([{ text: 'Before' }, { text: expect.stringMatching(/After$/) }])
  expect((await restored.api.listConversations()).items).toEqual(items)
})
