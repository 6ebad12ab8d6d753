import fs from 'node:fs'
import path from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { stage } from '../support/stage.ts'
import { until } from '../support/wait.ts'
import { channelConfig, newProject, personOn } from './rig.ts'
import { startDiscord } from './stand-ins/discord.ts'
import { startFeishu } from './stand-ins/feishu.ts'
import { startQq } from './stand-ins/qq.ts'
import { startSlack } from './stand-ins/slack.ts'
import { startWechat } from './stand-ins/wechat.ts'

const all = await Promise.all([startSlack(), startDiscord(), startFeishu(), startQq(), startWechat()])
const platforms = Object.fromEntries(all.map((platform) => [platform.settings.platform, platform]))
const env = Object.assign({}, ...all.map((platform) => platform.env))
const config = Object.entries(platforms).map(([name, platform]) => channelConfig(name, platform))
afterAll(() => Promise.all(all.map((platform) => platform.close())))
const { tenuto, puppet } = await stage(config.join(''), env)

// An SDK can work from its source and fail once it is bundled.
test.for(Object.keys(platforms))('the built daemon pairs and answers on %s', async (name) => {
  await until(`${name} to connect`, async () =>
    (await tenuto.api.listChannels()).items.some((channel) => channel.name === name && channel.state === 'connected'),
  )
  const { project_id } = await newProject(tenuto.api)
  const ada = personOn(platforms[name], { from: 'ada' })
  await ada.pair(tenuto.api, project_id)
  await ada.gets(puppet.says('All *done* <here>'), 'All *done* <here>')
  const log = fs.readFileSync(path.join(tenuto.home, 'daemon.log'), 'utf8')
  for (const secret of Object.values(env)) expect(log).not.toContain(secret)
})
