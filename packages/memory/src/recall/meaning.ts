import type { PassageKey } from '../search/passages.ts'
import type { Similar } from '../search/vectors.ts'
import { termsOf } from '../text/terms.ts'

/** The share of the furthest candidate's cosine that counts as no likeness at all. */
const FLOOR = 0.9
const NAME = /([\p{L}\p{N}]+)(['’]s\b)?/gu

/** How near in meaning each passage is to a query, from 0 to 1. Models' cosines differ, so 0 is set by the candidates. */
export class Meaning {
  readonly passages: Similar[]
  readonly #byKey = new Map<string, Similar & { nearness: number }>()
  readonly #byPlace = new Map<string, number>()
  readonly #byChat = new Map<string, number>()

  /** `nearest` is best first. Those under the cosine `least` are left out. */
  constructor(nearest: Similar[], least: number) {
    const floor = FLOOR * Math.max(0, nearest.at(-1)?.similarity ?? 0)
    this.passages = nearest.filter(({ similarity }) => similarity > 0 && similarity >= least)
    for (const passage of this.passages) {
      const nearness = (passage.similarity - floor) / (1 - floor)
      this.#byKey.set(`${passage.shelf} ${passage.number}`, { ...passage, nearness })
      if (passage.chat_id === null || passage.place === null) continue
      this.#byPlace.set(`${passage.chat_id} ${passage.place}`, nearness)
      if (!this.#byChat.has(passage.chat_id)) this.#byChat.set(passage.chat_id, nearness)
    }
  }

  get best(): number {
    return this.passages[0] ? this.of(this.passages[0]).nearness : 0
  }

  of({ shelf, number }: PassageKey): { nearness: number; similarity: number } {
    return this.#byKey.get(`${shelf} ${number}`) ?? { nearness: 0, similarity: 0 }
  }

  at(chatId: string, place: number): number {
    return this.#byPlace.get(`${chatId} ${place}`) ?? 0
  }

  /** That of its nearest message. */
  ofChat(chatId: string): number {
    return this.#byChat.get(chatId) ?? 0
  }
}

/** Speakers say "I", not their own names. With the name left in, the nearest messages are those that greet them. */
export function inFirstPerson(query: string, speakers: string[]): string {
  if (speakers.length === 0) return query
  return query.replace(NAME, (whole, word: string, owns?: string) => {
    if (!speakers.includes(termsOf(word).at(-1) ?? '')) return whole
    return owns ? 'my' : 'I'
  })
}
