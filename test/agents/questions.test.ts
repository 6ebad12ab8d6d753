import { afterAll, expect, test } from 'vitest'
import { startPuppet } from '../support/puppet.ts'
import { openRig } from './rig.ts'

const puppet = await startPuppet()
const rig = await openRig({ agents: { alpha: puppet.entry('alpha') } })
const chat = rig.chat('alpha')
afterAll(() => rig.close().then(() => puppet.close()))

const choices = (...labels: string[]) => labels.map((label) => ({ const: label, title: label }))

/** What the user is shown for a form, and what the agent gets for these answers. */
async function ask(message: string, properties: object, answers: string[][]) {
  let response: unknown
  const cue = puppet.play(async ({ process, session }) => {
    const requestedSchema = { type: 'object', properties }
    response = await process.request('elicitation/create', {
      sessionId: session.id,
      mode: 'form',
      message,
      requestedSchema,
    })
    process.send({
      method: 'session/update',
      params: {
        sessionId: session.id,
        update: { sessionUpdate: 'agent_message_chunk', content: { type: 'text', text: 'Thanks.' } },
      },
    })
  })
  const { asks } = await chat.turn(cue, { ask: async () => ({ optionId: 'answer', answers }) })
  const shown = asks.flatMap(({ questions = [] }) => questions)
  return {
    title: asks[0]?.title,
    shown: shown.map(({ question, choices }) => [question, ...choices.map(({ label }) => label)]),
    response,
  }
}

test("claude's companion fields are no questions, and take the user's own words", async () => {
  const own = { type: 'string', title: 'Other', description: 'Type your own answer.' }
  const form = {
    question_0: { type: 'string', title: 'Colour', description: 'Which colour?', oneOf: choices('red', 'blue') },
    question_0_custom: own,
    question_1: { type: 'array', description: 'Which sizes?', items: { anyOf: choices('S', 'M') } },
    question_1_custom: own,
  }
  expect(await ask('Please answer.', form, [['teal'], ['S', 'XL']])).toEqual({
    title: 'Which colour?',
    shown: [
      ['Which colour?', 'red', 'blue'],
      ['Which sizes?', 'S', 'M'],
    ],
    response: { action: 'accept', content: { question_0_custom: 'teal', question_1: ['S'], question_1_custom: 'XL' } },
  })
})

test("codex's question is its field's title, and own words go as its note", async () => {
  const oneOf = choices('red', 'None of the above')
  const form = {
    colour: {
      type: 'string',
      title: 'Which colour?',
      description: 'Colour',
      oneOf,
      _meta: { codex: { isOther: true } },
    },
    colour_note: { type: 'string', title: 'A note', _meta: { codex: { questionId: 'colour' } } },
  }
  expect(await ask('Codex needs input.', form, [['teal']])).toEqual({
    title: 'Which colour?',
    shown: [['Which colour?', 'red']],
    response: { action: 'accept', content: { colour: 'None of the above', colour_note: 'teal' } },
  })
  expect((await ask('Codex needs input.', form, [['red']])).response).toEqual({
    action: 'accept',
    content: { colour: 'red' },
  })
})

test('any other form keeps its message and its types, and one with no fields asks for a yes', async () => {
  const form = { port: { type: 'integer', title: 'Port' }, tls: { type: 'boolean', description: 'Use TLS?' } }
  expect(await ask('Set up the server.', form, [['80'], ['No']])).toEqual({
    title: 'Set up the server.',
    shown: [['Port'], ['Use TLS?', 'Yes', 'No']],
    response: { action: 'accept', content: { port: 80, tls: false } },
  })
  expect(await ask('Deploy?', {}, [['No']])).toMatchObject({
    shown: [['Deploy?', 'Yes', 'No']],
    response: { action: 'decline' },
  })
})

test("Cursor's questions and plans are put to the user", async () => {
  const questions = [{ id: 'q', prompt: 'Which?', options: [{ id: 'r', label: 'red' }] }]
  const outcomes: unknown[] = []
  const cue = puppet.play(async (turn) => {
    for (const method of ['ask_question', 'ask_question', 'create_plan'])
      outcomes.push((await turn.process.request(`cursor/${method}`, { questions, plan: 'Paint it.' })).outcome)
  })
  const replies = [
    { optionId: 'answer', answers: [['red']] },
    { optionId: 'answer', answers: [['teal']] },
    { optionId: 'accepted' },
  ]
  expect((await chat.turn(cue, { ask: async () => replies.shift() })).text).toContain('Paint it.')
  expect(outcomes).toEqual([
    { outcome: 'answered', answers: [{ questionId: 'q', selectedOptionIds: ['r'] }] },
    { outcome: 'skipped', reason: expect.stringContaining('teal') },
    { outcome: 'accepted' },
  ])
})
