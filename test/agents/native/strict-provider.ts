import { createHash } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { afterAll } from 'vitest'

/** A stream's events, or a refusal. */
export type Answer = object[] | { status: number; error: object }

export const refuse = (message: string, status = 400, more = {}): Answer => ({
  status,
  error: { type: 'error', message, ...more },
})

/** A model server on loopback whose `answer` holds requests to the rules of a real provider. */
export async function startStrictProvider() {
  const provider = {
    answer: (_body, _request: http.IncomingMessage): Answer | Promise<Answer> => refuse('Unscripted'),
    listing: {} as object,
    requests: [],
    refused: [] as object[],
    base_url: '',
    /** Forgets the calls so far. */
    play(answer: (body, request: http.IncomingMessage) => Answer | Promise<Answer>) {
      Object.assign(provider, { answer, requests: [], refused: [] })
    },
  }
  const server = http.createServer(async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString()
    if (request.method === 'GET') return void response.end(JSON.stringify(provider.listing))
    provider.requests.push(JSON.parse(text))
    const answer = await provider.answer(JSON.parse(text), request)
    if (Array.isArray(answer))
      return void response.end(answer.map((event) => `data: ${JSON.stringify(event)}\n\n`).join(''))
    provider.refused.push(answer.error)
    response
      .writeHead(answer.status, { 'retry-after': '0' })
      .end(JSON.stringify({ type: 'error', error: answer.error }))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterAll(() => void server.close().closeAllConnections())
  provider.base_url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`
  return provider
}

/** A chat completion with these deltas. */
export function completion(...deltas: object[]): object[] {
  const finish_reason = deltas.some((delta) => 'tool_calls' in delta) ? 'tool_calls' : 'stop'
  return [
    ...deltas.map((delta) => ({ choices: [{ index: 0, delta }] })),
    { choices: [{ index: 0, delta: {}, finish_reason }] },
  ]
}

export function chatCall(name: string, args: object, more = {}) {
  return {
    tool_calls: [
      { index: 0, id: 'call_0', type: 'function', function: { name, arguments: JSON.stringify(args) }, ...more },
    ],
  }
}

/**
 * Anthropic's rules for thinking. `next` gives the arguments of a `read`, or nothing for a last word. A model that
 * takes a budget thinks only at the start of a run of calls; a later one binds each block to all that came before it.
 */
export function claude(next: (body) => object | undefined) {
  return (body): Answer => {
    const { model, thinking, messages, max_tokens } = body
    const takesBudget = /4-5/.test(model)
    if (takesBudget && (thinking?.type === 'adaptive' || body.output_config?.effort))
      return refuse('adaptive thinking is not supported on this model')
    if (!takesBudget && thinking?.type === 'enabled') return refuse('"thinking.type.enabled" is not supported')
    if (thinking?.budget_tokens >= max_tokens || thinking?.budget_tokens < 1024) return refuse('Bad `budget_tokens`')
    const asked = messages.findLastIndex(({ role, content }) => role === 'user' && content[0].type !== 'tool_result')
    const opening = messages[asked + 1]?.content[0].type
    if (thinking?.type === 'enabled' && opening && opening !== 'thinking')
      return refuse(`Expected \`thinking\`, but found \`${opening}\``)
    const sign = (count: number) => {
      const bound = takesBudget ? [] : [body.system, body.tools, messages.slice(0, count)]
      const json = JSON.stringify([model, bound], (key, value) => (key === 'cache_control' ? undefined : value))
      return createHash('sha256').update(json).digest('hex')
    }
    const stale = messages.some(({ content }, at) =>
      content.some(({ signature }) => signature && signature !== sign(at)),
    )
    if (stale && thinking?.block_binding?.prefix_mismatch_behavior !== 'drop_block')
      return refuse('Invalid `signature` in `thinking` block')
    const input = body.tools && next(body)
    const thought = takesBudget || thinking?.display === 'summarized' ? 'Let me see.' : ''
    const thinks = !takesBudget || (thinking && !opening)
    const blocks = [
      thinks && [
        { type: 'thinking', thinking: '' },
        { type: 'thinking_delta', thinking: thought },
        { type: 'signature_delta', signature: sign(messages.length) },
      ],
      input
        ? [
            { type: 'tool_use', id: `toolu_${sign(messages.length).slice(0, 9)}`, name: 'read', input: {} },
            { type: 'input_json_delta', partial_json: JSON.stringify(input) },
          ]
        : [
            { type: 'text', text: '' },
            { type: 'text_delta', text: 'Done.' },
          ],
    ].filter(Boolean)
    const usage = { input_tokens: 3, cache_read_input_tokens: 40, cache_creation_input_tokens: 500 }
    return [
      { type: 'message_start', message: { id: 'msg', model, role: 'assistant', usage } },
      ...blocks.flatMap(([content_block, ...deltas], index) => [
        { type: 'content_block_start', index, content_block },
        ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
        { type: 'content_block_stop', index },
      ]),
      { type: 'message_delta', delta: { stop_reason: input ? 'tool_use' : 'end_turn' }, usage: { output_tokens: 5 } },
      { type: 'message_stop' },
    ]
  }
}
