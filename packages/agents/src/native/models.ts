import type { Config, Usage } from '@tenuto/contracts'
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
}
