import { createHash } from 'node:crypto'
import { termsOf } from './terms.ts'

/** Verbs that any sentence may have, whatever it is about. */
const EMPTY_TERMS = new Set(termsOf('go goes use make get take need want keep put say'))

/** Joined, they are the text again. */
export function sentencesOf(text: string): string[] {
  return text.split(/(?<=\n|[.!?][ \t]|[。！？])/)
}

/** The terms that tell what a text says, as digests, which can be kept and compared when the words must not be. */
export function fingerprintOf(text: string): Set<string> {
  const terms = [...new Set(termsOf(text))].filter((term) => !EMPTY_TERMS.has(term))
  return new Set(terms.map((term) => createHash('sha256').update(term).digest('base64url').slice(0, 8)))
}
