import { clip } from '@tenuto/contracts'
import { redactTitle } from '../text/screen.ts'

/** A longer message outweighs its date and the words before it. */
const SHORT_LENGTH = 400
const CONTEXT_WEIGHT = 0.4
/** How much of the message before is embedded with a message. */
export const CONTEXT_LENGTH = 100

/** An embeddings endpoint, or a model on this machine. */
export interface Embedder {
  model: string
  /** The cosine from which a text enters a prompt on meaning alone, unless the settings give one. */
  minSimilarity?: number
  /** A query goes ahead of the texts that wait. */
  embed(texts: string[], signal: AbortSignal, purpose: 'query' | 'index'): Promise<number[][]>
  /** Only a local model has these. `warm` loads it if need be, and says whether it can answer at once. */
  local?: { warm(): boolean; close(): void }
}

export interface Embeddable {
  text: string
  created_at: Date
  isMessage: boolean
  /** Of a message, the end of the one before it; of an entry, its name. */
  context: string | null
}

/** One vector for each. A short message is embedded alone as well as in its context, which would drown it otherwise. */
export async function embedPassages(by: Embedder, passages: Embeddable[], signal: AbortSignal): Promise<number[][]> {
  const wordings = passages.map(wordingsOf)
  const embeddings = (await by.embed(wordings.flat(), signal, 'index')).map(normalised)
  return wordings.map(({ length }) => {
    const [own = [], inContext] = embeddings.splice(0, length)
    return own.map((value, at) => value + CONTEXT_WEIGHT * (inContext?.[at] ?? 0))
  })
}

function wordingsOf({ text, created_at, isMessage, context }: Embeddable): string[] {
  if (!isMessage) return [context ? `${redactTitle(context)}\n${text}` : text]
  const day = created_at.toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' })
  const inContext = [day, context, text].filter(Boolean).join('\n')
  return text.length > SHORT_LENGTH ? [inContext] : [text, inContext]
}

/** Of a long message, the start and the end say what is wanted. */
export function endsOf(text: string, length: number): string {
  return text.length > length ? `${clip(text, length / 2)} ${text.slice(-length / 2).replace(/^\p{Cs}/u, '')}` : text
}

export function normalised(embedding: number[]): number[] {
  const length = Math.hypot(...embedding) || 1
  return embedding.map((value) => value / length)
}

/** The columns of `memory_vectors`, as text. */
export function stored(embedding: number[]): { signs: string; vector: string } {
  const largest = Math.max(...embedding.map(Math.abs), Number.MIN_VALUE)
  const bytes = Int8Array.from(embedding, (value) => Math.round((127 * value) / largest))
  return {
    signs: embedding.map((value) => (value > 0 ? '1' : '0')).join(''),
    vector: Buffer.from(bytes.buffer).toString('hex'),
  }
}

/** `unit` has a length of 1, and `vector` is a stored one. */
export function cosine(unit: number[], vector: Buffer): number {
  let [dot, squares] = [0, 0]
  for (let at = 0; at < vector.length; at++) {
    const value = ((vector[at] as number) << 24) >> 24
    dot += value * (unit[at] ?? 0)
    squares += value * value
  }
  return dot / (Math.sqrt(squares) || 1)
}
