import { afterAll, describe, expect, test } from 'vitest'
import { openRig } from '../rig.ts'
import { chatCall, claude, completion, refuse, startStrictProvider } from './strict-provider.ts'

const provider = await startStrictProvider()
const entry = (api: string, more = {}) => ({
  api,
  base_url: provider.base_url,
  context_window: 32_000,
  retries: 0,
  ...more,
})
const rig = await openRig({
  providers: {
    anthropic: entry('anthropic'),
    thinking: entry('anthropic', { reasoning: 'high' }),
    chat: entry('openai-chat'),
    tuned: entry('openai-chat', { reasoning: 'low', max_output_tokens: 900 }),
    openrouter: entry('openai-chat', { reasoning: 'low' }),
    responses: entry('openai-responses', { reasoning: 'low' }),
  },
})
afterAll(() => rig.close())

const READ = chatCall('read', { path: 'notes.txt' })
const on = (model: string) => ({ model, answer: 'allow_once' as const })
const hasResult = ({ messages }) => messages.at(-1).role === 'tool'
const steps = () => provider.requests.at(-1).messages.filter(({ role }) => role === 'assistant')
/** Reads a file with the first deltas, and answers with the second. */
const readsThen =
  (first: object[], last: object[] = [{ content: 'Done.' }]) =>
  (body) =>
    completion(...(hasResult(body) ? last : first))

describe('Claude', () => {
  const files = Object.fromEntries(
    Array.from({ length: 10 }, (_, at) => [`f${at}`, `line of file ${at}\n`.repeat(900)]),
  )
  async function readAll(model: string) {
    const paths = Object.keys(files)
    provider.play(claude(() => paths[0] && { path: paths.shift() }))
    const turn = await rig.chat('tenuto', {}, files).turn('Read them', on(model))
    expect([turn.text, turn.of('notice')[0].code]).toEqual(['Done.', 'compacted'])
    return turn
  }

  test.each(['anthropic/claude-sonnet-5-5', 'thinking/claude-haiku-4-5-20251001'])(
    '%s shows its reasoning, and no request of a turn that is compacted is refused',
    async (model) => {
      expect((await readAll(model)).reasoning).toContain('Let me see.')
      expect(provider.refused).toEqual([])
      expect(JSON.stringify(provider.requests[1].messages)).toContain('"signature"')
    },
  )

  test('under a name that tells nothing, blocks that it refuses are dropped', async () => {
    await readAll('anthropic/our-alias')
    expect(provider.refused).not.toEqual([])
  })

  test("one model is not sent another's blocks, and cached input counts as input", async () => {
    provider.play(claude(() => undefined))
    const chat = rig.chat('tenuto')
    await chat.turn('One', on('thinking/claude-haiku-4-5'))
    const turn = await chat.turn('Two', on('anthropic/claude-opus-5-5'))
    expect(steps()[0].content.map(({ type }) => type)).toEqual(['text'])
    expect(turn.of('usage').at(-1)).toMatchObject({ input_tokens: 543, cached_tokens: 40 })
  })

  test.each([
    ['claude-3-5-haiku-latest', undefined],
    ['claude-sonnet-4-20250514', { type: 'enabled', budget_tokens: 2000 }],
    ['claude-opus-4-6', { type: 'adaptive' }],
    ['claude-opus-4-7', { type: 'adaptive', display: 'summarized' }],
  ])('%s is asked for %j', async (id, thinking) => {
    provider.play(() => refuse('Enough'))
    await expect(rig.chat('tenuto').turn('Hi', on(`thinking/${id}`))).rejects.toThrow('Enough')
    expect(provider.requests.map((body) => [body.thinking, body.max_tokens])).toEqual([[thinking, 4000]])
  })
})

