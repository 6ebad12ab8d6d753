import { type Config, type ProviderConfig, TenutoError } from '@tenuto/contracts'

/** A model endpoint, from the config or from a key in the environment. */
export interface Provider extends ProviderConfig {
  name: string
  base_url: string
  key: string | null
  /** Among the models that it lists, the newest that matches is the default. */
  preferred?: RegExp
}

/** One model of one provider. `ref` is how users write it: `provider/model`. */
export interface ModelChoice {
  ref: string
  id: string
  provider: Provider
}

const OFFICIAL_URL = {
  anthropic: 'https://api.anthropic.com/v1',
  'openai-responses': 'https://api.openai.com/v1',
  'openai-chat': 'https://api.openai.com/v1',
  google: 'https://generativelanguage.googleapis.com/v1beta',
}

/** Providers that need no entry: `NAME_API_KEY` brings one in, and `NAME_BASE_URL` moves it. */
const USUAL: Record<string, Pick<Provider, 'api' | 'base_url' | 'preferred'>> = {
  anthropic: { api: 'anthropic', base_url: OFFICIAL_URL.anthropic, preferred: /^claude-sonnet/ },
  openai: { api: 'openai-responses', base_url: OFFICIAL_URL['openai-responses'], preferred: /^gpt-[\d.]+$/ },
  openrouter: {
    api: 'openai-chat',
    base_url: 'https://openrouter.ai/api/v1',
    preferred: /^anthropic\/claude-sonnet[^:]*$/,
  },
}

export const HOW_TO_ADD_PROVIDER =
  'set ANTHROPIC_API_KEY, OPENAI_API_KEY or OPENROUTER_API_KEY, or add [providers.NAME] to config.toml'

/** The configured providers, then those that the environment has a key for. */
export function defineProviders(config: Config, env: NodeJS.ProcessEnv = process.env): Map<string, Provider> {
  const entries = new Map<string, ProviderConfig>(Object.entries(config.providers))
  for (const [name, { api, base_url }] of Object.entries(USUAL)) {
    const api_key_env = `${name.toUpperCase()}_API_KEY`
    if (entries.has(name) || !env[api_key_env]?.trim()) continue
    const moved = env[`${name.toUpperCase()}_BASE_URL`]?.replace(/\/+$/, '')
    // Anthropic's own clients take this variable without the version.
    const url = moved && api === 'anthropic' && !moved.endsWith('/v1') ? `${moved}/v1` : moved
    entries.set(name, { api, base_url: url || base_url, api_key_env })
  }
  return new Map([...entries].map(([name, entry]) => [name, define(name, entry, env)]))
}

/** Throws `unknown_model`. A provider with no `models` list takes any model, and refuses for itself. */
export function chooseModel(providers: Map<string, Provider>, ref: string): ModelChoice {
  const [name = '', ...rest] = ref.split('/')
  const provider = providers.get(name)
  const id = rest.join('/')
  if (!provider || !id) {
    const known = [...providers.keys()]
    const remedy = known.length > 0 ? `with one of: ${known.join(', ')}` : `and ${HOW_TO_ADD_PROVIDER}`
    throw new TenutoError('unknown_model', `There is no model "${ref}". Write it as provider/model, ${remedy}.`)
  }
  if (provider.models?.length && !provider.models.includes(id)) {
    const known = provider.models.map((model) => `${name}/${model}`)
    const remedy = `Choose one of ${known.join(', ')}, or add it to providers.${name}.models.`
    throw new TenutoError('unknown_model', `There is no model "${ref}". ${remedy}`, { details: { known } })
  }
  return { ref, id, provider }
}

/** Through Anthropic's own API, or through a gateway. */
export function isClaude({ id, provider }: ModelChoice): boolean {
  return provider.api === 'anthropic' || /claude/i.test(id)
}

export function isGemini(id: string): boolean {
  return /gemini/i.test(id)
}

export function isOpenRouter({ name, base_url }: Provider): boolean {
  return name === 'openrouter' || new URL(base_url).hostname === 'openrouter.ai'
}

/** Devstral, Codestral and the rest, whoever serves them. */
export function isMistral({ id, provider }: ModelChoice): boolean {
  return /stral|mixtral|pixtral/i.test(`${provider.base_url} ${id}`)
}

function define(name: string, entry: ProviderConfig, env: NodeJS.ProcessEnv): Provider {
  const usual = Object.hasOwn(USUAL, name) ? USUAL[name] : undefined
  const base_url = (entry.base_url ?? usual?.base_url ?? OFFICIAL_URL[entry.api]).replace(/\/+$/, '')
  // A usual key goes only to its own service, never to an address that an entry names.
  const owner =
    base_url === OFFICIAL_URL.google
      ? 'gemini'
      : Object.keys(USUAL).find((usualName) => USUAL[usualName]?.base_url === base_url)
  const api_key_env = entry.api_key ? undefined : (entry.api_key_env ?? (owner && `${owner.toUpperCase()}_API_KEY`))
  const key = entry.api_key ?? ((api_key_env && env[api_key_env]?.trim()) || null)
  return {
    ...entry,
    name,
    base_url,
    api_key_env,
    key,
    preferred: entry.api === 'google' ? /^gemini-(pro-latest|[\d.]+-pro)$/ : usual?.preferred,
  }
}

/** What to do about a key that was refused. */
export function keyRemedy({ name, api_key_env }: Provider): string {
  if (api_key_env) return `Check ${api_key_env}, then run \`tenuto restart\`.`
  return `Set a working one as providers.${name}.api_key, or name its variable in providers.${name}.api_key_env.`
}
