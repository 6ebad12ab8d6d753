import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-lite.js'
import { utf16fromStringLoose } from '@exodus/bytes/utf16.js'
import { TenutoError } from '@tenuto/contracts'

const LINE = /([^\n]*?)(\r?\n)/gy

/** UTF-8, or what a byte order mark says. Bytes that do not fit become U+FFFD, so this is only for showing. Null if binary. */
export function lossyText(bytes: Uint8Array): string | null {
  const text = legacyHookDecode(bytes)
  return text.includes('\0') ? null : text
}

/** The same, but null unless every U+FFFD in the text is one that the file holds. */
export function exactText(bytes: Uint8Array): string | null {
  const text = lossyText(bytes)
  if (!text?.includes('\uFFFD')) return text
  const written = encodeLike(bytes, text)
  return written.length === bytes.length && written.every((byte, at) => byte === bytes[at]) ? text : null
}

/** The text of a file that a user wrote. Throws for bytes that are not text. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const text = exactText(bytes)
  if (text === null) throw new TenutoError('invalid_request', `${file} is not UTF-8 text. Save it as UTF-8.`)
  return text
}

/** `text` in the encoding of the file that it replaces, with that file's byte order mark. */
export function encodeLike(before: Uint8Array | null, text: string): Uint8Array {
  const encoding = before && getBOMEncoding(before)
  const marked = encoding ? text.replace(/^\uFEFF?/, '\uFEFF') : text
  if (!encoding || encoding === 'utf-8') return new TextEncoder().encode(marked)
  return utf16fromStringLoose(marked, encoding === 'utf-16be' ? 'uint8-be' : 'uint8-le') as Uint8Array
}

/**
 * `text` with the line endings of the text that it replaces. A line that was there keeps its own, and a new one ends as
 * most did. With `keepsCrlf`, a CRLF that `text` spells out stays.
 */
export function withEndingsOf(before: string, text: string, { keepsCrlf = false } = {}): string {
  const old = [...before.matchAll(LINE)]
  if (old.length === 0) return text
  const usual = old.filter(([, , ending]) => ending === '\r\n').length * 2 > old.length ? '\r\n' : '\n'
  const endings = new Map<string, string[]>()
  for (const [, line = '', ending = ''] of old.toReversed()) {
    if (!endings.get(line)?.push(ending)) endings.set(line, [ending])
  }
  return text.replace(LINE, (whole, line: string, ending: string) => {
    const kept = endings.get(line)?.pop() ?? usual
    return keepsCrlf && ending !== '\n' ? whole : line + kept
  })
}