describe('over chat completions', () => {
  const signature = { extra_content: { google: { thought_signature: 'signed' } } }

  test("Gemini gets its signatures back in later turns, and a stand-in for another model's calls", async () => {
    const chat = rig.chat('tenuto')
    provider.play(readsThen([{ reasoning_content: 'Hm.' }, READ]))
    await chat.turn('One', on('chat/other'))
    provider.play(readsThen([chatCall('read', { path: 'notes.txt' }, signature)]))
    for (const text of ['Two', 'Three']) await chat.turn(text, on('chat/gemini-3-pro'))
    const calls = steps().flatMap(({ tool_calls = [] }) => tool_calls)
    expect(calls.map((call) => call.extra_content.google.thought_signature)).toEqual([
      'skip_thought_signature_validator',
      'signed',
      'signed',
    ])
    expect(new Set(calls.map(({ id }) => id)).size).toBe(3)
    expect(JSON.stringify(steps())).not.toContain('Hm.')
  })

  test.each([
    ['deepseek-v4-pro', 0],
    ['our-alias', 1],
  ])('%s gets reasoning with every step, whoever made it', async (id, refusals) => {
    const chat = rig.chat('tenuto')
    provider.play(readsThen([READ]))
    await chat.turn('One', on('chat/other'))
    const usual = readsThen(
      [{ reasoning_content: 'I will ' }, { reasoning_content: 'look.' }, READ],
      [{ reasoning_content: 'Seen.' }, { content: 'Done.' }],
    )
    provider.play((body) =>
      steps().every((step) => 'reasoning_content' in step)
        ? usual(body)
        : refuse('The `reasoning_content` in the thinking mode must be passed back to the API.'),
    )
    for (const text of ['Two', 'Three']) await chat.turn(text, on(`chat/${id}`))
    expect(steps().map((step) => step.reasoning_content)).toEqual([
      '(not recorded)',
      '',
      'I will look.',
      'Seen.',
      'I will look.',
    ])
    expect(provider.refused).toHaveLength(refusals)
  })

  test.each(['chat', 'openrouter'])(
    "a router's own fields go back whole, with the call's id, through %s",
    async (name) => {
      const text = { type: 'reasoning.text', format: 'anthropic-claude-v1', index: 0 }
      const sealed = { type: 'reasoning.encrypted', id: 'call_0', data: 'sealed', index: 1 }
      const pieces = [{ ...text, text: 'Let me ' }, { ...text, text: 'see.' }, { ...text, signature: 'signed' }, sealed]
      provider.play(
        readsThen([...pieces.map((piece) => ({ reasoning: piece.text, reasoning_details: [piece] })), READ]),
      )
      const chat = rig.chat('tenuto')
      expect((await chat.turn('One', on(`${name}/vendor/model`))).reasoning).toBe('Let me see.')
      await chat.turn('Two', on(`${name}/vendor/model`))
      expect(steps()[0]).toMatchObject({
        reasoning_details: [{ ...text, text: 'Let me see.', signature: 'signed' }, sealed],
        tool_calls: [{ id: 'call_0' }],
      })
      expect(steps()[0]).not.toHaveProperty('reasoning_content')
      expect(provider.requests[0].reasoning).toEqual(name === 'chat' ? undefined : { effort: 'low' })
    },
  )

  test('what a server refuses is asked for only once', async () => {
    const usual = readsThen([{ reasoning_content: 'Hm.' }, READ])
    provider.play((body) => {
      if (body.reasoning_effort) return refuse('Unrecognized request argument supplied: reasoning_effort')
      if (body.max_tokens)
        return refuse("'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.")
      if (body.stream_options) return refuse('stream_options: Extra inputs are not permitted', 422)
      return steps()[0]?.reasoning_content
        ? refuse("'messages.2': property 'reasoning_content' is unsupported")
        : usual(body)
    })
    const chat = rig.chat('tenuto')
    for (const text of ['One', 'Two']) expect((await chat.turn(text, on('tuned/m1'))).text).toBe('Done.')
    expect([provider.refused.length, provider.requests.at(-1).max_completion_tokens]).toEqual([4, 900])
  })

  test('reasoning in tags is shown as reasoning and goes back in them, and later tags are text', async () => {
    const pieces = ['\n<th', 'ink>Let me', ' see.</thi', 'nk>\n', '\nUse <think>x</think>.']
    provider.play(() => completion(...pieces.map((content) => ({ content }))))
    const chat = rig.chat('tenuto')
    expect(await chat.turn('One', on('chat/m1'))).toMatchObject({
      reasoning: 'Let me see.',
      text: 'Use <think>x</think>.',
    })
    await chat.turn('Two', on('chat/m1'))
    expect(steps()[0].content).toBe('<think>Let me see.</think>\n\nUse <think>x</think>.')
  })

  test("DeepSeek's count of cached tokens is taken", async () => {
    provider.play(() => [
      ...completion({ content: 'Hi.' }),
      { choices: [], usage: { prompt_tokens: 90, prompt_cache_hit_tokens: 64 } },
    ])
    const turn = await rig.chat('tenuto').turn('Hi', on('chat/deepseek-flash'))
    expect(turn.of('usage').at(-1)).toMatchObject({ input_tokens: 90, cached_tokens: 64 })
  })
})

