import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { MOST_VALUES } from '../../packages/agents/src/json-lines.ts'
import { Reply } from '../../packages/agents/src/opencode/reply.ts'
import { OpencodeTurn } from '../../packages/agents/src/opencode/turn.ts'
import { type Model, startModel } from '../support/model.ts'
import { opencodeEntry } from '../support/opencode.ts'
import { gate, until } from '../support/wait.ts'
import { startRelay } from './opencode-relay.ts'
import { type Chat, openRig, type Rig } from './rig.ts'

let model: Model
let relay: Awaited<ReturnType<typeof startRelay>>
let rig: Rig
let chat: Chat
const bash = (command: string) => ({ name: 'bash', args: { command, description: 'Run it' } })
const uses = (...tools: { name: string; args: object }[]) => model.script([{ tools }, { text: 'Done.' }])
const lastRequest = () => JSON.stringify(model.requests.at(-1).messages.slice(1))

beforeAll(async () => {
  model = await startModel()
  const settings = {
    compaction: { auto: false },
    permission: { bash: { 'rm *': 'deny' } },
    command: { greet: { template: 'Greet $ARGUMENTS' } },
  }
  relay = await startRelay(opencodeEntry(model.url, settings))
  rig = await openRig({ agents: { opencode: relay.entry } })
  chat = rig.chat('opencode')
})
afterAll(async () => {
  await rig.close()
  await model.close()
  relay.close()
  expect(model.unscripted).toEqual([])
})

test('chats share one server, and each gets only its own events', async () => {
  const other = rig.chat('opencode')
  const words = (word: string) => model.script([{ text: `${word} `.repeat(10), wordMs: 10 }])
  const turns = await Promise.all([chat.turn(words('ant')), other.turn(words('bee'))])
  expect(turns.map((turn) => turn.text)).toEqual(['ant '.repeat(10), 'bee '.repeat(10)])
  expect(rig.processes()).toHaveLength(1)
  await rig.pool.close(other.id)
  expect((await chat.turn(model.says('Still here.'))).origin).toBe('warm')
})

test('a model lasts for its turn, with its cost, and decides which files it takes', async () => {
  const large = await chat.turn(model.says('Large.'), { model: 'scripted/large' })
  expect(large.model).toBe('scripted/large')
  expect(large.of('usage').at(-1)).toMatchObject({ context_size: 200_000 })
  expect(large.of('usage').at(-1).cost_usd).toBeGreaterThan(0)
  const text = { name: 'a.ts', mediaType: 'video/mp2t', data: Buffer.from('attached-words') }
  expect((await chat.turn(model.says('Small.'), { attachments: [text] })).model).toBe('scripted/small')
  expect(lastRequest()).toContain('attached-words')
  const attachments = [{ name: 'a.png', mediaType: 'image/png', data: Uint8Array.of(0x89, 0, 0xff) }]
  await expect(chat.turn('look', { attachments })).rejects.toMatchObject({ code: 'unsupported_attachment' })
})

test('its slash commands and its plan are passed on', async () => {
  const todos = [{ content: 'Look', status: 'in_progress', priority: 'high' }]
  const cue = uses({ name: 'todowrite', args: { todos } })
  const turn = await chat.turn(`/greet ${cue}`)
  expect(lastRequest()).toContain(`Greet ${cue}`)
  expect(turn.of('plan')).toEqual([{ type: 'plan', entries: [{ text: 'Look', status: 'in_progress' }] }])
})

test("what the user's own rules or plan mode forbid is refused, not asked", async () => {
  const removal = await chat.turn(uses(bash('rm notes.txt')), { answer: 'allow_once' })
  const write = { name: 'write', args: { filePath: 'notes.txt', content: '' } }
  const planning = await chat.turn(uses(write), { mode: 'plan', answer: 'allow_once' })
  expect([...removal.asks, ...planning.asks]).toEqual([])
  expect(chat.worktree.read('notes.txt')).toBe('the first note\n')
})

test('refusing one of two requests leaves the other to the user', async () => {
  const both = gate()
  const turn = chat.start(uses(bash('touch no.txt'), bash('touch yes.txt')), {
    async ask({ command }) {
      if (turn.asks.length === 2) both.open()
      await both.opened
      if (command === 'touch no.txt') return { optionId: 'reject' }
      // Long enough for a refusal that was not held back to land first.
      await sleep(200)
      return { optionId: 'once' }
    },
  })
  expect((await turn.ended).text).toBe('Done.')
  expect(['no.txt', 'yes.txt'].map((file) => chat.worktree.read(file))).toEqual([null, ''])
})

