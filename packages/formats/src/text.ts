import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-lite.js'
import { utf16fromStringLoose } from '@exodus/bytes/utf16.js'
import { TenutoError } from '@tenuto/contracts'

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
