import { tokensOf, tokensOfMessages } from '@tenuto/agents'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fuzzing } from '../../../test/support/fuzzing.ts'
import { ChatContext } from '../src/engine/context/chat-context.ts'
import { entriesOf } from '../src/engine/context/entries.ts'
import { SummaryWriter } from '../src/engine/context/summaries.ts'

const keyOf = ({ messageId, step }) => `${messageId} ${step}`
const signal = new AbortController().signal

/** A chat in memory, which gives each turn what the database would. */
class Chat {
  messages = []
  made = new Map()
  top = []
  calls = 0

  expand = (summary) => {
    const { entries, children } = this.made.get(summary.id)
    return [...entries.map(keyOf), ...children.flatMap(this.expand)]
  }

  unsummarised() {
    const covered = new Set(this.top.flatMap(this.expand))
    return this.messages.flatMap(entriesOf).filter((entry) => !covered.has(keyOf(entry)))
  }

  add(role, agent, text, state = 'completed') {
    const parts = text ? [{ type: 'text', text }] : []
    const message = { id: `m${this.messages.length}`, role, agent, parts, state, kind: 'turn', created_at: new Date(0) }
    this.messages.push(message)
    return message
  }

  begin(text, settings?) {
    const earlier = this.unsummarised()
    const [request] = entriesOf(this.add('user', 'me', text))
    const reply = this.add('assistant', 'me', '', 'running')
    const state = { reader: 'me', summaries: this.top, preambles: [], earlier, request, reply }
    const save = async (made) => void this.made.set(made.summary.id, made)
    return { context: new ChatContext(state, { emit() {}, save }, settings), reply }
  }

  /** A call with no output is one that a crash cut off. */
  step(context, step, { said, outputs }) {
    if (said) context.emit({ type: 'delta', text: said })
    for (const output of outputs) {
      const call = {
        tool_call_id: `c${this.calls++}`,
        kind: 'read',
        title: 'Read',
        name: 'read',
        input: { said },
        step,
      }
      context.emit({
        type: 'tool_call',
        ...call,
        ...(output ? { status: 'completed', output } : { status: 'running' }),
      })
    }
  }
}

const SUMMARISERS = {
  obedient: async ({ tokens }) => 'sum '.repeat(tokens - 1),
  wordy: async ({ source }) => source.repeat(2),
  silent: async () => '',
  failing: () => Promise.reject(new Error('down')),
}
const roomOf = (window, summarise) => ({
  comfortable: window * 0.75,
  most: window * 0.875,
  longestSource: Math.floor(window * 0.55),
  summarise,
  signal,
})

const length = fc.oneof({ weight: 12, arbitrary: fc.nat(150) }, { weight: 1, arbitrary: fc.nat(9000) })
const text = fc
  .tuple(fc.constantFrom('word ', '🐜', '語"\n', '</record>'), length)
  .map(([word, n]) => word.repeat(n + 1))
const step = fc.record({ said: fc.option(text), outputs: fc.array(fc.option(text), { minLength: 1, maxLength: 3 }) })
const turn = fc.record({
  text,
  answer: text,
  steps: fc.array(step, { maxLength: 5 }),
  by: fc.constantFrom('me', 'me', 'other'),
  state: fc.constantFrom('completed', 'completed', 'interrupted'),
  window: fc.constantFrom(600, 4000, 4000, 30_000),
  summariser: fc.constantFrom(...Object.keys(SUMMARISERS)),
  compact: fc.nat(9).map((n) => n === 0),
})

test('for any history, a request fits and is well formed, and the summaries expand to every message once', async () => {
  let deepest = 0
  const holds = async (turns) => {
    const chat = new Chat()
    for (const { text, answer, steps, by, state, window, summariser, compact } of turns) {
      if (by === 'other') {
        chat.add('user', by, text)
        chat.add('assistant', by, answer, state)
        continue
      }
      const room = roomOf(window, (request) => {
        expect(tokensOf(request.source)).toBeLessThanOrEqual(room.longestSource)
        return SUMMARISERS[summariser](request)
      })
      const { context, reply } = chat.begin(text)
      if (compact) await context.compact(room)
      for (const [index, next] of [...steps, { said: answer, outputs: [] }].entries()) {
        const messages = await context.assemble(room)
        expect(tokensOfMessages(messages)).toBeLessThanOrEqual(room.most)
        expect(messages[0].role).toBe('user')
        const calls = messages.flatMap((message) => message.calls ?? [])
        expect(new Set(calls.map(({ id }) => id)).size).toBe(calls.length)
        const texts = [...messages.map((each) => each.text || each.calls[0].id), ...calls.map(({ output }) => output)]
        expect(texts.every((each) => each !== '' && each.isWellFormed())).toBe(true)
        expect(messages.some((each) => each.role === 'user' && each.text.includes(text.slice(0, 2)))).toBe(true)
        chat.step(context, index + 1, next)
      }
      reply.state = state
    }
    const given = [...chat.top.flatMap(chat.expand), ...chat.unsummarised().map(keyOf)]
    expect(given).toEqual(chat.messages.flatMap(entriesOf).map(keyOf))
    for (const summary of chat.top) expect(summary.message_count).toBe(chat.expand(summary).length)
    deepest = Math.max(deepest, ...chat.top.map(({ depth }) => depth))
  }
  const runs = fuzzing(40)
  await fc.assert(fc.asyncProperty(fc.array(turn, { minLength: 1, maxLength: 30, size: 'max' }), holds), runs)
  expect(deepest).toBeGreaterThan(1)
})

test('compaction begins at three quarters, keeps the newest 20, and makes a leaf of a third', async () => {
  const chat = new Chat()
  const room = roomOf(8000, SUMMARISERS.obedient)
  let largest = 0
  let messages = []
  while (chat.top.length === 0) {
    largest = tokensOfMessages(messages)
    const { context, reply } = chat.begin('ask '.repeat(150))
    messages = await context.assemble(room)
    chat.step(context, 1, { said: 'say '.repeat(150), outputs: [] })
    reply.state = 'completed'
  }
  expect(largest).toBeGreaterThan(5600)
  expect(largest).toBeLessThanOrEqual(6000)
  expect(messages).toHaveLength(1 + 20)
  expect(chat.top[0].message_count).toBeGreaterThanOrEqual(10)
  expect(tokensOf(chat.top[0].text) / (chat.top[0].message_count * 160)).toBeCloseTo(1 / 3, 1)
})

test.each([
  ['normal', async () => 'Short.'],
  ['aggressive', async ({ aggressive }) => (aggressive ? 'Short.' : 'long '.repeat(500))],
  ['cut', SUMMARISERS.failing],
])('summarising escalates as far as %s', async (method, summarise) => {
  const written = await new SummaryWriter(roomOf(8000, summarise)).write(['first '.repeat(900), 'second'], 100)
  expect(written).toEqual({ method, text: expect.stringMatching(method === 'cut' ? /^first.*second$/s : /^Short/) })
})

test('the tail that is kept is a setting', async () => {
  const chat = new Chat()
  for (let count = 0; count < 40; count++) chat.add('user', 'me', 'ask '.repeat(150))
  const { context } = chat.begin('go on', { threshold: 0.75, keep_messages: 4 })
  await context.assemble(roomOf(8000, SUMMARISERS.obedient))
  expect(chat.unsummarised().filter(({ role }) => role === 'user')).toHaveLength(4)
})
