import { clip } from '@tenuto/contracts'
import type { Embedder } from '@tenuto/memory'
import { z } from 'zod'

/** Servers refuse too large an input with any of these. */
const TOO_LARGE = [400, 413, 422, 500]
/** A text this short fits any model, so its refusal has another cause. */
const SHORT_LENGTH = 200

const Answer = z.object({
  data: z.array(z.object({ index: z.number().default(0), embedding: z.array(z.number()).min(1) })),
})

interface Endpoint {
  base_url: string
  model: string
  api_key_env: string | undefined
}

/** An OpenAI-compatible `/embeddings`. */
export function createEmbedder({ base_url, model, api_key_env }: Endpoint): Embedder {
  const url = `${base_url.replace(/\/+$/, '')}/embeddings`

  async function post(input: string[], signal: AbortSignal): Promise<Response> {
    const key = api_key_env && process.env[api_key_env]
    if (api_key_env && !key) throw new Error(`${api_key_env} is not set in the daemon's environment.`)
    const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) }
    return fetch(url, { method: 'POST', headers, body: JSON.stringify({ model, input }), signal }).catch(
      (cause: unknown) => {
        throw new Error(`${url} did not answer. Check memory.embeddings.base_url.`, { cause })
      },
    )
  }

  /** What is refused is halved and sent again, so that one long text cannot stop all that wait behind it. */
  async function embed(input: string[], signal: AbortSignal): Promise<number[][]> {
    const response = await post(input, signal)
    const answer = Answer.safeParse(await response.json().catch(() => null))
    const smaller = TOO_LARGE.includes(response.status) ? halved(input) : []
    if (smaller.length > 0) {
      const embeddings: number[][] = []
      for (const part of smaller) embeddings.push(...(await embed(part, signal)))
      return embeddings
    }
    if (!response.ok) throw new Error(`${url} answered ${response.status}. Check memory.embeddings.`)
    if (answer.data?.data.length !== input.length) throw new Error(`${url} did not give one embedding for each text.`)
    return answer.data.data.sort((a, b) => a.index - b.index).map(({ embedding }) => embedding)
  }

  return { model, embed }
}

/** Two batches in place of one, or the start of a text in place of the whole. */
function halved(input: string[]): string[][] {
  const middle = Math.floor(input.length / 2)
  if (middle > 0) return [input.slice(0, middle), input.slice(middle)]
  return input.filter((text) => text.length > SHORT_LENGTH).map((text) => [clip(text, Math.floor(text.length / 2))])
}