test("a sub-agent's request reaches the user, and its words stay out of the reply", async () => {
  const prompt = model.script([{ tools: [bash('touch by-sub-agent.txt')] }, { text: 'A private word.' }])
  const task = { name: 'task', args: { description: 'Help', prompt, subagent_type: 'general' } }
  const turn = await chat.turn(uses(task), { answer: 'allow_once' })
  expect(turn).toMatchObject({ text: 'Done.', asks: [{ command: 'touch by-sub-agent.txt' }] })
  expect(chat.worktree.read('by-sub-agent.txt')).toBe('')
})

test('a question reaches the user, and the answer the model', async () => {
  const options = ['Red', 'Blue'].map((label) => ({ label, description: label }))
  const question = { name: 'question', args: { questions: [{ question: 'Which?', header: 'Colour', options }] } }
  const turn = await chat.turn(uses(question), { ask: async () => ({ optionId: 'answer', answers: [['Mauve']] }) })
  expect(turn.asks).toMatchObject([{ questions: [{ question: 'Which?', choices: options }] }])
  expect(lastRequest()).toContain('Mauve')
})

test('a stop at once, or of a model that hangs, keeps the session', async () => {
  const hanging = chat.start(model.script([{ text: 'Half ', fault: 'hang' }]))
  await hanging.said('Half')
  expect((await hanging.stop()).state).toBe('cancelled')
  const early = chat.start(model.script([{ fault: 'hang' }]))
  await new Promise(setImmediate)
  expect((await early.stop()).state).toBe('cancelled')
  expect(await chat.turn(model.says('Whole.'))).toMatchObject({ origin: 'warm', text: 'Whole.' })
})

test('a stop ends the command that is running', async () => {
  const running = chat.start(uses(bash('echo $$ > pid.txt; exec sleep 600')), { answer: 'allow_once' })
  const pid = await until('the command', () => chat.worktree.read('pid.txt')?.trim())
  await running.stop()
  const look = await chat.turn(uses(bash(`kill -0 ${pid} || echo gone`)), { answer: 'allow_once' })
  expect(look.of('tool_update').at(-1).output).toContain('gone')
})

test('a command that fails is shown as failed, with its exit code', async () => {
  const turn = await chat.turn(uses(bash('echo broken; exit 3')), { answer: 'allow_once' })
  expect(turn.of('tool_update').at(-1)).toMatchObject({ status: 'failed', output: 'broken\nExit code 3.' })
})

test('/compact has it summarise its own session', async () => {
  const own = rig.chat('opencode')
  await own.turn(model.script([{ text: 'Hello.' }, { text: 'A summary with a quokka.' }]))
  const turn = await own.turn('/compact')
  expect(turn).toMatchObject({ state: 'completed', text: '' })
  expect(turn.of('notice')).toMatchObject([{ code: 'compacted' }])
  await own.turn(model.says('Next.'))
  expect(lastRequest()).toContain('quokka')
})

test("a provider's retry and refusal show in plain words", async () => {
  const retrying = chat.start(model.script([{ status: 429, text: 'Slow down' }, { fault: 'hang' }]))
  await retrying.reached('the notice', () => retrying.events.some(({ type }) => type === 'notice'))
  const { of } = await retrying.stop()
  expect(of('notice')[0]).toMatchObject({ code: 'provider_retry', text: expect.stringContaining('Slow down') })
  await expect(chat.turn(model.script([{ status: 400, text: 'Too odd' }]))).rejects.toThrow(/answered 400: Too odd/)
  const other = rig.chat('opencode')
  const refused = other.turn(model.script([{ status: 401, text: 'Bad key' }]))
  await expect(refused).rejects.toThrow(/key was refused \(Bad key\).*opencode auth login/)
})

test('a config of its own that is broken is named, and not quoted', async () => {
  const broken = rig.chat('opencode', {}, { 'opencode.json': '{"apiKey": "hush", ' })
  broken.trust()
  const error = await broken.turn('hello').catch((thrown) => thrown)
  expect(error.message).toMatch(/opencode\.json is not valid/)
  expect(error.message).not.toContain('hush')
})

test('after a broken connection, it catches up on text and requests, with nothing twice', async () => {
  const text = Array.from({ length: 60 }, (_, index) => `w${index} `).join('')
  const cue = model.script([{ text, wordMs: 5, tools: [bash('touch caught.txt')] }, { text: 'Done.' }])
  const turn = chat.start(cue, { answer: 'allow_once' })
  await turn.said('w1 ')
  relay.set('broken')
  setTimeout(() => relay.set('open'), 600)
  expect(await turn.ended).toMatchObject({ text: `${text}\n\nDone.`, asks: [{ command: 'touch caught.txt' }] })
  expect(chat.worktree.read('caught.txt')).toBe('')
})

