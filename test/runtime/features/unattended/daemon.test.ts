import fs from 'node:fs'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { expect, test } from 'vitest'
import { callTool } from '../../../support/agent-tools.ts'
import { commandsOf, example } from '../../../support/docs.ts'
import { stageInProcess } from '../../../support/in-process.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo } from '../../../support/repo.ts'
import { writeFiles } from '../../../support/scratch.ts'
import { gate, until } from '../../../support/wait.ts'
import { startReceiver } from './receiver.ts'

const receiver = await startReceiver()
const { posted } = receiver
const hook = (event, schedule, script = '') => `[[hooks]]
name = "${event}"
event = "${event}"
mode = "${script ? 'sync' : 'async'}"
command = "node"
args = ${JSON.stringify(['-e', script])}
matcher = { schedule_name = "${schedule}" }`
const { tenuto, puppet } = await stageInProcess(`${receiver.config}
${hook('schedule.pre_fire', 'barred', `console.log('{"deny": true, "deny_reason": "Not today"}')`)}
${hook('schedule.skipped', 'barred')}
${hook('schedule.fired', 'soon')}`)
const repo = makeRepo()

async function runGuide(page, words, change = (text) => text) {
  let output = ''
  for (const args of commandsOf(change(example(page, words)))) {
    const { code, stdout, stderr } = await tenuto.cli(args, { cwd: repo.path })
    expect({ args, code, stderr }).toEqual({ args, code: 0, stderr: '' })
    output += stdout
  }
  return output
}

/** Has an agent call tools in one turn, and gives what it read. */
async function call(chatId, ...calls) {
  const answers = []
  const play = puppet.play(async (turn) => {
    const { url, headers } = turn.session.mcpServers.find((server) => server.name === 'tenuto')
    const requestInit = { headers: Object.fromEntries(headers.map(({ name, value }) => [name, value])) }
    const client = new Client({ name: 'test', version: '0' })
    await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }))
    for (const [name, args] of calls)
      answers.push(await (name ? client.callTool({ name, arguments: args }) : client.listTools()))
    await client.close()
  })
  await tenuto.turn(chatId, play)
  return answers
}

test("the guides' examples run", async () => {
  const [schedules, budgets] = await Promise.all([
    runGuide('schedules.md', 'schedule add'),
    runGuide('schedules.md', 'budget set'),
  ])
  expect(schedules).toMatch(/nightly next runs at \S+ 03:00 \(Europe\/Berlin\).*Started chat.*is paused.*every 12h/s)
  await posted('/slack', 'Finished: nightly')
  expect(budgets).toMatch(/Each day \(Europe\/Berlin\) +\$5.00 +0 tokens/)
  writeFiles(tenuto.home, { 'agents/alpha/HEARTBEAT.md': example('schedules.md', 'active_hours') })
  const [wakes, notifications] = await Promise.all([
    runGuide('schedules.md', 'wake now', (text) =>
      text.replace('~/.tenuto/agents/opencode', `${tenuto.home}/agents/alpha`),
    ),
    runGuide('schedules.md', 'notifications test'),
  ])
  expect(notifications).toMatch(/^phone: delivered.*plain: delivered/s)
  expect((await posted('/my-topic', 'works')).headers.authorization).toBe('Bearer my-ntfy-token')
  expect(wakes).toMatch(/quiet 12:00-13:00 Europe\/Berlin, 09:00-09:30 America\/New_York.*Woke alpha.*sent/s)
  await until('the wake', () => puppet.turns.at(-1).prompt.endsWith('Tell me only if it failed.'))
}, 120_000)

test('a schedule with a mistake is refused, with what to do', async () => {
  const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
  const add = (fields) => tenuto.api.createSchedule({ project_id, name: 'one', prompt: 'Go', ...fields })
  const mistakes = [
    [{}, /exactly one/],
    [{ cron: '* * * * *', every: '1h' }, /exactly one/],
    [{ cron: '* *' }, /five fields/],
    [{ cron: '0 0 31 2 *' }, /not a cron time/],
    [{ every: '5s' }, /from "1m"/],
    [{ at: '2099-02-30 09:00' }, /not a time/],
    [{ at: '2020-01-01 9:00' }, /2020-01-01T.* has passed/],
    [{ every: '1h', time_zone: 'Mars/Olympus' }, /IANA/],
    [{ every: '1h', agent: 'nobody' }, /nobody/],
    [{ every: '1h', flow: 'nothing' }, /nothing/],
    [{ every: '1h', flow: 'nothing', permissions: 'all' }, /only reads/],
  ]
  for (const [fields, advice] of mistakes) await expect(add(fields)).rejects.toThrow(advice)
  const { id } = await add({ cron: '0 3 * * MON', time_zone: 'europe/berlin' })
  await expect(add({ every: '1h' })).rejects.toThrow(/already has a schedule/)
  await tenuto.api.deleteSchedule({ id })
})

