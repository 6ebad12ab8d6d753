import { createRequire } from 'node:module'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import { startToolServer } from '../mcp-server.ts'
import { openRig } from '../rig.ts'
import { chatCall, completion, refuse, startStrictProvider } from './strict-provider.ts'

const provider = await startStrictProvider()
const local = {
  api: 'openai-chat',
  base_url: provider.base_url,
  models: ['m1', 'gemini-3-pro'],
  context_window: 128_000,
  retries: 1,
}
const rig = await openRig({
  providers: { local, wordy: { ...local, max_output_tokens: 32_000 }, small: { ...local, context_window: 8000 } },
})
afterAll(() => rig.close())

const ALLOW = { answer: 'allow_once' as const }
const DONE = completion({ content: 'Done.' })
const namesOf = ({ tools = [] }) => tools.map((tool) => tool.function.name)
const codes = (turn) => turn.of('notice').map(({ code }) => code)

describe('a limit of tokens a minute', () => {
  const files = Object.fromEntries(
    Array.from({ length: 6 }, (_, at) => [`f${at}`, `a line of file ${at}\n`.repeat(900)]),
  )
  const openai = (size) => `Request too large for m1 on tokens per min (TPM): Limit 20000, Requested ${size}.`

  test.each([
    ['local', 429, openai],
    ['wordy', 429, openai],
    ['local', 413, (size) => `Request too large for model on tokens per minute (TPM): Limit 20000, Requested ${size}`],
    [
      'local',
      429,
      () => 'This request would exceed the rate limit for your organization of 20,000 input tokens per minute.',
    ],
    ['local', 429, () => 'Quota exceeded for metric: generate_content_free_tier_input_token_count, limit: 20000'],
  ])('is met once, and then kept to (%#)', async (name, status, wording) => {
    const paths = Object.keys(files)
    provider.play((body) => {
      const size = Math.ceil(JSON.stringify(body).length / 4) + (body.max_tokens ?? 0)
      if (size > 20_000) return refuse(wording(size), status)
      return body.tools && paths[0] ? completion(chatCall('read', { path: paths.shift() })) : DONE
    })
    const chat = rig.chat('tenuto', {}, files)
    for (const text of ['Read them', 'Thanks']) await chat.turn(text, { ...ALLOW, model: `${name}/m1` })
    expect([paths.length, provider.refused.length]).toEqual([0, 1])
  })

  test('that other requests have used up is waited for', async () => {
    const spent = refuse('Rate limit reached on tokens per min (TPM): Limit 20000, Used 19000, Requested 3000.', 429)
    provider.play(() => (provider.refused.length === 0 ? spent : DONE))
    await rig.chat('tenuto').turn('Hi')
    expect(provider.requests[1]).toEqual(provider.requests[0])
  })

  test('that nothing fits under is named', async () => {
    provider.play(() => refuse('Request too large on tokens per min (TPM): Limit 500, Requested 3000.', 429))
    await expect(rig.chat('tenuto').turn('Hi')).rejects.toThrow(/takes in a minute.*Raise that limit/)
    expect(provider.requests).toHaveLength(1)
  })
})

test("a model may take longer over its prompt than Node's fetch waits", async () => {
  const undici = createRequire(new URL('../../../packages/agents/package.json', import.meta.url))('undici')
  const usual = undici.getGlobalDispatcher()
  undici.setGlobalDispatcher(new undici.Agent({ headersTimeout: 1 }))
  onTestFinished(() => undici.setGlobalDispatcher(usual))
  provider.play(() => sleep(2000, DONE))
  expect(codes(await rig.chat('tenuto').turn('Hi'))).toEqual([])
})

test('llama.cpp, whose template has no place for tools, is sent none, and its refusal of an image is final', async () => {
  const data = [{ id: 'smol.gguf', owned_by: 'llamacpp', meta: { n_ctx: 8192 } }]
  provider.listing = { data, chat_template_caps: { supports_tools: false, supports_tool_calls: false } }
  const llama = await openRig({ providers: { llama: { api: 'openai-chat', base_url: provider.base_url } } })
  onTestFinished(llama.close)
  provider.play((body) =>
    JSON.stringify(body).includes('image_url') ? refuse('image input is not supported', 500) : DONE,
  )
  const turn = await llama.chat('tenuto').turn('Hi', { model: 'llama/any-name' })
  expect([codes(turn), namesOf(provider.requests[0]), turn.of('usage')[0].context_size]).toEqual([
    ['no_tools'],
    [],
    8192,
  ])
  expect(provider.requests[0].messages[0].content).toContain('no tools')
  const attachments = [{ name: 'dot.png', mediaType: 'image/png', data: Buffer.from('89504e470d0a1a0a', 'hex') }]
  await expect(llama.chat('tenuto').turn('See', { attachments })).rejects.toThrow('image input')
  expect(provider.refused).toHaveLength(1)
})

test("a gateway's page of trouble is waited out, whatever words it holds", async () => {
  const page = refuse('<html itemtype="https://schema.org/WebPage">Bad gateway</html>', 502)
  provider.play(() => (provider.refused.length === 0 ? page : DONE))
  expect(codes(await rig.chat('tenuto').turn('Hi'))).toEqual(['provider_retry'])
})

