import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Json } from './puppet-process.ts'

/** What the model does with one call. */
export interface Step {
  reasoning?: string
  text?: string
  tools?: { name: string; args: object }[]
  /** The pause after each word. */
  wordMs?: number
  /** Awaited after the text, before the tools and the end. */
  hold?: Promise<unknown>
  /** After the text: say no more, reset the connection, or close it as if all had been said. */
  fault?: 'hang' | 'reset' | 'truncate'
  /** Refuses the call with this HTTP status, and `text` as the reason. */
  status?: number
  /** With `status`: the seconds that the answer asks the caller to wait. */
  retryAfter?: number
  finish?: 'length' | 'content_filter'
}

/** A list is played one step a call. A function gets the number of calls so far, and the request. */
export type Script = Step[] | ((call: number, request: Json) => Step | undefined | Promise<Step | undefined>)

const CUE = /cue[0-9a-f]{12}/g

/**
 * A scripted model on loopback that speaks OpenAI's chat completions. A call that no script covers gets a 400.
 *
 *     const model = await startModel()
 *     send(model.script([{ tools: [{ name: 'read', args }] }, { text: 'Read it.' }]))
 */
export class Model {
  /** The body of every call. */
  readonly requests: Json[] = []
  readonly unscripted: Json[] = []
  /** Plays the calls whose user messages hold no cue. */
  fallback: Script | null = null
  private readonly scripts = new Map<string, { script: Script; calls: number }>()
  private fallbackCalls = 0
  private readonly server = http.createServer((request, response) => {
    this.serve(request, response).catch((error) => response.destroy(error))
  })

  /** The base URL, with `/v1`. */
  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/v1`
  }

  /** Gives a cue: a word which, as the last cue in the user's messages, has `script` answer. */
  script(script: Script): string {
    const cue = `cue${randomBytes(6).toString('hex')}`
    this.scripts.set(cue, { script, calls: 0 })
    return cue
  }

  says(text: string): string {
    return this.script([{ text }])
  }

  /** Records a call, given in the shape of chat completions, and gives its step. */
  async nextStep(request: Json): Promise<Step> {
    this.requests.push(request)
    const asked = JSON.stringify(request.messages.filter((message: Json) => message.role === 'user'))
    const entry = this.scripts.get(asked.match(CUE)?.at(-1) ?? '')
    const [script, call] = entry ? [entry.script, entry.calls++] : [this.fallback, this.fallbackCalls++]
    const step = typeof script === 'function' ? await script(call, request) : script?.[call]
    if (!step) this.unscripted.push(request)
    return step ?? { status: 400, text: 'No script covers this call.' }
  }

  async listen(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening')
    return this
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve))
    this.server.closeAllConnections()
    await closed
  }

  private async serve(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    const raw = Buffer.concat(await request.toArray()).toString()
    if (!request.url?.endsWith('/chat/completions')) return sendJson(response, 404, { error: { message: 'Not found' } })
    const body = JSON.parse(raw)
    const step = await this.nextStep(body)
    if (step.retryAfter) response.setHeader('retry-after', step.retryAfter)
    if (step.status) return sendJson(response, step.status, { error: { message: step.text ?? 'Refused' } })
    await (body.stream ? stream(response, body, step) : sendWhole(response, body, step))
  }
}

export function startModel(): Promise<Model> {
  return new Model().listen()
}

async function stream(response: http.ServerResponse, body: Json, step: Step): Promise<void> {
  const chunk = (fields: object) => {
    const data = JSON.stringify({ ...heading(body), object: 'chat.completion.chunk', ...fields })
    return new Promise((resolve) => response.write(`data: ${data}\n\n`, resolve))
  }
  const delta = (fields: object) => chunk({ choices: [{ index: 0, delta: fields, finish_reason: null }] })
  response.writeHead(200, { 'content-type': 'text/event-stream' })
  await delta({ role: 'assistant' })
  for (const [field, text = ''] of Object.entries({ reasoning_content: step.reasoning, content: step.text })) {
    for (const word of text.split(/(?<=\s)(?=\S)/).filter(Boolean)) {
      if (response.destroyed) return
      await delta({ [field]: word })
      if (step.wordMs) await sleep(step.wordMs)
    }
  }
  await step.hold
  if (step.fault) return breakOff(response, step.fault)
  for (const call of toolCalls(step)) await delta({ tool_calls: [call] })
  await chunk({ choices: [{ index: 0, delta: {}, finish_reason: finishReason(step) }] })
  await chunk({ choices: [], usage: usageOf(body, step) })
  response.end('data: [DONE]\n\n')
}

async function sendWhole(response: http.ServerResponse, body: Json, step: Step): Promise<void> {
  await step.hold
  if (step.fault) return breakOff(response, step.fault)
  const message = { role: 'assistant', content: step.text ?? '', ...(step.tools && { tool_calls: toolCalls(step) }) }
  const choices = [{ index: 0, message, finish_reason: finishReason(step) }]
  sendJson(response, 200, { ...heading(body), object: 'chat.completion', choices, usage: usageOf(body, step) })
}

function breakOff(response: http.ServerResponse, fault: Step['fault']): void {
  if (fault === 'reset') response.socket?.resetAndDestroy()
  if (fault === 'truncate') response.end()
}

function heading(body: Json): object {
  return { id: 'scripted', created: 0, model: body.model }
}

function toolCalls({ tools = [] }: Step): object[] {
  return tools.map(({ name, args }, index) => ({
    index,
    id: `call_${randomBytes(8).toString('hex')}`,
    type: 'function',
    function: { name, arguments: JSON.stringify(args) },
  }))
}

function finishReason(step: Step): string {
  return step.finish ?? (step.tools?.length ? 'tool_calls' : 'stop')
}

/** Four characters count as a token. */
function usageOf(body: Json, { reasoning, text, tools }: Step): object {
  const tokens = (value: unknown) => Math.ceil(JSON.stringify(value).length / 4)
  const [prompt_tokens, completion_tokens] = [tokens(body.messages), tokens({ reasoning, text, tools })]
  return { prompt_tokens, completion_tokens, total_tokens: prompt_tokens + completion_tokens }
}

function sendJson(response: http.ServerResponse, status: number, value: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value))
}