test('a schedule fires by itself, and asks as its permissions say', async () => {
  const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
  const prompt = puppet.play(async (turn) => turn.say(await turn.ask('execute', 'make deploy')))
  const { id } = await tenuto.api.createSchedule({ project_id, name: 'soon', prompt, every: '1d' })
  await tenuto.api.updateSchedule({ id, at: new Date(Date.now() + 2000).toISOString() })
  const letter = JSON.parse((await posted('/json', 'make deploy')).body)
  const { chat_id, task_id } = (await tenuto.api.getSchedule({ id })).last_firing
  expect(letter).toMatchObject({ event: 'needs_you', url: `${tenuto.url}/chats/${chat_id}` })
  await tenuto.api.cancelTask({ id: task_id })
  await tenuto.api.deleteSchedule({ id })
})

test("a sub-agent's request reaches a webhook, and a firing or a wake that cannot start is recorded as failed", async () => {
  const { id, project_id } = await tenuto.newChat()
  const definition = { 'agents/fleeting.md': '---\nbase: beta\n---\n' }
  writeFiles(tenuto.home, { ...definition, 'agents/fleeting/HEARTBEAT.md': '---\nenabled: true\n---\nLook.' })
  const tasks = [{ access: 'write', prompt: puppet.play((turn) => turn.ask('execute', 'make child')) }]
  const parent = puppet.play((turn) => callTool(turn, 'delegate', { tasks }))
  const task = await tenuto.send(id, parent, { agent: 'fleeting' })
  const letter = JSON.parse((await posted('/json', 'make child')).body)
  expect(letter).toMatchObject({ event: 'needs_you', url: `${tenuto.url}/chats/${id}` })
  const { request_id } = await tenuto.watch(id).frame('permission_request')
  await tenuto.api.answerPermission({ id: request_id, option_id: 'allow_once' })
  await tenuto.ended(task)

  const schedule = { project_id, name: 'orphan', prompt: 'Go', every: '1d', agent: 'fleeting' }
  const { id: orphan } = await tenuto.api.createSchedule(schedule)
  fs.rmSync(`${tenuto.home}/agents/fleeting.md`)
  const why = expect.stringContaining('fleeting')
  expect(await tenuto.api.runSchedule({ id: orphan })).toMatchObject({ outcome: 'failed', reason: why, chat_id: null })
  await posted('/json', 'Could not start: orphan')
  expect(await tenuto.api.wakeChat({ id })).toMatchObject({ outcome: 'failed', reason: 'not_queued', detail: why })
})

test('hooks hear of schedules, and one can skip a firing', async () => {
  const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
  const [barred, soon] = await Promise.all(
    ['barred', 'soon'].map((name) => tenuto.api.createSchedule({ project_id, name, prompt: 'Go', every: '1d' })),
  )
  const skipped = { outcome: 'skipped', reason: expect.stringContaining('Not today'), chat_id: null }
  expect(await tenuto.api.runSchedule({ id: barred.id })).toMatchObject(skipped)
  expect(await tenuto.api.runSchedule({ id: soon.id })).toMatchObject({ outcome: 'started' })
  await until(
    'all three events',
    async () => new Set((await tenuto.api.listHookRuns({})).items.map(({ event }) => event)).size === 3,
  )
  for (const { id } of [barred, soon]) await tenuto.api.deleteSchedule({ id })
})

test("an agent's schedule waits for approval, even in a chat that allows everything", async () => {
  const { id: chatId, project_id } = await tenuto.newChat(repo, { permissions: 'all' })
  const [{ tools }] = await call(chatId, [], ['schedule_propose', { name: 'watch', every: '1h', prompt: 'Watch' }])
  const hints = Object.fromEntries(tools.map(({ name, annotations }) => [name, annotations.readOnlyHint]))
  expect(hints).toMatchObject({ memory_search: true, schedule_list: true, schedule_propose: false, notify: false })
  const [{ id, ...proposed }] = (await tenuto.api.listSchedules({ project_id })).items
  expect(proposed).toMatchObject({ status: 'proposed', next_at: null, request: { change: 'create', agent: 'alpha' } })
  await expect(tenuto.api.runSchedule({ id })).rejects.toThrow(/only proposed/)
  await posted('/json', 'alpha asks to create')
  expect((await tenuto.cli(['schedule', 'approve', 'watch'], { cwd: repo.path })).code).toBe(0)

  await call(chatId, ['schedule_change', { name: 'watch', change: 'delete' }])
  await expect(tenuto.api.answerSchedule({ id, change: 'pause', approve: true })).rejects.toThrow(/No agent is asking/)
  expect((await tenuto.cli(['schedule', 'decline', 'watch'], { cwd: repo.path })).code).toBe(0)
  expect(await tenuto.api.getSchedule({ id })).toMatchObject({ status: 'active', request: null })
})

