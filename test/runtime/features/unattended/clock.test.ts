import { openDatabase } from '@tenuto/db'
import { createRuntime, loadConfig, owner, type Runtime } from '@tenuto/runtime'
import { createSandbox } from '@tenuto/sandbox'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { listWakes } from '../../../../packages/runtime/src/features/wakes/decisions.ts'
import { childEntry, silentLogger as logger } from '../../../support/database.ts'
import { makeHome } from '../../../support/home.ts'
import { lacks } from '../../../support/programs.ts'
import { startPuppet } from '../../../support/puppet.ts'
import { makeRepo } from '../../../support/repo.ts'
import { writeFiles } from '../../../support/scratch.ts'
import { gate, until } from '../../../support/wait.ts'

// Berlin's clocks went from 02:00 to 03:00 on 30 March 2025, and from 03:00 back to 02:00 on 26 October, both at 01:00Z.
const time_zone = 'Europe/Berlin'
const puppet = await startPuppet()
const home = makeHome()
writeFiles(home, {
  'config.toml': `default_agent = "alpha"\n[wakes]\nmax_per_hour = 2\n${puppet.config('alpha')}${puppet.config('beta')}`,
  'flows/look.yaml':
    'name: look\ndescription: Look\ncategory: analysis\nsteps:\n  - id: a\n    prompt: "{{question}}"\nreport: a\n',
})
const database = await openDatabase({ home, childEntry, logger })
const sandbox = await createSandbox({ home, mode: 'auto', logger })
const { sql } = database
let time = 0
let runtime: Runtime
let project_id: string

const setClock = (to: string) => {
  time = Date.parse(to)
}

async function start() {
  const endpoint = () => ({ url: 'http://tenuto.invalid', token: 'unused' })
  runtime = createRuntime({ home, config: loadConfig(home), logger, database, sandbox, endpoint, now: () => time })
  await runtime.start()
}

async function restartAt(to: string) {
  await runtime.stop()
  setClock(to)
  await start()
}

/** Waits until no task is open, and dates those that just ended by the test's clock. */
async function settle() {
  await until('the end of all work', async () => {
    const open =
      await sql`select from tasks where ended_at is null union all select from flow_runs where ended_at is null`
    return open.length === 0
  })
  await runtime.drain()
  await sql`update spending set spent_at = ${new Date(time)}::timestamptz where spent_at > '2025-12-31'`
  await sql`update tasks set ended_at = ${new Date(time)}::timestamptz where ended_at > '2025-12-31'`
}

async function fireAt(id: string, to: string) {
  setClock(to)
  await runtime.reconcile()
  await runtime.drain()
  return (await runtime.features.schedules.get(id)).next_at?.replace(':00.000', '')
}

const send = (chatId: string, message: object) => runtime.tasks.send(chatId, message, owner())
const add = (name: string, fields: object) =>
  runtime.features.schedules.create(project_id, { name, prompt: 'Tidy up', time_zone, ...fields }, owner())
const firings = async (id: string) => (await runtime.features.schedules.firings(id)).reverse()

beforeAll(async () => {
  await start()
  const repo = makeRepo()
  project_id = 'project'
  await sql`insert into projects (id, path) values (${project_id}, ${repo.path})`
})
afterAll(async () => {
  await runtime.stop()
  await puppet.close()
  await sandbox.dispose()
  await database.close()
})

test('a cron time that the clocks skip fires once, and so does one that they show twice', async () => {
  setClock('2025-03-29T12:00Z')
  const { id, next_at } = await add('daily', { cron: '30 2 * * *' })
  expect(next_at).toBe('2025-03-30T01:30:00.000Z')
  await fireAt(id, '2025-03-30T01:29Z')
  expect(await firings(id)).toEqual([])
  expect(await fireAt(id, '2025-03-30T01:30Z')).toBe('2025-03-31T00:30Z')
  await settle()
  expect(await fireAt(id, '2025-10-25T12:00Z')).toBe('2025-10-26T00:30Z')
  await settle()
  // Late, in the hour that is repeated.
  expect(await fireAt(id, '2025-10-26T01:10Z')).toBe('2025-10-27T01:30Z')
  await settle()
  await fireAt(id, '2025-10-26T01:30Z')
  expect((await firings(id)).map(({ state }) => state)).toEqual(['completed', 'completed', 'completed'])
  await runtime.features.schedules.delete(id)
})

