import { clip } from '@tenuto/contracts'
import { stem } from 'porter2'
import { PLAIN_FORMS, STOP_WORDS } from './english.ts'

const LONGEST_TERM = 64
/** Scripts that put no space between words, or that join particles to them. */
const UNSPACED =
  '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}'
const UNSPACED_LETTER = `(?=[${UNSPACED}])[\\p{L}\\p{M}]`
const LETTER = `(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])`
const TOKEN = new RegExp(
  `((?:${UNSPACED_LETTER})+)|${LETTER}+(?:(?:_+|[.-])${LETTER}+)*(?:\\+\\+|#(?!${LETTER}))?`,
  'gu',
)
const JOINT = /[_.-]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu}\p{Ll})|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u
const CONTRACTION = /\b\w{2,6}n['’]t\b|(?<=\p{L})['’](?:s|d|m|re|ve|ll)\b/giu
const LATIN_ACCENT = /(?<=[a-z])\p{M}+/giu

/**
 * The terms of a text, in order. The index and queries both use this, in place of the database's own parser, whose
 * answers depend on its locale. An identifier gives its parts and itself; unspaced scripts give letters and pairs.
 */
export function termsOf(text: string, { keepStopWords = false } = {}): string[] {
  const plain = text.normalize('NFKD').replace(LATIN_ACCENT, '').normalize('NFC').replace(CONTRACTION, '')
  const terms: string[] = []
  for (const [token, unspaced] of plain.matchAll(TOKEN)) {
    if (unspaced) {
      addPairs(terms, [...unspaced])
      continue
    }
    const parts = token.split(JOINT).map((part) => part.toLowerCase())
    for (const part of parts) if (keepStopWords || !STOP_WORDS.has(part)) terms.push(termOf(part))
    if (parts.length > 1) terms.push(termOf(parts.join('')))
  }
  return terms
}

function addPairs(terms: string[], letters: string[]): void {
  letters.forEach((letter, index) => {
    if (letters.length === 1 || /\p{sc=Han}/u.test(letter)) terms.push(letter)
    if (index + 1 < letters.length) terms.push(letter + letters[index + 1])
  })
}

function termOf(word: string): string {
  if (word.length > LONGEST_TERM) return clip(word, LONGEST_TERM)
  return /^[a-z]+$/.test(word) ? stem(PLAIN_FORMS.get(word) ?? word) : word
}

/** A text without its letter case and spacing, for telling whether two say the same. */
export function folded(text: string): string {
  return text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim()
}

/** From 0 to 1: the share of their members that two sets have in common. */
export function overlap(first: ReadonlySet<string>, second: ReadonlySet<string>): number {
  const shared = [...first].filter((member) => second.has(member)).length
  return shared === 0 ? 0 : shared / (first.size + second.size - shared)
}