test('OpenAI is asked for reasoning only by a model that has it, and for a summary only while that is allowed', async () => {
  const items = [
    { type: 'reasoning', id: 'rs_1', encrypted_content: 'sealed' },
    { type: 'message', id: 'msg_1', phase: 'final_answer' },
  ]
  provider.play(({ reasoning }) => {
    if (reasoning?.summary) return refuse('Your organization must be verified to generate reasoning summaries.')
    return [
      ...items.flatMap((item, output_index) => [
        { type: 'response.output_item.added', output_index, item },
        ...(item.phase ? [{ type: 'response.output_text.delta', item_id: item.id, output_index, delta: 'Hi.' }] : []),
        { type: 'response.output_item.done', output_index, item },
      ]),
      { type: 'response.completed', response: { usage: { input_tokens: 1, output_tokens: 1 } } },
    ]
  })
  const chat = rig.chat('tenuto')
  for (const id of ['gpt-5.4', 'gpt-5.4', 'gpt-4.1']) await chat.turn('Hi', on(`responses/${id}`))
  expect(provider.requests.map(({ reasoning }) => reasoning)).toEqual([
    { effort: 'low', summary: 'auto' },
    { effort: 'low' },
    { effort: 'low' },
    undefined,
  ])
  expect(provider.requests[2].input.slice(2, 4)).toMatchObject([
    { encrypted_content: 'sealed' },
    { phase: 'final_answer' },
  ])
  expect(JSON.stringify(provider.requests[3])).not.toContain('sealed')
})

test("Google's own API lists its models, shows thoughts, and gets signatures back", async () => {
  const listed = (name: string, method: string) => ({
    name,
    inputTokenLimit: 900_000,
    supportedGenerationMethods: [method],
  })
  provider.listing = {
    models: [listed('models/gemini-3-pro', 'generateContent'), listed('models/embed', 'embedContent')],
  }
  const call = { functionCall: { name: 'read', args: { path: 'notes.txt' } }, thoughtSignature: 'signed' }
  provider.play(({ contents }) => {
    const parts = contents.at(-1).parts[0].functionResponse
      ? [{ text: 'Done.' }]
      : [{ text: 'Hm.', thought: true }, call]
    return [{ candidates: [{ content: { role: 'model', parts }, finishReason: 'STOP' }] }]
  })
  const fresh = await openRig({
    providers: { google: entry('google', { reasoning: 'low', context_window: undefined }) },
  })
  const chat = fresh.chat('tenuto')
  const turn = await chat.turn('One', { answer: 'allow_once' })
  await chat.turn('Two', { answer: 'allow_once' }).finally(fresh.close)
  expect(turn).toMatchObject({ model: 'google/gemini-3-pro', reasoning: 'Hm.', text: 'Done.' })
  expect([turn.offer.models.length, turn.of('usage').at(-1).context_size]).toEqual([1, 900_000])
  const { contents, generationConfig } = provider.requests.at(-1)
  expect(contents[1].parts.at(-1)).toMatchObject(call)
  expect(generationConfig.thinkingConfig).toEqual({ includeThoughts: true, thinkingLevel: 'low' })
})
