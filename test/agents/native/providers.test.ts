import { once } from 'node:events'
import http from 'node:http'
import { Models } from '@tenuto/agents'
import { Config } from '@tenuto/contracts'
import { describe, expect, onTestFinished, test } from 'vitest'
import { APIS, startProvider } from './dialects.ts'
import { call, openWorkbench } from './workbench.ts'

const NOW = { 'retry-after': '0' }
const codes = (turn) => turn.of('notice').map(({ code }) => code)

describe.each(APIS)('over %s', async (api) => {
  const { chat, model, raw, refusals } = await openWorkbench({
    api,
    agents: { brief: { steps: 1 } },
    provider: { retries: 2, reasoning: 'low', prices: { m1: { input: 2, output: 10, cache_read: 1 } } },
  })

  test('429 and 5xx are tried again, after the wait that the provider asks for', async () => {
    refusals.push({ status: 429, headers: NOW }, { status: 503, headers: NOW })
    const turn = await chat().turn(model.says('At last.'))
    expect(turn.text).toBe('At last.')
    expect(turn.of('notice').map(({ text }) => text)).toEqual([
      expect.stringMatching(/429.*again in 0 s/),
      expect.stringMatching(/503.*again in 0 s/),
    ])
    refusals.push(...Array(3).fill({ status: 500, headers: NOW }))
    await expect(chat().turn(model.says('Never.'))).rejects.toMatchObject({ code: 'agent_error' })
    expect(refusals).toEqual([])
  })

  test.each(['reset', 'truncate'] as const)('after a %s, the model goes on from what was shown', async (fault) => {
    const cue = model.script([{ text: 'The first half, ', fault, wordMs: 10 }, { text: 'and the second.' }])
    const turn = await chat().turn(cue)
    expect(codes(turn)).toEqual(['provider_retry'])
    const shown = model.requests.at(-1).messages.at(-2)
    expect(shown).toMatchObject({ role: 'assistant', content: expect.stringContaining('The first') })
    expect(turn.text).toBe(`${shown.content}and the second.`)
  })

  test.each([
    [401, 'agent_auth_required', /refused the key.*api_key_env/],
    [404, 'unknown_model', /no model for local\/m1/],
  ])('a %i is explained at once', async (status, code, message) => {
    const before = raw.length
    refusals.push({ status })
    await expect(chat().turn(model.says('No.'))).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    })
    expect(raw.length).toBe(before + 1)
  })

  test('an overflow that no compaction can mend fails that turn alone', async () => {
    const talk = chat()
    refusals.push({ status: 400, error: { message: 'prompt is too long: 9 tokens > 8 maximum' } })
    const error = { code: 'context_overflow', message: expect.stringContaining('9 tokens') }
    await expect(talk.turn(model.says('No.'))).rejects.toMatchObject(error)
    expect((await talk.turn(model.says('Yes.'))).text).toBe('Yes.')
  })

  test('parallel calls are all answered, and go back with their reasoning', async () => {
    const tools = [...call('read', { path: 'a' }).tools, ...call('read', { path: 'b' }).tools]
    const cue = model.script([{ reasoning: 'Both.', tools }, { text: 'Read.' }])
    const turn = await chat({ a: 'apple', b: 'banana' }).turn(cue, { answer: 'allow_once' })
    const results = model.requests.at(-1).messages.filter(({ role }) => role === 'tool')
    expect(results.map(({ content }) => content)).toEqual(['1\tapple', '1\tbanana'])
    expect(JSON.stringify(raw.at(-1).body)).toContain(api === 'openai-chat' ? 'Both.' : 'signed-thought')
    expect(JSON.stringify(raw.at(-1).body)).toMatch(/effort":"low"/)
    expect(turn.of('usage').at(-1)).toMatchObject({
      context_size: 32_000,
      cached_tokens: api === 'openai-chat' ? 0 : 14,
    })
  })

  test('an image reaches the model, and a file that it cannot read is refused', async () => {
    const data = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex')
    await chat().turn(model.says('A dot.'), { attachments: [{ name: 'dot.png', mediaType: 'image/png', data }] })
    expect(JSON.stringify(raw.at(-1).body)).toContain(data.toString('base64'))
    const attachments = [{ name: 'a.zip', mediaType: 'application/zip', data }]
    await expect(chat().turn('See.', { attachments })).rejects.toMatchObject({ code: 'unsupported_attachment' })
  })

  test('an image that it reads is shown, and withdrawn from a model that refuses it', async () => {
    const data = Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex')
    const look = (...steps) =>
      chat({ 'dot.png': data }).turn(model.script([call('read', { path: 'dot.png' }), ...steps]), {
        answer: 'allow_once',
      })
    await look({ text: 'A dot.' })
    expect(JSON.stringify(raw.at(-1).body)).toContain(data.toString('base64'))
    expect((await look({ status: 400, text: 'Text only' }, { text: 'I cannot see.' })).text).toBe('I cannot see.')
    expect(JSON.stringify(raw.at(-1).body)).not.toContain(data.toString('base64'))
  })

  test("a turn's cost is the sum of its calls at the set prices", async () => {
    const turn = await chat().turn(model.script([call('glob', { pattern: '*' }), { text: 'None.' }]), {
      answer: 'allow_once',
    })
    const { input_tokens, cached_tokens, output_tokens, cost_usd } = turn.of('usage').at(-1)
    expect(cost_usd * 1e6).toBeCloseTo(2 * input_tokens - cached_tokens + 10 * output_tokens)
  })

  test('the call that sums up has the results, in a form that needs no tools', async () => {
    const cue = model.script([call('read', { path: 'a' }), { text: 'So far.' }])
    expect((await chat({ a: 'apple' }, 'brief').turn(cue, { answer: 'allow_once' })).text).toBe('So far.')
    expect(JSON.stringify(raw.at(-1).body)).toContain('apple')
  })

  test('a reply that meets the output limit says so', async () => {
    expect(codes(await chat().turn(model.script([{ text: 'And so', finish: 'length' }])))).toEqual(['max_tokens'])
  })

  test.runIf(api === 'anthropic')('the prefix is marked for the cache, within the four marks allowed', async () => {
    const talk = chat()
    for (let turn = 0; turn < 3; turn++) await talk.turn(model.says('Yes.'))
    const { system, messages } = raw.at(-1).body
    expect([system[0], messages.at(-1).content.at(-1)]).toMatchObject([{ cache_control: {} }, { cache_control: {} }])
    expect(JSON.stringify(raw.at(-1).body).match(/cache_control/g)).toHaveLength(4)
  })
})

