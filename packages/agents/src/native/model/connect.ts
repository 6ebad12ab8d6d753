import { type ProviderConfig, TenutoError } from '@tenuto/contracts'
import type { JSONValue, LanguageModel } from 'ai'
import type { ModelChoice } from '../providers.ts'

type Options = Record<string, JSONValue | undefined>

interface Wishes {
  effort?: ProviderConfig['reasoning']
  cache?: boolean
}

interface Connection {
  model: LanguageModel
  providerOptions: Record<string, Options>
}

/** The SDK's model for a choice, with the options that its API needs. Only that API's package is loaded. */
export async function connect({ id, provider }: ModelChoice, { effort, cache }: Wishes): Promise<Connection> {
  if (provider.api_key_env && provider.key === null) {
    const remedy = 'Set it where the daemon starts, then run `tenuto restart`.'
    const message = `The provider ${provider.name} needs a key, and ${provider.api_key_env} is not set. ${remedy}`
    throw new TenutoError('agent_auth_required', message)
  }
  // Given no key, the SDK would take the usual one from the environment and send it to this address.
  const settings = { baseURL: provider.base_url, apiKey: provider.key ?? 'none' }
  const own = provider.options as Options | undefined
  switch (provider.api) {
    case 'anthropic': {
      const { createAnthropic } = await import('@ai-sdk/anthropic')
      const thinking = effort && { thinking: { type: 'adaptive' }, effort }
      return { model: createAnthropic(settings)(id), providerOptions: { anthropic: { ...thinking, ...own } } }
    }
    case 'openai-responses': {
      const { createOpenAI } = await import('@ai-sdk/openai')
      const thinking = effort && { reasoningEffort: effort, reasoningSummary: 'auto', forceReasoning: true }
      // Each request carries the whole context, so nothing is left with the provider.
      const openai = { store: false, strictJsonSchema: false, ...thinking, ...own }
      return { model: createOpenAI(settings).responses(id), providerOptions: { openai } }
    }
    case 'openai-chat': {
      const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible')
      const apiKey = provider.key ?? undefined
      const model = createOpenAICompatible({ ...settings, apiKey, name: 'chat', includeUsage: true })(id)
      // Under OpenRouter's name for it, Claude caches nothing unless the request asks.
      const caching = cache && id.startsWith('anthropic/') && { cache_control: { type: 'ephemeral' } }
      return { model, providerOptions: { chat: { reasoningEffort: effort, ...caching, ...own } } }
    }
  }
}
