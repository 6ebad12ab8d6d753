import type { MemoryConfig } from '@tenuto/contracts'
import type { Embedder } from '@tenuto/memory'
import { z } from 'zod'

const Answer = z.object({
  data: z.array(z.object({ index: z.number().default(0), embedding: z.array(z.number()).min(1) })),
})

/** An OpenAI-compatible `/embeddings`. */
export function createEmbedder({ base_url, model, api_key_env }: NonNullable<MemoryConfig['embeddings']>): Embedder {
  const url = `${base_url.replace(/\/+$/, '')}/embeddings`
  async function embed(input: string[], signal: AbortSignal): Promise<number[][]> {
    const key = api_key_env && process.env[api_key_env]
    if (api_key_env && !key) throw new Error(`${api_key_env} is not set in the daemon's environment.`)
    const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) }
    const response = await fetch(url, {
      method: 'POST',
      headers,
      body: JSON.stringify({ model, input }),
      signal,
    }).catch((cause: unknown) => {
      throw new Error(`${url} did not answer. Check memory.embeddings.base_url.`, { cause })
    })
    const answer = Answer.safeParse(await response.json().catch(() => null))
    if (!response.ok) throw new Error(`${url} answered ${response.status}. Check memory.embeddings.`)
    if (answer.data?.data.length !== input.length) throw new Error(`${url} did not give one embedding for each text.`)
    return answer.data.data.sort((a, b) => a.index - b.index).map(({ embedding }) => embedding)
  }
  return { model, embed }
}
