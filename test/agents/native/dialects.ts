import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Step, startModel } from '../../support/model.ts'

export const APIS = ['openai-chat', 'openai-responses', 'anthropic'] as const
export type Api = (typeof APIS)[number]

const wordsOf = (text = '') => text.split(/(?<=\s)(?=\S)/).filter(Boolean)
const textOf = (content) => (typeof content === 'string' ? content : content.map((part) => part.text ?? '').join(''))

/** The scripted model behind any provider API. `model.requests` has each call as chat completions, `raw` as it came. */
export async function startProvider(api: Api) {
  const model = await startModel()
  const raw: { headers: http.IncomingHttpHeaders; body }[] = []
  /** Answers that come ahead of the script, one for each call. */
  const refusals: { status: number; headers?: object; error?: object }[] = []
  const listing = { data: [] as object[] }

  async function serve(request: http.IncomingMessage, response: http.ServerResponse) {
    const text = Buffer.concat(await request.toArray()).toString()
    if (request.method === 'GET') return response.end(JSON.stringify(listing))
    const body = JSON.parse(text)
    raw.push({ headers: request.headers, body })
    const refuse = ({ status, headers = {}, error = { message: 'Refused' } }) =>
      response.writeHead(status, headers).end(JSON.stringify({ type: 'error', error: { type: 'error', ...error } }))
    const refusal = refusals.shift()
    if (refusal) return refuse(refusal)
    if (api === 'openai-chat') return relay(`${model.url}/chat/completions`, text, response)
    if (api === 'anthropic' && !body.tools && text.includes('"tool_use"'))
      return refuse({ status: 400, error: { message: 'Tool blocks need `tools`' } })
    const dialect = api === 'anthropic' ? anthropic : responses
    const step = await model.nextStep({ ...body, messages: dialect.messages(body) })
    if (step.status) return refuse({ status: step.status, error: { message: step.text } })
    response.writeHead(200, { 'content-type': 'text/event-stream' })
    for (const event of dialect.events(step, Math.ceil(text.length / 4))) {
      if (response.destroyed) return
      await new Promise((sent) => response.write(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`, sent))
      if (step.wordMs) await sleep(step.wordMs)
    }
    if (step.fault === 'reset') response.socket?.resetAndDestroy()
    else if (step.fault !== 'hang') response.end()
  }

  const server = http.createServer((request, response) => void serve(request, response).catch(() => response.destroy()))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const base_url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`
  const close = () => {
    server.close().closeAllConnections()
    return model.close()
  }
  return { model, raw, refusals, listing, close, entry: { api, base_url, models: ['m1'], context_window: 32_000 } }
}

function relay(url: string, body: string, response: http.ServerResponse) {
  const request = http.request(url, { method: 'POST', agent: false }, (answer) => {
    answer.on('error', () => response.destroy()).pipe(response.writeHead(answer.statusCode ?? 500, answer.headers))
  })
  response.on('close', () => request.destroy())
  request.on('error', () => response.destroy()).end(body)
}

const anthropic = {
  messages: ({ system, messages }) => [
    { role: 'system', content: textOf(system) },
    ...messages.flatMap(({ role, content }) => [
      ...content
        .filter(({ type }) => type === 'tool_result')
        .map((result) => ({ role: 'tool', content: result.content })),
      ...(content.some(({ type }) => type !== 'tool_result') ? [{ role, content: textOf(content) }] : []),
    ]),
  ],
  *events(step: Step, tokens: number) {
    const usage = { input_tokens: tokens - 7, cache_read_input_tokens: 7, output_tokens: 0 }
    yield { type: 'message_start', message: { id: 'msg', role: 'assistant', model: 'm1', content: [], usage } }
    const thinking = [
      { type: 'thinking_delta', thinking: step.reasoning },
      { type: 'signature_delta', signature: 'signed-thought' },
    ]
    const blocks = [
      step.reasoning && [{ type: 'thinking', thinking: '' }, thinking],
      step.text && [{ type: 'text', text: '' }, wordsOf(step.text).map((text) => ({ type: 'text_delta', text }))],
      ...(step.tools ?? []).map(({ name, args }, index) => [
        { type: 'tool_use', id: `toolu_${index}`, name, input: {} },
        [{ type: 'input_json_delta', partial_json: JSON.stringify(args) }],
      ]),
    ]
    for (const [index, [content_block, deltas]] of blocks.filter(Boolean).entries()) {
      yield { type: 'content_block_start', index, content_block }
      for (const delta of deltas) yield { type: 'content_block_delta', index, delta }
      yield { type: 'content_block_stop', index }
    }
    if (step.fault) return
    const stop_reason = step.finish ? 'max_tokens' : step.tools ? 'tool_use' : 'end_turn'
    yield { type: 'message_delta', delta: { stop_reason, stop_sequence: null }, usage: { output_tokens: 5 } }
    yield { type: 'message_stop' }
  },
}

const responses = {
  messages: ({ input }) =>
    input.flatMap(({ type, role, content, output }) => {
      if (type === 'function_call_output') return { role: 'tool', content: output }
      return role ? { role: role === 'developer' ? 'system' : role, content: textOf(content) } : []
    }),
  *events(step: Step, tokens: number) {
    yield { type: 'response.created', response: { id: 'resp', created_at: 1, model: 'm1' } }
    const part = { item_id: 'rs', summary_index: 0 }
    const items = [
      step.reasoning && [
        { type: 'reasoning', id: 'rs', encrypted_content: 'signed-thought' },
        [
          { type: 'response.reasoning_summary_part.added', ...part },
          { type: 'response.reasoning_summary_text.delta', ...part, delta: step.reasoning },
          { type: 'response.reasoning_summary_part.done', ...part },
        ],
      ],
      step.text && [
        { type: 'message', id: 'msg' },
        wordsOf(step.text).map((delta) => ({ type: 'response.output_text.delta', item_id: 'msg', delta })),
      ],
      ...(step.tools ?? []).map(({ name, args }, index) => {
        const call = { id: `fc_${index}`, call_id: `call_${index}`, name, arguments: JSON.stringify(args) }
        return [{ type: 'function_call', ...call, status: 'completed' }, []]
      }),
    ]
    for (const [output_index, [item, deltas]] of items.filter(Boolean).entries()) {
      yield { type: 'response.output_item.added', output_index, item }
      for (const delta of deltas) yield { ...delta, output_index }
      yield { type: 'response.output_item.done', output_index, item }
    }
    if (step.fault) return
    const usage = { input_tokens: tokens, output_tokens: 5, input_tokens_details: { cached_tokens: 7 } }
    const incomplete_details = step.finish ? { reason: 'max_output_tokens' } : null
    yield { type: step.finish ? 'response.incomplete' : 'response.completed', response: { usage, incomplete_details } }
  },
}