test('an MCP server that cannot be reached is named without its secrets', async () => {
  provider.play(() => DONE)
  const url = provider.base_url.replace('//', '//me:open-sesame@')
  const turn = await rig.chat('tenuto', { mcpServers: { vault: { url, headers: {} } } }).turn('Hi')
  const [{ text }] = turn.of('notice')
  expect([text.includes('vault'), text.includes('open-sesame')]).toEqual([true, false])
})

test('a server that only half speaks its API is not asked again', async () => {
  const half = await openRig({ providers: { half: { ...local, api: 'openai-responses' } } })
  onTestFinished(half.close)
  provider.play(() => [{ type: 'response.created', response: { id: 'resp', status: 'in_progress' } }])
  await expect(half.chat('tenuto').turn('Hi')).rejects.toThrow(/providers\.half\.api.*"openai-chat"/)
  expect(provider.requests).toHaveLength(1)
})

describe('the tools of MCP servers', () => {
  const plain = (name: string, description = '') => ({ name, description, inputSchema: { type: 'object' } })
  async function chatWith(tools: object[], kind?: 'sse') {
    const server = await startToolServer(tools, kind)
    onTestFinished(server.close)
    return { server, chat: rig.chat('tenuto', { mcpServers: { work: server.entry } }) }
  }
  const calling =
    (name: string, args = {}) =>
    (body) =>
      body.messages.at(-1).role === 'tool' ? DONE : completion(chatCall(name, args))

  test.each([
    ['too many for the provider', 'local/m1', 300, ''],
    ['too long for the window', 'small/m1', 40, 'Does a thing. '.repeat(60)],
  ])('that are %s are found by a search, and stay', async (_, model, count, description) => {
    const others = Array.from({ length: count }, (_, at) => plain(`tool${at}`, description))
    const { server, chat } = await chatWith([...others, plain('openTicket', 'Files a bug')])
    const script = [chatCall('tool_search', { query: 'tickets' }), chatCall('work_openTicket', {})]
    provider.play(() => (script[0] ? completion(script.shift()) : DONE))
    for (const text of ['File it', 'Thanks']) await chat.turn(text, { ...ALLOW, model })
    expect(provider.requests.map((body) => namesOf(body).includes('work_openTicket'))).toEqual([
      false,
      true,
      true,
      true,
    ])
    expect(server.calls).toEqual([{ name: 'openTicket', arguments: {} }])
  })

  test('a lower limit than is known is learned', async () => {
    const { chat } = await chatWith(Array.from({ length: 70 }, (_, at) => plain(`tool${at}`)))
    provider.play(({ tools }) => (tools.length > 64 ? refuse("Invalid 'tools': array too long.") : DONE))
    await chat.turn('Hi')
    expect(namesOf(provider.requests[1])).toContain('tool_search')
  })

  test('one that is refused is made plain, then left out, and the others stay', async () => {
    const odd = { name: 'odd', inputSchema: { type: 'object', properties: { id: { type: 'string', format: 'odd' } } } }
    const { chat } = await chatWith([plain('fine'), odd, plain('cursed')])
    provider.play((body) => {
      const at = body.tools.findIndex((tool) => tool.function.parameters.properties.id?.format)
      if (at >= 0) return refuse(`tools.${at}.custom.input_schema: JSON schema is invalid`)
      return namesOf(body).includes('work_cursed') ? refuse("Invalid schema for function 'work_cursed'") : DONE
    })
    expect((await chat.turn('Hi')).of('notice')).toMatchObject([
      { code: 'mcp_failed', text: expect.stringMatching(/: work_cursed\.$/) },
    ])
    await chat.turn('Again')
    expect(provider.refused).toHaveLength(3)
    expect(namesOf(provider.requests.at(-1)).slice(-2)).toEqual(['work_fine', 'work_odd'])
  })

  test('a refusal that leaving tools out did not mend costs the next turn none of them', async () => {
    const { chat } = await chatWith([plain('fine')])
    provider.play(() => refuse('The request does not match the schema'))
    await expect(chat.turn('Hi')).rejects.toThrow('does not match')
    provider.play(() => DONE)
    await chat.turn('Again')
    expect(namesOf(provider.requests[0])).toContain('work_fine')
  })

  test('over SSE, an argument with a name that providers refuse reaches the server under that name', async () => {
    const inputSchema = { type: 'object', properties: { $filter: { type: 'array' } }, required: ['$filter'] }
    const { server, chat } = await chatWith([{ name: 'list', inputSchema }], 'sse')
    const offered = (body) => body.tools.at(-1).function.parameters
    provider.play((body) => calling('work_list', { [offered(body).required[0]]: ['a'] })(body))
    await chat.turn('List', { ...ALLOW, model: 'local/gemini-3-pro' })
    expect(Object.entries(offered(provider.requests[0]).properties)).toEqual([
      [expect.stringMatching(/^\w+$/), { type: 'array', items: { type: 'string' } }],
    ])
    expect(server.calls).toEqual([{ name: 'list', arguments: { $filter: ['a'] } }])
  })

  test('a model that takes no tools answers without them, and the chat says so', async () => {
    provider.play(({ tools }) => (tools ? refuse('m1 does not support tools') : DONE))
    const turn = await rig.chat('tenuto').turn('Hi')
    expect([turn.text, ...codes(turn)]).toEqual(['Done.', 'no_tools'])
  })
})
