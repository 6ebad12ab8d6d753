// Each feature has work under way at one `kill -9`, since a kill for each would cost two starts of the daemon.
import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { call } from '../agents/native/workbench.ts'
import { channelConfig, newProject, personOn } from '../channels/rig.ts'
import { startTelegram } from '../channels/stand-ins/telegram.ts'
import { Editor } from '../cli/acp/editor.ts'
import { shellIn } from '../cli/shell.ts'
import { startReceiver } from '../runtime/features/unattended/receiver.ts'
import { triggersOf } from '../runtime/features/unattended/triggers.ts'
import { callTool } from '../support/agent-tools.ts'
import { startModel } from '../support/model.ts'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { stage } from '../support/stage.ts'
import { gate, until } from '../support/wait.ts'

const app = {
  DATABASE_URL: 'postgres://shop@127.0.0.1:1/shop',
  PGHOST: '127.0.0.1',
  PGPORT: '1',
  PGUSER: 'shop',
  PGDATABASE: 'shop',
  PGPASSWORD: 'of-the-shop',
  PGSSLMODE: 'require',
}
const [model, telegram, receiver] = [await startModel(), await startTelegram(), await startReceiver()]
afterAll(() => Promise.all([model.close(), telegram.close()]))
const { tenuto, puppet } = await stage(
  (puppet) => `[turns]\nmax_parallel = 16\n[limits]\none = 1\n${puppet.config('limited')}limit = "one"
[providers.main]\napi = "openai-chat"\nbase_url = "${model.url}"\nmodels = ["m1"]\ncontext_window = 32000
[agents.tenuto]\nmodel = "main/m1"\n${channelConfig('phone', telegram)}${receiver.config}`,
  { ...app, ...telegram.env },
)
const repo = makeRepo()

interface Later {
  whileDown?(): unknown
  afterwards(): Promise<void>
}

const cases: { begin(): Promise<Later>; later?: Later }[] = []

/** `begin` runs before the kill, in the order of this file, and gives the rest of the test. */
function acrossTheKill(name: string, begin: () => Promise<Later>, { skip = false } = {}) {
  const each: (typeof cases)[number] = { begin }
  if (!skip) cases.push(each)
  test(name, { skip }, () => each.later.afterwards())
}

beforeAll(async () => {
  for (const each of cases) each.later = await each.begin()
  await tenuto.kill()
  for (const { later } of cases) await later.whileDown?.()
  await tenuto.start()
})

acrossTheKill('a run rides it out, repeats nothing, and says that its turn was interrupted', async () => {
  const cue = puppet.play((turn) => Promise.all([turn.say('begun'), gate().opened]))
  const { seen, closed } = shellIn(tenuto, repo).start('run', cue)
  await until('the first words', () => seen.stdout === 'begun')
  return {
    async afterwards() {
      expect([(await closed)[0], seen.stdout]).toEqual([1, 'begun\n'])
      expect(seen.stderr).toContain('The turn was interrupted')
    },
  }
})

acrossTheKill("every tool call has a result in the built-in agent's next request", async () => {
  const chat = await tenuto.newChat(repo, { permissions: 'ask' })
  const tools = [...call('write', { path: 'a', content: 'a' }).tools, ...call('read', { path: 'README.md' }).tools]
  const task = await tenuto.send(chat.id, model.script([{ tools }, { text: 'Resumed.' }]), { agent: 'tenuto' })
  await tenuto.watch(chat.id).frame('permission_request')
  return {
    async afterwards() {
      expect((await tenuto.ended(task)).state).toBe('interrupted')
      expect((await tenuto.ended((await tenuto.api.continueTask({ id: task })).task_id)).output).toBe('Resumed.')
      const { messages } = model.requests.at(-1)
      const ids = messages.flatMap(({ tool_calls = [] }) => tool_calls.map(({ id }) => id))
      const content = expect.stringContaining('before this call gave')
      expect(ids).toHaveLength(2)
      expect(messages.filter(({ role }) => role === 'tool')).toMatchObject(
        ids.map((id) => ({ tool_call_id: id, content })),
      )
    },
  }
})

acrossTheKill('a request that it cut off is put to the editor that opens the chat', async () => {
  const { id: sessionId } = await tenuto.newChat(repo)
  const asks = puppet.play((turn) => turn.ask('execute', 'make docs'))
  await tenuto.send(sessionId, asks, { agent: 'beta' })
  await tenuto.watch(sessionId).frame('permission_request')
  return {
    async afterwards() {
      const editor = await new Editor(tenuto).start()
      onTestFinished(async () => void (await editor.hangUp()))
      await editor.request('session/load', { sessionId, cwd: repo.path, mcpServers: [] })
      const { params, answer } = await editor.asked('session/request_permission')
      expect(params.options).toContainEqual(expect.objectContaining({ name: 'Always allow make docs *' }))
      puppet.traits('beta').role = async (turn) => turn.say(await turn.ask('execute', 'make docs'))
      answer({ outcome: { outcome: 'selected', optionId: 'allow_once' } })
      const said = () => editor.updates(sessionId, 'agent_message_chunk').map(({ content }) => content.text)
      await until('the turn that goes on', () => said().join('').includes('allow_once'))
    },
  }
})