describe('with no list of models', async () => {
  const provider = { models: undefined, context_window: undefined }
  const { chat, model, listing, rig } = await openWorkbench({ provider })

  test('the endpoint is asked for them, and for their windows', async () => {
    listing.data = [
      { id: 'old', created: 1 },
      { id: 'org/new', created: 2, max_model_len: 50_000 },
    ]
    const turn = await chat().turn(model.says('Hello.'))
    expect(turn.offer.models.map(({ id }) => id)).toEqual(['local/org/new', 'local/old'])
    expect([turn.model, model.requests.at(-1).model]).toEqual(['local/org/new', 'org/new'])
    expect(turn.of('usage').at(-1).context_size).toBe(50_000)
    await rig.pool.choose({ agent: 'tenuto', model: 'local/an-alias', access: 'write' })
  })

  test('only Claude is asked to cache through chat completions', async () => {
    for (const id of ['org/new', 'anthropic/claude']) await chat().turn(model.says('Hi.'), { model: `local/${id}` })
    expect(model.requests.slice(-2).map((body) => body.cache_control)).toEqual([undefined, { type: 'ephemeral' }])
  })
})

describe('the ways of some models', async () => {
  const { chat, model } = await openWorkbench({
    provider: { models: ['m1', 'Devstral-Small'] },
    agents: { brief: { steps: 1 } },
  })

  test.each([
    ['m1', 'system user assistant tool user'],
    ['Devstral-Small', 'system user assistant tool assistant user'],
  ])('after a result, %s is sent: %s', async (id, roles) => {
    const cue = model.script([call('glob', { pattern: '*' }), { text: 'So far.' }])
    await chat({}, 'brief').turn(cue, { answer: 'allow_once', model: `local/${id}` })
    expect(model.requests.at(-1).messages.map(({ role }) => role)).toEqual(roles.split(' '))
  })

  test('a call that the output limit cuts off is answered with that', async () => {
    await chat().turn(model.script([{ ...call('write', '{"content": "And so'), finish: 'length' }, { text: 'Ok.' }]))
    expect(model.requests.at(-1).messages.at(-1).content).toMatch(/output limit.*smaller calls/)
  })
})

describe('plain calls', () => {
  const request = { system: 'Be brief.', signal: new AbortController().signal }

  test('a usual key brings in its provider, and is sent to no other', async () => {
    const { entry, model, raw, close } = await startProvider('anthropic')
    onTestFinished(close)
    const env = { ANTHROPIC_API_KEY: 'the-key\n', ANTHROPIC_BASE_URL: entry.base_url.replace('/v1', '') }
    const models = new Models(Config.parse({ providers: { local: entry } }), env)
    await models.text({ ...request, model: 'anthropic/any', prompt: model.says('Hi.') })
    await models.text({ ...request, model: 'local/m1', prompt: model.says('Hi.') })
    expect(raw.map(({ headers }) => headers['x-api-key'])).toEqual(['the-key', 'none'])
    expect(new Models(Config.parse({}), {}).providers.size).toBe(0)
  })

  test.each([
    'The input token count (9) exceeds the maximum number of tokens allowed (8).',
    "This model's maximum prompt length is 8 but the request contains 9 tokens.",
    'Please reduce the length of the messages or completion.',
    'Range of input length should be [1, 8]',
  ])('%j is an overflow, but not from a rate limit', async (message) => {
    const { entry, refusals, close } = await startProvider('openai-chat')
    onTestFinished(close)
    const models = new Models(Config.parse({ providers: { local: entry } }), {})
    const ask = () => models.text({ ...request, model: 'local/m1', prompt: 'Hi.', retries: 0 })
    refusals.push({ status: 400, error: { message } }, { status: 429, error: { message } })
    await expect(ask()).rejects.toMatchObject({ code: 'context_overflow' })
    await expect(ask()).rejects.toMatchObject({ code: 'agent_error' })
  })

  test('a cost that the provider reports is taken', async () => {
    const chunk = {
      choices: [{ delta: { content: 'Hi.' }, finish_reason: 'stop' }],
      usage: { prompt_tokens: 3, cost: 0.25 },
    }
    const server = http.createServer((_, response) => response.end(`data: ${JSON.stringify(chunk)}\n\n`))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close().closeAllConnections())
    const local = { api: 'openai-chat', base_url: `http://127.0.0.1:${server.address().port}` }
    const models = new Models(Config.parse({ providers: { local } }), {})
    expect((await models.text({ ...request, model: 'local/m1', prompt: 'Hi.' })).usage.cost_usd).toBe(0.25)
  })
})
