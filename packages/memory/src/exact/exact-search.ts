import { awakeTimeout, clip, type Recalled, type RecallFilter, sliceWhole, TenutoError } from '@tenuto/contracts'
import type { Queryable } from '@tenuto/db'
import type { Hit } from '../recall/recall.ts'
import type { Viewer } from '../recall/visibility.ts'
import { namesEntity } from '../search/entity.ts'
import { compile, Matcher, type Span } from './matcher.ts'
import { readTexts } from './texts.ts'

export const SEARCH_MS = 15_000
export const MOST_SEARCHES = 4
const AROUND = { before: 100, all: 600, term: 100 }

export interface ExactRequest extends RecallFilter {
  query: string
  viewer: Viewer
  limit: number
}

export interface Found {
  items: Hit[]
  /** The time ran out before every text had been read. */
  incomplete?: boolean
}

/** Searches by regular expression. It reads the texts themselves, so it needs no index and is never behind one. */
export class ExactSearch {
  #running = 0

  constructor(private readonly sql: Queryable) {}

  async find(request: ExactRequest, signal: AbortSignal): Promise<Found> {
    const pattern = compile(request.query)
    if (this.#running >= MOST_SEARCHES)
      throw new TenutoError('rate_limited', `${MOST_SEARCHES} exact searches are running. Try again in a moment.`)
    const matcher = new Matcher(pattern)
    this.#running++
    try {
      const found = await this.#scan(request, matcher, AbortSignal.any([signal, awakeTimeout(SEARCH_MS)]))
      return matcher.hasSkipped ? { ...found, incomplete: true } : found
    } finally {
      this.#running--
      await matcher.close()
    }
  }

  async #scan(request: ExactRequest, matcher: Matcher, signal: AbortSignal): Promise<Found> {
    const { entity, limit } = request
    const items: Hit[] = []
    for await (const texts of readTexts(this.sql, request)) {
      if (signal.aborted) return { items, incomplete: true }
      const spans = await matcher.find(texts.map(searchedText), signal)
      for (const [at, text] of texts.entries()) {
        const span = spans[at]
        if (!span || (entity && !namesEntity(searchedText(text), text.speaker, entity))) continue
        if (items.push(hitOf(text, span)) >= limit) return { items }
      }
    }
    return { items }
  }
}

/** A chat's title is only its first message again, but an entry's or a page's name is its own. */
function searchedText({ source, title, text }: Recalled): string {
  return source === 'message' || source === 'summary' ? text : `${text}\n${title}`
}

function hitOf(found: Recalled, { start, length }: Span): Hit {
  const from = start < found.text.length ? Math.max(0, start - AROUND.before) : 0
  const part = sliceWhole(found.text, from, AROUND.all)
  const text = `${from > 0 ? '…' : ''}${part}${from + AROUND.all < found.text.length ? '…' : ''}`
  const matched = clip(searchedText(found).slice(start, start + length), AROUND.term)
  return {
    ...found,
    text,
    score: 1,
    relevance: 1,
    explanation: { terms: [matched], parts: { pattern: 1 }, factors: {} },
  }
}
