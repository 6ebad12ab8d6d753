import fc from 'fast-check'
import { expect, test } from 'vitest'
import { joinChunks } from '../src/acp/join-chunks.ts'

const chunk = (text, { sessionId = 'one', ...more } = {}) => ({
  jsonrpc: '2.0',
  method: 'session/update',
  params: { sessionId, update: { sessionUpdate: 'agent_message_chunk', content: { type: 'text', text }, ...more } },
})

test('a run of chunks becomes one, but for its last', () => {
  expect(joinChunks([...'abcd'].map((text) => chunk(text)))).toEqual([chunk('abc'), chunk('d')])
})

test('every character keeps its place, its session, its kind and whatever came with it', () => {
  const extras = [{}, { sessionId: 'two' }, { sessionUpdate: 'agent_thought_chunk' }, { messageId: 'm' }, { _meta: {} }]
  const message = fc.oneof(
    { weight: 9, arbitrary: fc.tuple(fc.string({ minLength: 1 }), fc.constantFrom({}, {}, ...extras)) },
    { weight: 1, arbitrary: fc.constant(null) },
  )
  const spelledOut = (messages) =>
    messages.flatMap((each) => {
      if (!each.params) return [each]
      const { content, ...rest } = each.params.update
      const { sessionId } = each.params
      return rest._meta ? [each] : [...content.text].map((letter) => ({ letter, sessionId, ...rest }))
    })
  const keepsAll = fc.property(fc.array(message, { minLength: 3, maxLength: 40, size: 'max' }), (given) => {
    const messages = given.map((each) => (each ? chunk(...each) : { jsonrpc: '2.0', id: 1, result: {} }))
    expect(spelledOut(joinChunks(messages))).toEqual(spelledOut(messages))
  })
  fc.assert(keepsAll, { seed: 7 })
})
