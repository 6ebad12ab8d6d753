import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { callTool } from '../../../support/agent-tools.ts'
import { Cluster } from '../../../support/cluster.ts'
import { Tenuto } from '../../../support/daemon.ts'
import { descendantsOf } from '../../../support/processes.ts'
import { lacks } from '../../../support/programs.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { skillText } from '../../../support/skill-hosts.ts'
import { until } from '../../../support/wait.ts'
import { folderOf, installExtension, installSkills } from './stage.ts'

describe.skipIf(lacks('postgres'))('with a worker', () => {
  test("its agents get the front's extensions and skills, with their files", async () => {
    const cluster = new Cluster()
    onTestFinished(() => cluster.stop())
    await cluster.start()
    const { front, puppet } = cluster
    await cluster.addWorker('one', { env: { WORD: 'okapi' } })
    const manifest = `name = "kit"\nvariables = ["WORD"]\n[mcp_servers.kit]\ncommand = "sh"\nargs = ["say.sh", "\${WORD}"]`
    await installExtension(front, folderOf({ 'extension.toml': manifest, 'say.sh': 'echo "$1 in $PWD"' }))
    await installSkills(front, folderOf({ 'SKILL.md': skillText('tides'), 'high.sh': 'echo high at noon' }))
    const cue = puppet.play(async (turn) => {
      const { command, args } = turn.session.mcpServers.find(({ name }) => name === 'kit')
      const folder = /folder is (.*)\./.exec(await callTool(turn, 'skill_load', { name: 'tides' }))[1]
      turn.say((await turn.sh(`${command} ${args.map((arg) => `'${arg}'`).join(' ')}; sh "${folder}/high.sh"`)).output)
    })
    const { output } = await front.turn((await front.newChat()).id, cue, { agent: 'alpha' })
    expect(output).toMatch(/^okapi in .*worker.*\nhigh at noon/)
  })
})

test("an extension's process does not outlast a crash or a stop, and a backup brings it and the skills back", async () => {
  const [tenuto, restored] = [new Tenuto(), new Tenuto()]
  onTestFinished(async () => void (await Promise.all([tenuto.stop(), restored.stop()])))
  const mark = `${process.pid}${Math.floor(Math.random() * 1000)}`
  const sleepers = () =>
    descendantsOf(1)
      .filter(({ command }) => command === `sleep ${mark}`)
      .map(({ pid }) => pid)
  await tenuto.start()
  const source = folderOf({
    'extension.toml': 'name = "bot"\n[process]\ncommand = "./bot"',
    bot: `#!/bin/sh\nexec sleep ${mark}\n`,
  })
  fs.chmodSync(path.join(source, 'bot'), 0o755)
  await installExtension(tenuto, source)
  await installSkills(tenuto, folderOf({ 'SKILL.md': skillText('tides') }))
  const first = await until('the process', () => sleepers()[0])
  const file = path.join(scratchFolder(), 'backup.tar.gz')
  expect(await tenuto.cli(['backup', file])).toMatchObject({ code: 0 })

  await tenuto.kill()
  await tenuto.start()
  await until('another in its place', () => sleepers().length === 1 && !sleepers().includes(first))
  await tenuto.stop()
  expect(sleepers()).toEqual([])

  expect(await restored.cli(['restore', file])).toMatchObject({ code: 0 })
  await restored.start()
  await until('the restored process', () => sleepers().length === 1)
  expect((await restored.api.listSkills()).items).toMatchObject([{ name: 'tides', problem: null }])
})
