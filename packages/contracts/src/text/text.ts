/** For an estimate. Counting bytes, not characters, keeps it fair to scripts that take a token for each character. */
export const BYTES_PER_TOKEN = 4

/** A file's encoding, by its byte order mark; without one, UTF-8. */
export function encodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8'
}

/** A file's text, without its byte order mark. Bytes that are not text become U+FFFD, or with `fatal` throw. */
export function decodeText(bytes: Uint8Array, { fatal = false } = {}): string {
  return new TextDecoder(encodingOf(bytes), { fatal }).decode(bytes)
}

/** With no byte order mark, and with every line ending as `\n`. */
export function plainLines(text: string): string {
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')
}

/** At most `length` code units from `start`, with no half of a character at either end. */
export function sliceWhole(text: string, start: number, length: number): string {
  return text.slice(start, start + length).replace(/^[\uDC00-\uDFFF]|[\uD800-\uDBFF]$/g, '')
}

/** At most `length` characters, never half of one. */
export function clip(text: string, length: number): string {
  return sliceWhole(text, 0, length)
}

/** At most `length` characters, of which the last is an ellipsis if any were left out. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${clip(text, length - 1)}…` : text
}

/** One line of at most `length` characters. */
export function excerpt(text: string, length: number): string {
  return shorten(text.replace(/\s+/g, ' ').trim(), length)
}

/** A Markdown code block, whose fence is longer than any run of backticks inside it. */
export function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2)
  const fence = '`'.repeat(longest + 1)
  return `${fence}\n${text.trimEnd()}\n${fence}`
}