test.skipIf(lacks('bubblewrap'))(
  'times missed while down fire once, an interval keeps its beat, and a pause makes up for nothing',
  async () => {
    setClock('2025-03-29T12:00Z')
    const interval = await add('interval', { every: '6h', flow: 'look' })
    const once = await add('once', { at: '2025-03-30 09:00', permissions: 'read_only' })
    const paused = await add('paused', { cron: '@hourly' })
    expect(once.next_at).toBe('2025-03-30T07:00:00.000Z')
    await runtime.features.schedules.update(paused.id, { paused: true }, owner())
    await restartAt('2025-04-02T13:00Z')
    await until('both firings', async () => (await firings(interval.id)).length && (await firings(once.id)).length)
    await settle()
    await restartAt('2025-04-02T13:05Z')

    const { schedules } = runtime.features
    expect(await fireAt(interval.id, '2025-04-02T13:05Z')).toBe('2025-04-02T18:00Z')
    expect(await firings(interval.id)).toMatchObject([{ state: 'completed', run_id: expect.any(String) }])
    const [fired, ...more] = await firings(once.id)
    expect(more).toEqual([])
    expect(await runtime.tasks.get(fired.task_id)).toMatchObject({ state: 'completed', access: 'read_only' })
    expect(await schedules.get(once.id)).toMatchObject({ status: 'done', next_at: null })
    const resumed = await schedules.update(paused.id, { paused: false }, owner())
    expect(resumed).toMatchObject({ next_at: '2025-04-02T14:00:00.000Z', last_firing: null })
    for (const { id } of [interval, paused]) await schedules.delete(id)
  },
)

test("a schedule never overlaps itself, and waits for midnight once the day's budget is gone", async () => {
  const { budgets, schedules, notifications } = runtime.features
  const hold = gate()
  const prompt = puppet.play(async (turn) => {
    await hold.opened
    turn.response.usage = { inputTokens: 900, outputTokens: 100, totalTokens: 1000 }
  })
  setClock('2025-10-26T17:30Z')
  const { id } = await add('slow', { cron: '0 * * * *', prompt })
  await fireAt(id, '2025-10-26T18:00Z')
  await fireAt(id, '2025-10-26T19:00Z')
  hold.open()
  await settle()
  expect((await budgets.set({ scope: 'day', tokens: 1000, time_zone })).spent).toEqual({ tokens: 1000, cost_usd: 0 })
  // This day has 25 hours.
  for (const hour of [21, 22]) await fireAt(id, `2025-10-26T${hour}:00Z`)
  await budgets.set({ scope: 'day', tokens: 1000, time_zone })
  await fireAt(id, '2025-10-26T23:00Z')
  await settle()
  expect(await firings(id)).toMatchObject([
    { outcome: 'started' },
    { outcome: 'skipped', reason: 'Its last run was still going.' },
    { outcome: 'skipped', reason: expect.stringContaining('1,000 tokens') },
    { outcome: 'skipped' },
    { outcome: 'started' },
  ])
  expect((await notifications.list({ limit: 9 })).items).toMatchObject([{ event: 'budget' }])
  await budgets.delete('day')
  await schedules.delete(id)
})

