/** For an estimate. Counting bytes, not characters, keeps it fair to scripts that take a token for each character. */
export const BYTES_PER_TOKEN = 4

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
export function fenced(text: string, language = ''): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2)
  const fence = '`'.repeat(longest + 1)
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`
}

/** The highest cap on each size at which their sum is within `total`. */
export function fairShare(sizes: number[], total: number): number {
  let left = total
  for (const [index, size] of sizes.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (sizes.length - index))
    if (size > share) return share
    left -= size
  }
  return Number.POSITIVE_INFINITY
}

/** For text that goes between tags with these names: nothing in it can close one, in any letter case. */
export function escapeClosingTags(text: string, ...names: string[]): string {
  return text.replace(new RegExp(`</(?=${names.join('|')})`, 'gi'), '<\\/')
}

/** Null for text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return null
  }
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

/** Such as "1 file" or "2 files". */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}

/** Enough of an id to type. */
export function shortId(id: string): string {
  return id.slice(0, 8)
}