test.skipIf(lacks('bubblewrap'))("an agent's message stays text in each format, and a flood is refused", async () => {
  const chat = await tenuto.newChat(repo, { access: 'read_only' })
  const message = { title: 'Grüße\n✓', message: '<!channel> look & see' }
  const answers = await call(chat.id, ...Array(11).fill(['notify', message]))
  expect(answers.map(({ isError = false }) => isError)).toEqual([...Array(10).fill(false), true])
  const link = `${tenuto.url}/chats/${chat.id}`
  expect(JSON.parse((await posted('/slack', 'look')).body).text).toBe(
    `<${link}|alpha: Grüße ✓>\n&lt;!channel&gt; look &amp; see`,
  )
  const { url } = await posted('/my-topic', message.message)
  expect(Object.fromEntries(url.searchParams)).toEqual({ title: 'alpha: Grüße ✓', click: link, priority: 'default' })
})

test.skipIf(lacks('bubblewrap'))('a budget stops unattended turns and runs, and no others', async () => {
  const chat = await tenuto.newChat(repo)
  await tenuto.api.setBudget({ scope: 'chat', chat_id: chat.id, cost_usd: 1 })
  const spend = puppet.play(async (turn) => {
    turn.update({ sessionUpdate: 'usage_update', used: 1, size: 9, cost: { amount: 1.5, currency: 'USD' } })
    turn.say('Going on')
    await turn.cancelled
  })
  const stopped = { state: 'failed', error: { code: 'budget_exceeded' } }
  expect(await tenuto.turn(chat.id, spend, { unattended: true })).toMatchObject({ ...stopped, output: 'Going on' })
  expect(await tenuto.turn(chat.id, 'More', { unattended: true })).toMatchObject({ ...stopped, output: '' })
  expect(await tenuto.turn(chat.id, 'More')).toMatchObject({ state: 'completed' })
  await posted('/json', "This chat's budget of $1.00")
  expect((await tenuto.api.listNotifications({})).items.filter(({ event }) => event === 'budget')).toHaveLength(1)

  await tenuto.api.setBudget({ scope: 'run', cost_usd: 1 })
  const steps = `  - id: a\n    optional: true\n    prompt: "{{question}}"\n  - id: b\n    needs: [a]\n    prompt: "{{steps.a.output}}"`
  writeFiles(tenuto.home, {
    'flows/two.yaml': `name: two\ndescription: Two\ncategory: analysis\nsteps:\n${steps}\nreport: b\n`,
  })
  const { run_id } = await tenuto.api.startRun({
    project_id: chat.project_id,
    flow_name: 'two',
    input: { question: spend },
  })
  await posted('/json', 'Failed: two')
  expect((await tenuto.api.getRun({ id: run_id })).steps).toMatchObject([
    { error: stopped.error },
    { error: stopped.error },
  ])
})

test.skipIf(lacks('bubblewrap'))(
  'a review keeps its schedule from firing and its chat from waking, and is told of at its end and charged to that chat',
  async () => {
    const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
    const { id } = await tenuto.api.createSchedule({ project_id, name: 'reviewed', prompt: 'Go', every: '1d' })
    const { chat_id } = await tenuto.api.runSchedule({ id })
    const [begun, hold] = [gate(), gate()]
    puppet.traits('beta').fallback = async (turn) => {
      begun.open()
      await hold.opened
      turn.response.usage = { inputTokens: 70, outputTokens: 7, totalTokens: 77 }
    }
    writeFiles(tenuto.home, { 'agents/alpha/HEARTBEAT.md': example('schedules.md', 'active_hours') })
    await tenuto.turn(chat_id, 'Again', { review: { policy: 'always', agent: 'beta' } })
    await begun.opened
    expect(await tenuto.api.runSchedule({ id })).toMatchObject({ reason: 'Its last run was still going.' })
    expect(await tenuto.api.wakeChat({ id: chat_id })).toMatchObject({ outcome: 'skipped', reason: 'busy' })
    hold.open()
    await posted('/json', 'Not approved: reviewed')
    const told = (await tenuto.api.listNotifications({})).items.filter(({ path }) => path === `/chats/${chat_id}`)
    expect(told).toMatchObject([
      { event: 'failed', body: expect.stringContaining('submit_review') },
      { event: 'finished' },
    ])
    await until(
      'its cost',
      async () => (await tenuto.api.setBudget({ scope: 'chat', chat_id, tokens: 50 })).spent.tokens === 77,
    )
    const refused = await tenuto.turn(chat_id, 'More', { unattended: true })
    expect(refused.error.code).toBe('budget_exceeded')
  },
)

test('a refused delivery is tried again on request', async () => {
  const chat = await tenuto.newChat(repo)
  receiver.status = 404
  await tenuto.turn(chat.id, puppet.says('Refused'))
  const { id, deliveries } = await until('a refusal', async () =>
    (await tenuto.api.listNotifications({})).items.find(
      ({ body, deliveries }) => body === 'Refused' && deliveries[0].error,
    ),
  )
  expect(deliveries).toEqual([{ webhook: 'plain', status: 'failed', attempts: 1, error: 'It answered 404 Not Found' }])
  receiver.status = 200
  expect((await tenuto.cli(['notifications', 'retry', id.slice(0, 8)])).code).toBe(0)
  await posted('/json', 'Refused')
})