test('wakes keep to the hours across a change of the clocks and a restart, and to their limits', async () => {
  const hold = gate()
  const guidance = puppet.play(() => hold.opened)
  writeFiles(home, {
    'agents/beta/HEARTBEAT.md': `---\nmin_interval: 1m\nquiet_windows: 22:00-06:00 ${time_zone}\n---\n${guidance}`,
    'agents/alpha/HEARTBEAT.md': '---\nenabld: true\n---\nLook around.',
    'agents/gamma/HEARTBEAT.md': '---\nenabled: true\n---\nLook around.',
  })
  setClock('2025-03-29T20:58Z')
  const [chat, other] = [await runtime.chats.create({ project_id }), await runtime.chats.create({ project_id })]
  await send(chat.id, { text: 'Hello', agent: 'beta', mode: 'plan' })
  await send(other.id, { text: 'Hello', agent: 'alpha' })
  await settle()
  const decisions = async () =>
    (await listWakes(sql, { chat_id: chat.id, limit: 50 })).items
      .reverse()
      .map(({ outcome, reason }) => `${outcome} ${reason}`)
  const wakeAt = (to: string, how?: 'wakeNow') => {
    setClock(to)
    return how ? runtime.features.wakes.wakeNow(chat.id, owner()) : runtime.features.wakes.lookAt(chat.id)
  }
  const { heartbeats } = await runtime.features.wakes.status()
  expect(heartbeats).toMatchObject([
    { agent: 'alpha', enabled: false, problem: expect.stringContaining('enabld: unknown key') },
    { agent: 'beta', enabled: true, interval_ms: 300_000, notices: [expect.stringContaining('wakes.min_interval')] },
    { agent: 'gamma', notices: [expect.stringContaining('no agent "gamma"')] },
  ])
  expect(await runtime.features.wakes.wakeNow(other.id, owner())).toMatchObject({
    outcome: 'skipped',
    reason: 'invalid_heartbeat',
  })

  await wakeAt('2025-03-29T21:02Z')
  expect(await decisions()).toEqual([])
  await wakeAt('2025-03-29T21:03Z')
  // The window opened at 21:00Z, and ends at 04:00Z: it is an hour short.
  const health = { state: 'idle', ineligible: 'quiet_window', next_wake_at: '2025-03-30T04:00:00.000Z' }
  expect(await runtime.features.wakes.health(chat.id)).toMatchObject(health)
  await restartAt('2025-03-30T04:00Z')
  await until('the wake', () => puppet.turns.at(-1).prompt.includes(guidance))
  await wakeAt('2025-03-30T04:00Z', 'wakeNow')
  hold.open()
  await settle()
  await wakeAt('2025-03-30T04:00:30Z', 'wakeNow')
  await wakeAt('2025-03-30T04:05Z')
  await settle()
  await wakeAt('2025-03-30T04:10Z')
  await wakeAt('2025-03-31T12:00Z')

  const busy = await send(chat.id, { text: puppet.play((turn) => turn.cancelled) })
  await wakeAt('2025-03-31T12:00Z', 'wakeNow')
  await runtime.host.cancel(busy)
  await send(chat.id, { text: puppet.play((turn) => turn.crash('gone')) })
  await settle()
  await wakeAt('2025-03-31T13:00Z')
  expect(await decisions()).toEqual([
    'skipped quiet_window',
    'sent due',
    'coalesced wake_open',
    'rate_limited cooldown',
    'sent due',
    'rate_limited hourly_limit',
    'skipped dormant',
    'skipped busy',
    'skipped unhealthy',
  ])
  expect(puppet.turns.filter(({ prompt }) => prompt.endsWith(guidance)).map(({ mode }) => mode)).toEqual([
    'plan',
    'plan',
  ])
})

test('a new heartbeat file reaches a chat that is already idle, and a wake is neither reviewed nor remembered', async () => {
  setClock('2025-04-10T12:00Z')
  const { id } = await runtime.chats.create({ project_id })
  await send(id, { text: 'Hello', agent: 'alpha' })
  await settle()
  await runtime.chats.update(id, { review: { policy: 'always' } })
  setClock('2025-04-10T13:00Z')
  writeFiles(home, {
    'agents/alpha/HEARTBEAT.md': `---\nenabled: true\n---\nCheck the well. ${puppet.says('All is well.')}`,
  })
  await runtime.features.wakes.followFiles()
  const decision = await until('the wake', async () => (await listWakes(sql, { chat_id: id, limit: 1 })).items[0])
  expect(decision).toMatchObject({ title: 'Hello', outcome: 'sent', reason: 'due' })
  await settle()
  expect((await runtime.features.reviews.ofChat(id, { limit: 1 })).items).toEqual([])
  const viewer = { projectId: project_id, agent: null }
  const hits = await runtime.features.memory.engine.search({ query: 'check well', limit: 10, viewer })
  const texts = hits.filter(({ chat_id }) => chat_id === id).map(({ text }) => text)
  expect(texts).toEqual(['All is well.', 'Hello'])
})

test('a chat that comes out of the archive is woken again', async () => {
  const { id } = await runtime.chats.create({ project_id })
  await send(id, { text: 'Hello', agent: 'alpha' })
  await settle()
  await runtime.chats.archive(id, true)
  setClock('2025-04-10T15:00Z')
  await runtime.reconcile()
  await settle()
  const sent = async () => (await listWakes(sql, { chat_id: id, limit: 9 })).items.filter((w) => w.outcome === 'sent')
  expect(await sent()).toEqual([])
  await runtime.chats.unarchive(id)
  await runtime.drain()
  expect(await sent()).toHaveLength(1)
  await settle()
})