test('an event too large to read is told of in its own chat alone, and the turn goes on', async () => {
  const [finish, flooded] = [gate(), rig.chat('opencode')]
  const bystander = chat.start(model.script([{ text: 'Whole ', hold: finish.opened }]))
  await bystander.said('Whole')
  const turn = await flooded.turn(uses({ name: 'glob', args: { pattern: '*', padding: Array(MOST_VALUES).fill(0) } }))
  expect(turn).toMatchObject({ state: 'completed', text: 'Done.' })
  expect(turn.of('notice')).toMatchObject([{ code: 'output_cut' }])
  finish.open()
  expect((await bystander.ended).of('notice')).toEqual([])
  await rig.pool.close(flooded.id)
})

test('a request too large to read fails its turn, which would otherwise wait for an answer', () => {
  const fail = vi.fn()
  const options = { turn: { fail, progress() {} }, prompt: {}, agent: { name: 'opencode' }, folder: {}, spec: {} }
  const turn = new OpencodeTurn({ ...options, sessionID: 'ours' } as never)
  for (const sessionID of ['other', 'ours'])
    turn.onEvent({ type: 'oversized', properties: { type: 'question.asked', sessionID } })
  expect(fail.mock.calls).toMatchObject([[{ message: expect.stringContaining('request that is too large') }]])
})

test('a message is not over at an event that calls it complete ahead of its words', async () => {
  const reply = new Reply({ emit() {} } as never, { models: new Map() } as never, 'prompt')
  const info = { id: 'reply', role: 'assistant', parentID: 'prompt', time: { completed: 1 } } as never
  const tokens = { input: 1, output: 1, reasoning: 0, cache: { read: 0, write: 0 } }
  const isOver = () => Promise.race([reply.completion('reply').then(() => true), sleep(0, false)])
  reply.message(info)
  expect(await isOver()).toBe(false)
  reply.part({ id: 'end', messageID: 'reply', type: 'step-finish', tokens, cost: 0 } as never)
  reply.message(info)
  expect(await isOver()).toBe(true)
})

test("a server that ignores a stop is ended, but not before another chat's turn is over", async () => {
  const finish = gate()
  const other = rig.chat('opencode')
  const innocent = other.start(model.script([{ text: 'Whole ', hold: finish.opened }]))
  const stubborn = chat.start(model.script([{ text: 'Half ', fault: 'hang' }]))
  await Promise.all([innocent.said('Whole'), stubborn.said('Half')])
  const [before] = rig.processes()
  relay.set('deaf')
  expect((await stubborn.stop()).state).toBe('cancelled')
  relay.set('open')
  finish.open()
  expect(await innocent.ended).toMatchObject({ state: 'completed', text: 'Whole ' })
  expect(rig.processes()).not.toContain(before)
  await rig.pool.close(other.id)
})

test('a wedged server fails its turn and is restarted, and an idle chat goes on where it was', async () => {
  const usual = rig.config.pool.health_interval
  rig.config.pool.health_interval = 1000
  onTestFinished(() => void Object.assign(rig.config.pool, { health_interval: usual }))
  const [idle, busy] = [chat, rig.chat('opencode')]
  await Promise.all([idle, busy].map((each) => each.turn(model.says('Before.'))))
  const [before] = rig.processes()
  const turn = busy.start(model.script([{ text: 'Half ', fault: 'hang' }]))
  await turn.said('Half')
  relay.set('frozen')
  await expect(turn.ended).rejects.toMatchObject({ code: 'agent_crashed' })
  relay.set('open')
  expect(rig.closed.at(-1)).toEqual({ chatId: busy.id, status: 'crashed' })
  await until('the restart', () => rig.processes().some((pid) => pid !== before))
  expect(await idle.turn(model.says('Back.'))).toMatchObject({ origin: 'warm', text: 'Back.' })
  expect(lastRequest()).toContain('Before.')
})

test('a server that is killed fails its turn with the cause, and stops with its last session', async () => {
  const turn = chat.start(model.script([{ text: 'Half ', fault: 'hang' }]))
  await turn.said('Half')
  process.kill(rig.processes()[0], 'SIGKILL')
  await expect(turn.ended).rejects.toThrow(/was ended by SIGKILL/)
  await rig.pool.close(chat.id)
  expect(rig.processes()).toEqual([])
})
