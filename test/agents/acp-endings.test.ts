import { afterAll, expect, test, vi } from 'vitest'
import { superviseTurn } from '../../packages/agents/src/pool/supervise-turn.ts'
import { type Play, startPuppet } from '../support/puppet.ts'
import { openRig } from './rig.ts'

const puppet = await startPuppet()
const rig = await openRig({ agents: { alpha: puppet.entry('alpha') } })
const chat = rig.chat('alpha')
const ends = (response: object, play: Play = () => {}) =>
  chat.turn(puppet.play((turn) => play(Object.assign(turn, { response: { stopReason: 'end_turn', ...response } }))))
afterAll(async () => {
  await rig.close()
  await puppet.close()
})

test('an error with no answer fails the turn, wherever the agent puts it', async () => {
  for (const _meta of [{ 'acme/errorMessage': 'No credit' }, { acme: { error: { message: 'No credit' } } }]) {
    await expect(ends({ _meta })).rejects.toThrow('No credit')
    await expect(ends({}, (turn) => turn.update({ sessionUpdate: 'session_info_update', _meta }))).rejects.toThrow(
      'No credit',
    )
    const answered = await ends({ _meta }, (turn) => turn.say('Half'))
    expect(answered.of('notice')[0].text).toContain('No credit')
  }
  const notice = { sessionUpdate: 'notice', severity: 'error', title: 'No credit' }
  await expect(ends({}, (turn) => turn.update(notice))).rejects.toThrow('No credit')
  expect((await ends({ _meta: { error: null, errorCount: 0 } })).state).toBe('completed')
})

test('a full context is told from a long reply', async () => {
  const full = await ends({ stopReason: 'max_tokens' })
  expect(full.of('notice')).toMatchObject([{ code: 'context_full', text: expect.stringContaining('/compact') }])
  const long = await ends({ stopReason: 'max_tokens' }, (turn) => turn.say('And so'))
  expect(long.of('notice')).toMatchObject([{ code: 'max_tokens' }])
})

test.each([
  ['claude', { inputTokens: 10, cachedReadTokens: 800, cachedWriteTokens: 190, outputTokens: 20, totalTokens: 1020 }],
  ['codex', { inputTokens: 200, cachedReadTokens: 800, outputTokens: 20, thoughtTokens: 5, totalTokens: 1020 }],
  ['gemini', { inputTokens: 1000, cachedReadTokens: 800, outputTokens: 20, totalTokens: 1020 }],
  ['qwen', { inputTokens: 1000, cachedReadTokens: 800, outputTokens: 15, thoughtTokens: 5, totalTokens: 1020 }],
])('cached input counts once, as %s reports it', async (_, usage) => {
  const counted = (await ends({ usage })).of('usage').at(-1)
  expect(counted).toMatchObject({ input_tokens: 1000, cached_tokens: 800, output_tokens: 20 })
})

test('a pause that is announced is not silence, and silence after it is', async () => {
  vi.useFakeTimers()
  const { signal } = new AbortController()
  const end = vi.fn(async () => {})
  const session = { prompt: (turn) => new Promise(() => turn.expectPause(10_000)) }
  const rules = { agent: 'alpha', access: 'write', silenceMs: 1000, gone: signal, end }
  const failed = superviseTurn(session, { signal }, rules).catch((error) => error.code)
  await vi.advanceTimersByTimeAsync(10_500)
  const endsInPause = end.mock.calls.length
  await vi.advanceTimersByTimeAsync(2000)
  vi.useRealTimers()
  expect([endsInPause, await failed]).toEqual([0, 'agent_timeout'])
})

test("a proxy is not used for Tenuto's tools, and the user's exemptions stay", async () => {
  const env = { HTTPS_PROXY: 'http://proxy.invalid', NO_PROXY: '.corp', no_proxy: '' }
  const mcpServers = { tenuto: { url: 'http://127.0.0.1:4747/mcp', headers: {} } }
  await rig.chat('alpha', { env, mcpServers }).turn('hello')
  expect(puppet.turns.at(-1).process.env).toMatchObject({ NO_PROXY: '.corp,127.0.0.1', no_proxy: '.corp,127.0.0.1' })
})
