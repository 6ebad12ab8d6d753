import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { hook } from '../../support/agent-tools.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { lacks } from '../../support/programs.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { gate, until } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess()
const file = path.join(tenuto.home, 'config.toml')
const original = fs.readFileSync(file, 'utf8')
const edit = (more: string, top = '') => fs.writeFileSync(file, top + original + more)

test('a new agent, its changed entry and a hook hold from the next request, by a name in any letter case', async () => {
  const { id } = await tenuto.newChat()
  const says = () => tenuto.turn(id, puppet.runs('echo $MOOD'), { agent: 'GAMMA' })
  edit(`${puppet.config('gamma')}env = { MOOD = "calm" }\n`)
  expect(await says()).toMatchObject({ agent: 'gamma', output: 'calm\n' })
  edit(`${puppet.config('gamma')}env = { MOOD = "glad" }\n${hook('note', 'turn.end', 'true')}`)
  expect(await says()).toMatchObject({ output: 'glad\n', session_origin: 'resumed' })
  await until('the hook', async () => (await tenuto.api.listHookRuns({ chat_id: id })).items.length > 0)
  edit('')
  await expect(says()).rejects.toMatchObject({ code: 'unknown_agent' })
})

test.each([
  ['[pool]\nidle = 1\n', 'pool.idle'],
  ['[agents.gamma]\nbackend = "acp"\n', 'agents.gamma.command'],
  ['[hosts]\nrun_locally = false\n', 'hosts.run_locally'],
  ['[unfinished', 'config.toml:'],
])('a broken edit leaves the last good settings in force, and says why: %s', async (broken, why) => {
  edit(broken)
  expect((await tenuto.api.getStatus()).settings_error).toContain(why)
  expect((await tenuto.cli(['project', 'list'])).stderr).toContain(why)
  expect((await tenuto.api.listAgents({})).items.find(({ is_default }) => is_default).name).toBe('alpha')
  edit('')
  expect((await tenuto.api.getStatus()).settings_error).toBeNull()
})

test('a higher max_parallel starts what was waiting', async () => {
  edit('[turns]\nmax_parallel = 1\n')
  const [one, other, held] = [await tenuto.newChat(), await tenuto.newChat(), gate()]
  await tenuto.send(
    one.id,
    puppet.play(() => held.opened),
  )
  const waiting = await tenuto.send(other.id, 'hello')
  expect((await tenuto.api.getTask({ id: waiting })).state).toBe('pending')
  edit('')
  expect((await tenuto.ended(waiting)).state).toBe('completed')
  held.open()
})

test.each(['idle_ttl = "1ms"', 'max_warm = 1'])('a session that is already idle is held to %s', async (setting) => {
  edit('')
  await tenuto.turn((await tenuto.newChat()).id, puppet.says('Ready.'))
  const agent = puppet.turns.at(-1).process
  await tenuto.turn((await tenuto.newChat()).id, puppet.says('Ready.'))
  expect(agent.alive).toBe(true)
  edit(`[pool]\n${setting}\n`)
  await until('the idle agent to end', () => !agent.alive)
})

test("an agent's file cannot take a configured agent's name in another letter case", async () => {
  writeFiles(tenuto.home, { 'agents/Alpha.md': '---\nbase: beta\n---\n' })
  const { items } = await tenuto.api.listAgents({})
  expect(items.filter(({ name }) => /^alpha$/i.test(name))).toMatchObject([
    { name: 'alpha', warning: expect.stringMatching(/Alpha\.md has the same name/) },
  ])
})

test("the worktrees' place, memory's folder and agent, and the webhooks follow an edit", async () => {
  const [place, workspace] = [scratchFolder(), scratchFolder()]
  const memory = `[memory]\nworkspace = "${workspace}"\nagent = "Beta"\nextract_after = "1ms"\n`
  edit(
    `[worktrees]\nlocation = "${place}"\n${memory}[webhooks.phone]\nurl = "http://127.0.0.1:1/"\nevents = ["budget"]\n`,
  )
  const { id } = await tenuto.newChat()
  await tenuto.turn(id, 'We decided to deploy the billing service on Thursdays.')
  expect((await tenuto.api.getChat({ id })).worktree_path).toContain(place)
  expect((await tenuto.api.getWorkspace({})).folder).toBe(workspace)
  expect((await tenuto.api.listWebhooks({})).items).toMatchObject([{ name: 'phone' }])
  if (!lacks('bubblewrap'))
    await until('an extraction', () => puppet.turns.some(({ process }) => process.name === 'beta'))
})

test.skipIf(lacks('bubblewrap'))('turning the sandbox on guards an agent that was warm without it', async () => {
  edit('', 'sandbox = "none"\n')
  const { id } = await tenuto.newChat()
  const readsToken = async () =>
    (await tenuto.turn(id, puppet.runs(`cat ${tenuto.home}/token`))).output.includes(tenuto.token)
  expect(await readsToken()).toBe(true)
  edit('')
  expect(await readsToken()).toBe(false)
})

test('a higher limit starts the turn that waited for it', async () => {
  const limited = (size: number) => edit(`${puppet.config('gamma')}limit = "gpu"\n[limits]\ngpu = ${size}\n`)
  limited(1)
  const [one, other, started, held] = [await tenuto.newChat(), await tenuto.newChat(), gate(), gate()]
  const holds = puppet.play(() => {
    started.open()
    return held.opened
  })
  await tenuto.send(one.id, holds, { agent: 'gamma' })
  await started.opened
  const waiting = await tenuto.send(other.id, 'hello', { agent: 'gamma' })
  await until('the wait', async () =>
    (await tenuto.api.getTask({ id: waiting })).waiting_reason?.includes('the limit "gpu"'),
  )
  limited(2)
  expect((await tenuto.ended(waiting)).state).toBe('completed')
  held.open()
})

test('a broken edit is in the log too, which is all that a worker has', async () => {
  edit('[pool]\nlogged = 1\n')
  await until('the warning', () =>
    fs.readFileSync(path.join(tenuto.home, 'daemon.log'), 'utf8').includes('pool.logged'),
  )
})
