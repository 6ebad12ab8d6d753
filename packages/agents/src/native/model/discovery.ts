import { awakeTimeout, type Choice, type Logger, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { HOW_TO_ADD_PROVIDER, keyRemedy, type ModelChoice, type Provider } from '../providers.ts'

const TIMEOUT_MS = 4000
const KEPT_MS = { found: 5 * 60_000, failed: 5000 }
const USUAL_WINDOW = { anthropic: 200_000, google: 1_000_000, 'openai-responses': 128_000, 'openai-chat': 32_000 }

const Size = z.number().positive().optional().catch(undefined)

/** The window is named differently by OpenRouter, vLLM, Anthropic and llama.cpp, in that order. */
const Listed = z.object({
  id: z.string(),
  created: Size,
  owned_by: z.string().optional().catch(undefined),
  context_length: Size,
  max_model_len: Size,
  max_input_tokens: Size,
  meta: z.object({ n_ctx: Size }).nullish().catch(undefined),
})
const Listing = z.object({ data: z.array(Listed) }).transform(({ data }) => data)
const GoogleListing = z
  .object({
    models: z.array(
      z.object({
        name: z.string(),
        inputTokenLimit: Size,
        supportedGenerationMethods: z.array(z.string()).default([]),
      }),
    ),
  })
  .transform(({ models }): z.infer<typeof Listed>[] =>
    models
      .filter(({ supportedGenerationMethods }) => supportedGenerationMethods.includes('generateContent'))
      .map(({ name, inputTokenLimit }) => ({ id: name.replace(/^models\//, ''), max_input_tokens: inputTokenLimit }))
      // They have no dates, but a later version sorts later.
      .sort((a, b) => b.id.localeCompare(a.id, 'en', { numeric: true })),
  )
const LlamaProps = z.object({
  chat_template_caps: z.object({ supports_tools: z.boolean(), supports_tool_calls: z.boolean() }),
})
const WHOLE_LIST = { anthropic: '?limit=1000', google: '?pageSize=1000', 'openai-responses': '', 'openai-chat': '' }

interface Found {
  /** Newest first, where the endpoint dates them. */
  models: z.infer<typeof Listed>[]
  failure: TenutoError | null
  /** The server would drop a request's tools without a word. */
  dropsTools?: boolean
}

/** What the endpoints say of their models. One whose entry says it all is never asked. */
export class Discovery {
  readonly #known = new Map<string, { found: Promise<Found>; until: number }>()

  constructor(
    private readonly providers: Map<string, Provider>,
    private readonly logger: Logger,
  ) {}

  async choices(): Promise<Choice[]> {
    const lists = [...this.providers.values()].map(async (provider) =>
      (await this.#ids(provider)).map((id) => ({ id: `${provider.name}/${id}`, name: `${provider.name}/${id}` })),
    )
    return (await Promise.all(lists)).flat()
  }

  /** For an agent that names no model. It throws the reason if no provider has one. */
  async defaultModel(): Promise<string> {
    let failure: TenutoError | null = null
    for (const provider of this.providers.values()) {
      const ids = await this.#ids(provider)
      const id = (!provider.models?.length && ids.find((each) => provider.preferred?.test(each))) || ids[0]
      if (id) return `${provider.name}/${id}`
      failure ??= (await this.#ask(provider)).failure
    }
    throw failure ?? new TenutoError('unknown_model', `No provider lists a model. Name one, or ${HOW_TO_ADD_PROVIDER}.`)
  }

  async contextWindow({ id, provider }: ModelChoice): Promise<number> {
    if (provider.context_window) return provider.context_window
    const { models } = await this.#ask(provider)
    const model = isOneLlama(models) ? models[0] : models.find((each) => each.id === id)
    const said = model?.context_length ?? model?.max_model_len ?? model?.max_input_tokens ?? model?.meta?.n_ctx
    return said ?? USUAL_WINDOW[provider.api]
  }

  async takesTools({ provider }: ModelChoice): Promise<boolean> {
    const saysItAll = provider.models?.length && provider.context_window
    return Boolean(saysItAll) || !(await this.#ask(provider)).dropsTools
  }

  async #ids(provider: Provider): Promise<string[]> {
    return provider.models?.length ? provider.models : (await this.#ask(provider)).models.map(({ id }) => id)
  }

  #ask(provider: Provider): Promise<Found> {
    const known = this.#known.get(provider.name)
    if (known && known.until > Date.now()) return known.found
    const fail = (err: unknown): Found => {
      this.logger.debug({ err, provider: provider.name }, 'a provider did not list its models')
      // One that names its models was asked only for their windows, and should not slow each turn.
      if (!provider.models?.length) entry.until = Date.now() + KEPT_MS.failed
      return { models: [], failure: err instanceof TenutoError ? err : notListed(provider) }
    }
    const succeed = (found: Found): Found => {
      // The user is told to start that server again with another template.
      if (found.dropsTools) entry.until = Date.now() + KEPT_MS.failed
      return found
    }
    const entry = { found: list(provider).then(succeed, fail), until: Date.now() + KEPT_MS.found }
    this.#known.set(provider.name, entry)
    return entry.found
  }
}

async function list(provider: Provider): Promise<Found> {
  const { name, api, base_url, key } = provider
  const headers = new Headers(api === 'anthropic' ? { 'anthropic-version': '2023-06-01' } : {})
  if (key && api === 'anthropic') headers.set('x-api-key', key)
  else if (key && api === 'google') headers.set('x-goog-api-key', key)
  else if (key) headers.set('authorization', `Bearer ${key}`)
  const url = `${base_url}/models${WHOLE_LIST[api]}`
  const response = await fetch(url, { headers, redirect: 'error', signal: awakeTimeout(TIMEOUT_MS) })
  const body = await response.text()
  if (response.status === 401 || response.status === 403 || body.includes('API_KEY_INVALID')) {
    throw new TenutoError('agent_auth_required', `${name} refused the key. ${keyRemedy(provider)}`)
  }
  const data = (api === 'google' ? GoogleListing : Listing).parse(JSON.parse(body))
  const dropsTools = isOneLlama(data) && (await templateLacksTools(base_url, headers).catch(() => false))
  return { models: data.toSorted((a, b) => (b.created ?? 0) - (a.created ?? 0)), failure: null, dropsTools }
}

/** llama.cpp with one model loaded, which answers to any name. */
function isOneLlama(models: Found['models']): boolean {
  return models.length === 1 && models[0]?.owned_by === 'llamacpp'
}

/** llama.cpp shows tools to a model only through its chat template. One that is told of tools but shown none invents results. */
async function templateLacksTools(baseUrl: string, headers: Headers): Promise<boolean> {
  const url = `${baseUrl.replace(/\/v1$/, '')}/props`
  const response = await fetch(url, { headers, redirect: 'error', signal: awakeTimeout(TIMEOUT_MS) })
  const { supports_tools, supports_tool_calls } = LlamaProps.parse(await response.json()).chat_template_caps
  return !supports_tools && !supports_tool_calls
}

function notListed({ name, base_url }: Provider): TenutoError {
  const remedy = `Check that it is running, or name them in providers.${name}.models.`
  return new TenutoError('unknown_model', `${base_url} did not list its models. ${remedy}`)
}
