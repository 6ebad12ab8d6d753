import type { Explanation } from '@tenuto/contracts'
import { groupBy } from '../rows.ts'
import type { Located } from '../search/passages.ts'
import { closeness, tellsTime } from '../text/periods.ts'
import { BY_SPEAKER, IN_MONTH, type KeywordScores } from './keywords.ts'
import type { Meaning } from './meaning.ts'
import type { Query } from './query.ts'

/** The share of a score that passes to the next message (more if it asked a question), the one before, and two away. */
const PASSED = { on: 0.4, toAnswer: 0.7, back: 0.25, far: 0.25 }
/** What the best chat, and the time that the query names, add as shares of the best passage's score. */
const ADDED = { context: 0.5, date: 0.2 }
/** What nearness in meaning adds, in rarest words: a passage's own, and that of the nearest in its chat. */
const MEANING = { own: 6, context: 3 }
/** A passage with every word of the query counts as this share of the nearest, at least. Models cannot tell ids apart. */
const EXACT_NEARNESS = 0.7
const FACTORS = { wholeQuery: 1.5, entry: 1.5, speaker: 1.8, date: 2.5, tellsWhen: 1.5, question: 0.75 }

export interface Evidence {
  score: number
  /** The query's terms that it holds, as bits. */
  matched: number
  hints: number
}

export function evidenceOf({ shelves }: KeywordScores, { shelf, number }: Pick<Located, 'shelf' | 'number'>): Evidence {
  const scores = shelves.get(shelf)
  const at = number - (scores?.first ?? 0)
  return { score: scores?.scores[at] ?? 0, matched: scores?.matched[at] ?? 0, hints: scores?.hints[at] ?? 0 }
}

/** A first guess at a score's factors, from the index alone. */
export function estimateScore(score: number, hints: number): number {
  return score * (hints & BY_SPEAKER ? FACTORS.speaker : 1) * (hints & IN_MONTH ? FACTORS.date : 1)
}

export function weightOf({ weights }: KeywordScores, matched: number): number {
  return weights.reduce((sum, weight, index) => (matched & (1 << index) ? sum + weight : sum), 0)
}

/** Scores a passage in its conversation: an answer seldom repeats the question's words, but stands next to them. */
export class Ranking {
  readonly #byPlace = new Map<string, Evidence>()
  readonly #chats = new Map<string | null, number>()
  readonly #best: number
  readonly #speakerHint: number

  constructor(
    private readonly query: Query,
    private readonly keywords: KeywordScores,
    candidates: Located[],
    private readonly meaning: Meaning,
  ) {
    this.#best = Math.max(0, ...candidates.map((passage) => evidenceOf(keywords, passage).score))
    this.#speakerHint = candidates.some((passage) => evidenceOf(keywords, passage).hints & BY_SPEAKER) ? BY_SPEAKER : 0
    const messages = candidates.filter((passage) => passage.place !== null)
    for (const passage of [...messages, ...meaning.passages])
      this.#byPlace.set(`${passage.chat_id} ${passage.place}`, evidenceOf(keywords, passage))
    for (const [chatId, passages] of groupBy(messages, (passage) => passage.chat_id)) {
      this.#chats.set(chatId, this.#scoreChat(passages))
    }
    const bestChat = Math.max(...this.#chats.values())
    for (const [chatId, score] of this.#chats) this.#chats.set(chatId, bestChat > 0 ? score / bestChat : 0)
  }

  /** Enough to choose which places are worth reading. Who spoke at an unmatched place is not known yet, so it may be anyone. */
  guess(chatId: string, place: number, neighbour: Located): number {
    const own = this.#at(chatId, place)
    const hints = this.#byPlace.has(`${chatId} ${place}`)
      ? own.hints
      : evidenceOf(this.keywords, neighbour).hints | this.#speakerHint
    const words = own.score + this.#neighbours(chatId, place, true) + this.#chatPart(chatId)
    const meaning = this.#meaningPart(this.meaning.at(chatId, place), this.meaning.ofChat(chatId), own.matched)
    return estimateScore(words + meaning, hints)
  }

  explain(passage: Located & { text: string; created_at: Date; follows_question: boolean }): Explanation {
    const { chat_id: chatId, place, text } = passage
    const { score, matched, hints } = evidenceOf(this.keywords, passage)
    const source = this.keywords.shelves.get(passage.shelf)?.shelf.source
    const inChat = chatId !== null && place !== null
    const near = inChat
      ? [-2, -1, 1].reduce((bits, step) => bits | this.#at(chatId, place + step).matched, matched)
      : matched
    const all = weightOf(this.keywords, -1)
    const time = closeness(passage.created_at.getTime(), this.query.periods)
    const { nearness } = this.meaning.of(passage)
    const parts = {
      words: score,
      neighbours: inChat ? this.#neighbours(chatId, place, passage.follows_question) : 0,
      // A text that stands alone is its own context.
      context: inChat ? this.#chatPart(chatId) : ADDED.context * score,
      meaning: this.#meaningPart(nearness, inChat ? this.meaning.ofChat(chatId) : nearness, matched),
      date: time * ADDED.date * (this.#best || 1),
    }
    const factors = {
      coverage: all > 0 ? 1 + ((FACTORS.wholeQuery - 1) * weightOf(this.keywords, near)) / all : 1,
      entry: source === 'memory' ? FACTORS.entry : 1,
      speaker: hints & BY_SPEAKER ? FACTORS.speaker : 1,
      date: 1 + (FACTORS.date - 1) * time,
      'tells when': this.query.asksWhen && tellsTime(text) ? FACTORS.tellsWhen : 1,
      question: inChat && /[?？]$/.test(text) ? FACTORS.question : 1,
    }
    const terms = this.query.terms.filter((_, index) => matched & (1 << index))
    return { terms, parts: without(parts, 0), factors: without(factors, 1) }
  }

  #at(chatId: string, place: number): Evidence {
    return this.#byPlace.get(`${chatId} ${place}`) ?? { score: 0, matched: 0, hints: 0 }
  }

  #neighbours(chatId: string, place: number, followsQuestion: boolean): number {
    const score = (step: number): number => this.#at(chatId, place + step).score
    return (
      (followsQuestion ? PASSED.toAnswer : PASSED.on) * score(-1) +
      PASSED.back * score(1) +
      PASSED.far * (score(-2) + score(2))
    )
  }

  #meaningPart(own: number, context: number, matched: number): number {
    const isExact = matched !== 0 && this.query.terms.every((_, index) => matched & (1 << index))
    const least = isExact ? EXACT_NEARNESS * this.meaning.best : 0
    return this.keywords.rarest * (MEANING.own * Math.max(own, least) + MEANING.context * Math.max(context, least))
  }

  #chatPart(chatId: string): number {
    return ADDED.context * this.#best * (this.#chats.get(chatId) ?? 0)
  }

  /** BM25 with the chat as one text. */
  #scoreChat(passages: Located[]): number {
    const matches = passages.map((passage) => evidenceOf(this.keywords, passage).matched)
    return this.keywords.weights.reduce((sum, weight, index) => {
      const count = matches.filter((bits) => bits & (1 << index)).length
      return sum + (weight * count) / (count + 1)
    }, 0)
  }
}

export function scoreOf({ parts, factors }: Explanation): number {
  const sum = Object.values(parts).reduce((total, part) => total + part, 0)
  return Object.values(factors).reduce((product, factor) => product * factor, sum)
}

function without(figures: Record<string, number>, neutral: number): Record<string, number> {
  return Object.fromEntries(Object.entries(figures).filter(([, figure]) => Math.abs(figure - neutral) > 1e-4))
}
