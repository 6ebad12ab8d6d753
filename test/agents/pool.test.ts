import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { type Puppet, startPuppet } from '../support/puppet.ts'
import { gate, until } from '../support/wait.ts'
import { openRig, type Rig } from './rig.ts'

let puppet: Puppet
let rig: Rig

beforeAll(async () => {
  puppet = await startPuppet()
})
afterEach(() => rig.close())
afterAll(() => puppet.close())

async function open(settings: object = {}, entry: object = {}) {
  const agents = Object.fromEntries(
    ['alpha', 'beta', 'mute'].map((name) => [name, { ...puppet.entry(name), ...entry }]),
  )
  rig = await openRig({ agents, ...settings })
}

/** A cue on which the agent says "busy", and goes on only when the gate is opened. */
function held() {
  const { open, opened } = gate()
  const cue = puppet.play((turn) => {
    turn.say('busy')
    return opened
  })
  return { open, cue }
}

test('an idle session is ended, and the next turn resumes it', async () => {
  await open({ pool: { idle_ttl: '20ms' } })
  const chat = rig.chat('alpha')
  await chat.turn('hello')
  await puppet.turns.at(-1)?.process.exited
  expect(rig.closed).toEqual([{ chatId: chat.id, status: 'closed' }])
  expect((await chat.turn('hello')).origin).toBe('resumed')
})

test('over the cap, the least recently used session goes, and never a busy one', async () => {
  await open({ pool: { max_warm: 3 } })
  const chats = [1, 2, 3, 4].map(() => rig.chat('alpha'))
  const hold = held()
  const busy = chats[0].start(hold.cue)
  await busy.said('busy')
  for (const index of [1, 2, 1, 3]) await chats[index].turn('hello')
  expect(chats.map((chat) => rig.pool.isWarm(chat.id, 'alpha'))).toEqual([true, true, false, true])
  hold.open()
  expect((await busy.ended).state).toBe('completed')
})

test('a crash fails the turn with the end of stderr, and the next turn rebuilds the session', async () => {
  await open()
  const chat = rig.chat('alpha')
  const crash = puppet.play((turn) => turn.crash(`${'noise\n'.repeat(200_000)}\u001b[31mout of widgets\u001b[0m`, 3))
  const error = await chat.turn(crash).catch((thrown) => thrown)
  expect(error).toMatchObject({ code: 'agent_crashed', message: expect.stringMatching(/code 3.*\nout of widgets$/s) })
  expect(error.message.length).toBeLessThan(2500)
  expect(rig.closed).toEqual([{ chatId: chat.id, status: 'crashed' }])
  expect(await chat.turn('hello')).toMatchObject({ origin: 'resumed', text: 'ok' })
})

test('an agent that never starts is timed out and ended', async () => {
  await open({ pool: { start_timeout: '200ms' } })
  puppet.traits('mute').onStart = () => new Promise(() => {})
  await expect(rig.chat('mute').turn('hello')).rejects.toThrow(/did not start within 0.2 s.*pool.start_timeout/)
  expect(rig.processes()).toEqual([])
})

test('silence ends a turn, but waiting for the user is not silence', async () => {
  await open({ pool: { silence_timeout: '600ms' } })
  const answer = gate()
  const ask = async () => ({ optionId: await answer.opened.then(() => 'allow_once') })
  const asking = rig.chat('alpha').start(
    puppet.play(async (turn) => turn.say(await turn.ask('execute', 'ls'))),
    { ask },
  )
  await asking.reached('the request', () => asking.asks.length)
  const silent = rig.chat('alpha').turn(puppet.play((turn) => turn.hang()))
  await expect(silent).rejects.toMatchObject({ code: 'agent_timeout' })
  answer.open()
  expect((await asking.ended).text).toBe('allow_once')
})

test('an agent that ignores a stop is ended', async () => {
  await open()
  const deaf = rig.chat('alpha').start(
    puppet.play((turn) => {
      turn.say('busy')
      return turn.hang()
    }),
  )
  await deaf.said('busy')
  expect((await deaf.stop()).state).toBe('cancelled')
  expect(rig.processes()).toEqual([])
})

test('a session is never reused under another access', async () => {
  await open()
  const chat = rig.chat('alpha')
  await chat.turn('hello')
  const { process } = puppet.turns.at(-1)
  chat.spec.access = 'read_only'
  await chat.turn('hello').catch(() => {})
  await until('the writable process to end', () => !process.alive)
  expect(puppet.turns.filter((turn) => turn.process === process)).toHaveLength(1)
})

test('with no sandbox, an unproven agent is shown as unguarded and refused a read-only task', async () => {
  await open({ sandbox: 'none' })
  const agents = Object.fromEntries((await rig.pool.list()).map((agent) => [agent.name, agent]))
  expect(agents.alpha).toMatchObject({ guarded: false, read_only: 'unavailable' })
  expect(agents.opencode.read_only).toBe('tools')
  const refused = rig.chat('alpha', { access: 'read_only' }).turn('hello')
  await expect(refused).rejects.toMatchObject({ code: 'read_only_unavailable' })
  expect(rig.processes()).toEqual([])
})

test('an agent is described, and a missing or unknown one says what to do', async () => {
  rig = await openRig({ agents: { alpha: puppet.entry('alpha'), goose: { command: '/nowhere/goose' } } })
  expect(await rig.pool.describe('alpha')).toMatchObject({
    models: [{ id: 'small' }, { id: 'large' }],
    commands: [{ name: 'tidy' }],
    warm_sessions: 0,
  })
  const choose = (choice: object) => rig.pool.choose({ access: 'write', ...choice })
  await expect(choose({ agent: 'alpha', model: 'huge' })).rejects.toThrow(/Choose one of: small, large/)
  await expect(choose({ agent: 'goose' })).rejects.toThrow(/was not found. To install it/)
  await expect(choose({ agent: 'gamma' })).rejects.toMatchObject({ code: 'unknown_agent' })
})

test('a version far from the tested one is warned of once', async () => {
  rig = await openRig({ agents: { claude: { ...puppet.entry('claude'), env: { HOME: '/nowhere' } } } })
  puppet.traits('claude').version = '7.0.0'
  const chat = rig.chat('claude')
  expect((await chat.turn('hello')).of('notice')).toMatchObject([{ code: 'agent_version' }])
  expect((await chat.turn('hello')).of('notice')).toEqual([])
  expect((await rig.pool.describe('claude')).warning).toMatch(/7.0.0 is far from/)
})