acrossTheKill(
  'a sub-agent at work and one that waits end with their parent',
  async () => {
    const { id } = await tenuto.newChat(repo)
    const children = async () => (await tenuto.api.listSubagents({ id })).items
    const started = gate()
    const child = { agent: 'limited', prompt: puppet.play((turn) => Promise.all([started.open(), turn.cancelled])) }
    const parent = puppet.play((turn) =>
      Promise.all([callTool(turn, 'delegate', { tasks: [child, child] }).catch(String), turn.cancelled]),
    )
    await tenuto.send(id, parent)
    await started.opened
    await until('both children', async () => (await children()).length === 2)
    return {
      async afterwards() {
        for (const { task_id } of await children())
          expect((await tenuto.ended(task_id)).state).toMatch(/cancelled|interrupted/)
      },
    }
  },
  { skip: lacks('bubblewrap') },
)

acrossTheKill("a schedule's webhook keeps what waits, and fires once for each", async () => {
  const { fired, openWebhook } = triggersOf(tenuto)
  let turns = 0
  const holds = puppet.play((turn) => (++turns === 1 ? turn.cancelled : turn.say('Ok.')))
  const { schedule, post } = await openWebhook({ prompt: holds })
  await post('first')
  await until('its turn', () => turns === 1)
  await post('second')
  expect(await tenuto.api.getSchedule(schedule)).toMatchObject({ waiting: 1 })
  return {
    async afterwards() {
      expect(await post('first')).toBe('duplicate')
      expect(await fired(schedule, 2)).toEqual([
        expect.stringContaining('"first"'),
        expect.stringContaining('"second"'),
      ])
      expect(await tenuto.api.getSchedule(schedule)).toMatchObject({ waiting: 0 })
    },
  }
})

acrossTheKill("in a chat app's outage, each message runs once and each reply arrives", async () => {
  const channel = async () => (await tenuto.api.listChannels()).items[0]
  const turnsWith = (cue: string) => puppet.turns.filter((turn) => turn.prompt.endsWith(cue))
  const gus = personOn(telegram, { from: 'gus' })
  await gus.pair(tenuto.api, (await newProject(tenuto.api)).project_id)
  const held = gate()
  const first = puppet.play((turn) => held.opened.then(() => turn.say('First answer')))
  const second = puppet.says('Second answer')
  await gus.say(first)
  await until('its turn', () => turnsWith(first).length > 0 && telegram.unconfirmed() === 0)
  await telegram.setDown(true)
  await until('the outage to be seen', async () => (await channel()).state === 'failing')
  held.open()
  const [{ chat_id }] = (await tenuto.api.listConversations()).items
  await until('the turn to end', async () => (await tenuto.api.getChat({ id: chat_id })).status === 'idle')
  await until('the reply to wait', async () => (await channel()).unsent > 0)
  expect((await tenuto.cli(['channel'])).stdout).toMatch(/phone .*failing.*\n.*Telegram cannot be reached/)
  return {
    async whileDown() {
      await gus.say(second)
      await telegram.setDown(false)
    },
    async afterwards() {
      await gus.sees('Second answer')
      expect(gus.all().flatMap(({ text }) => text.match(/\w+ answer/) ?? [])).toEqual(['First answer', 'Second answer'])
      expect([turnsWith(first).length, turnsWith(second).length]).toEqual([1, 1])
      expect(fs.readFileSync(path.join(tenuto.home, 'daemon.log'), 'utf8')).not.toContain(telegram.env.TELEGRAM_TOKEN)
    },
  }
})

// Last, since each attempt that fails before the kill puts the next one further off.
acrossTheKill('a delivery is tried again, and the turn that was cut off is told of', async () => {
  const { posts, posted } = receiver
  const chat = await tenuto.newChat(repo)
  receiver.status = 503
  await tenuto.turn(chat.id, puppet.says('Before the crash'))
  const first = await until('an attempt', () => posts.find(({ body }) => body.includes('Before the crash')))
  await tenuto.send(
    chat.id,
    puppet.play((turn) => turn.ask('execute', 'make time')),
  )
  await posted('/my-topic', 'make time')
  return {
    whileDown: () => Object.assign(receiver, { status: 200 }),
    async afterwards() {
      const again = await posted('/json', 'Before the crash')
      expect(again.headers['idempotency-key']).toBe(first.headers['idempotency-key'])
      await posted('/json', 'Tenuto stopped during this turn', chat.id)
      expect(posts.filter(({ url, body }) => url.pathname === '/slack' && body.includes('Before the crash'))).toEqual(
        [],
      )
    },
  }
})

test("the database variables of the user's program reach an agent, and misled Tenuto at neither start", async () => {
  const task = await tenuto.turn((await tenuto.newChat(repo)).id, puppet.runs(`printenv ${Object.keys(app).join(' ')}`))
  expect(task.output).toBe(`${Object.values(app).join('\n')}\n`)
})
