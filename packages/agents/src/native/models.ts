import { type Config, TenutoError, type Usage } from '@tenuto/contracts'
import { z } from 'zod'
import { chooseModel, defineProviders, type ModelChoice, type Provider } from './providers.ts'

export interface TextRequest {
  /** `provider/model`. */
  model: string
  system: string
  prompt: string
  signal: AbortSignal
  maxTokens?: number
  /** How often a busy or unreachable provider is asked again. */
  retries?: number
}

/** Plain calls to the configured providers. The AI SDK is loaded by the first of them. */
export class Models {
  readonly providers: Map<string, Provider>

  constructor(config: Config, env: NodeJS.ProcessEnv = process.env) {
    this.providers = defineProviders(config, env)
  }

  /** Throws `unknown_model`. It asks no provider. */
  choose(ref: string): ModelChoice {
    return chooseModel(this.providers, ref)
  }

  /** Rejects with a `TenutoError` that says what to mend, or with the signal's reason. */
  async text({ model, prompt, ...request }: TextRequest): Promise<{ text: string; usage: Usage; cut: boolean }> {
    const { callModel } = await import('./model/call.ts')
    const reply = await callModel(this.choose(model), { ...request, messages: [{ role: 'user', content: prompt }] })
    return { text: reply.text, usage: reply.usage, cut: reply.finish === 'length' }
  }

  /** The schema is given in words, which every server takes. A reply that does not fit it is `agent_error`. */
  async json<Schema extends z.ZodType>(request: TextRequest, schema: Schema): Promise<z.output<Schema>> {
    const shape = JSON.stringify(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }))
    const system = `${request.system}\n\nAnswer with JSON alone, following this JSON Schema:\n${shape}`
    const { text } = await this.text({ ...request, system })
    const result = schema.safeParse(jsonIn(text))
    if (result.success) return result.data
    const message = `${request.model} did not answer with the JSON that was asked for. ${z.prettifyError(result.error)}`
    throw new TenutoError('agent_error', message)
  }
}

/** Models wrap JSON in a code fence, a sentence or their thoughts. */
function jsonIn(reply: string): unknown {
  const text = reply.replace(/^\s*<think>.*?<\/think>/s, '')
  const candidates = [text, /```(?:json)?\s(.*)```/s.exec(text)?.[1], /\{.*\}/s.exec(text)?.[0]]
  for (const candidate of candidates) {
    try {
      return JSON.parse(candidate ?? '')
    } catch {
      // The next candidate is a narrower part of the text.
    }
  }
  return undefined
}
