import { type ProviderConfig, TenutoError } from '@tenuto/contracts'
import type { LanguageModel, ModelMessage } from 'ai'
import { patientFetch } from '../../patient-fetch.ts'
import { isOpenRouter, type ModelChoice } from '../providers.ts'
import { chatFields, fitBody } from './chat-fields.ts'
import type { Quirk } from './quirks.ts'
import { claudeThinking, effortFor, geminiThinking, type Options } from './thinking.ts'

export interface CallSettings {
  messages: ModelMessage[]
  quirks: Set<Quirk>
  maxTokens?: number
  effort?: ProviderConfig['reasoning']
  /** Marks the prefix for the APIs that cache only what is marked. */
  cache?: boolean
}

interface Connection {
  model: LanguageModel
  providerOptions: Record<string, Options>
  maxOutputTokens: number | undefined
}

/** The SDK's model for a choice, with the options that it supports. Only that API's package is loaded. */
export async function connect({ id, provider }: ModelChoice, call: CallSettings): Promise<Connection> {
  if (provider.api_key_env && provider.key === null) {
    const remedy = 'Set it where the daemon starts, then run `tenuto restart`.'
    const message = `The provider ${provider.name} needs a key, and ${provider.api_key_env} is not set. ${remedy}`
    throw new TenutoError('agent_auth_required', message)
  }
  const { quirks, maxTokens: maxOutputTokens } = call
  // Given no key, the SDK would take the usual one from the environment and send it to this address.
  const settings = { baseURL: provider.base_url, apiKey: provider.key ?? 'none', fetch: patientFetch }
  const own = (provider.options ?? {}) as Options
  const reasoningEffort = effortFor(id, call)
  switch (provider.api) {
    case 'anthropic': {
      const { createAnthropic } = await import('@ai-sdk/anthropic')
      const { options, budget } = claudeThinking(id, call)
      return {
        model: createAnthropic(settings)(id),
        providerOptions: { anthropic: { ...options, ...own } },
        // The SDK adds the budget to the limit.
        maxOutputTokens: maxOutputTokens && maxOutputTokens - budget,
      }
    }
    case 'google': {
      const { createGoogleGenerativeAI } = await import('@ai-sdk/google')
      const google = { ...geminiThinking(id, call), ...own }
      return { model: createGoogleGenerativeAI(settings)(id), providerOptions: { google }, maxOutputTokens }
    }
    case 'openai-responses': {
      const { createOpenAI } = await import('@ai-sdk/openai')
      const effort = reasoningEffort && { reasoningEffort, forceReasoning: true }
      // The SDK asks for a summary only if the model reasons.
      const summary = !quirks.has('no_summary') && { reasoningSummary: 'auto' }
      // Each request carries the whole context, so nothing is left with the provider.
      const openai = { store: false, strictJsonSchema: false, ...effort, ...summary, ...own }
      return { model: createOpenAI(settings).responses(id), providerOptions: { openai }, maxOutputTokens }
    }
    case 'openai-chat': {
      // Under a router's name for it, Claude caches nothing unless the request asks.
      const caching = call.cache && id.startsWith('anthropic/') && { cache_control: { type: 'ephemeral' } }
      const chat = { reasoningEffort, ...caching, ...own }
      if (isOpenRouter(provider)) {
        const { createOpenRouter } = await import('@openrouter/ai-sdk-provider')
        const { reasoningEffort: effort, ...rest } = chat
        const openrouter = { ...(effort && { reasoning: { effort } }), ...rest }
        const model = createOpenRouter({ ...settings, compatibility: 'strict' }).chat(id)
        return { model, providerOptions: { openrouter }, maxOutputTokens }
      }
      const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible')
      const compatible = createOpenAICompatible({
        ...settings,
        apiKey: provider.key ?? undefined,
        name: 'chat',
        includeUsage: !quirks.has('no_usage'),
        metadataExtractor: chatFields,
        transformRequestBody: (body) => fitBody(body, id, quirks),
      })
      return { model: compatible(id), providerOptions: { chat }, maxOutputTokens }
    }
  }
}
