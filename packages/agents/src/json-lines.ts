import { fairShare } from '@tenuto/contracts'

export const LONGEST_LINE_BYTES = 64 * 2 ** 20
/** Text can take four times its bytes while it is parsed. This much of it is more than a turn keeps of any message. */
export const LINE_TEXT_BYTES = 32 * 2 ** 20
/** Each value costs some fifty bytes, however short it is to write. */
export const MOST_VALUES = 1_000_000

const START_BYTES = 8192

const [QUOTE, BACKSLASH, LETTER_U, COMMA, BRACKET, BRACE] = Buffer.from('"\\u,[{')
/** How the base64 of a file begins, which is of no use once it is cut. */
const FILE_KEY = /"(data|blob)": ?"$/

/** The bytes between a string's quotes. */
interface Span {
  start: number
  end: number
}

/**
 * The lines that each read completes, each fit to be parsed in a bounded heap. One that cannot be made so is dropped as
 * it arrives, and `onOversized` is given its start. The stream is read only as fast as the lines are taken.
 */
export async function* readJsonLines(
  stream: AsyncIterable<Buffer>,
  onOversized: (start: string) => void,
): AsyncGenerator<string[]> {
  let pieces: Buffer[] = []
  let size = 0
  for await (const chunk of stream) {
    const lines: string[] = []
    for (let start = 0; start < chunk.length; ) {
      const newline = chunk.indexOf('\n', start)
      const end = newline === -1 ? chunk.length : newline + 1
      size += end - start
      if (size <= LONGEST_LINE_BYTES) pieces.push(chunk.subarray(start, end))
      else pieces = [startOf(pieces)]
      start = end
      if (newline === -1) continue
      const line = size <= LONGEST_LINE_BYTES && fitJson(Buffer.concat(pieces))
      if (line) lines.push(line.toString())
      else onOversized(startOf(pieces).toString())
      pieces = []
      size = 0
    }
    yield lines
  }
}

function startOf(pieces: Buffer[]): Buffer {
  return Buffer.concat(pieces, START_BYTES)
}

/** JSON whose longest strings have lost their middle, if they had to. Null if it has too many values. */
export function fitJson(json: Buffer): Buffer | null {
  if (json.length <= MOST_VALUES) return json
  const texts = findTexts(json)
  if (!texts) return null
  const sizes = texts.map(({ start, end }) => end - start)
  const share = fairShare(sizes, LINE_TEXT_BYTES)
  const kept: Buffer[] = []
  let copied = 0
  for (const { start, end } of texts.filter(({ start, end }) => end - start > share)) {
    const headEnd = nextCharacter(json, start, start + share / 2)
    const tailStart = nextCharacter(json, headEnd, end - share / 2)
    kept.push(json.subarray(copied, headEnd), Buffer.from(`\\n[… ${tailStart - headEnd} bytes cut …]\\n`))
    copied = tailStart
  }
  return kept.length === 0 ? json : Buffer.concat([...kept, json.subarray(copied)])
}

function findTexts(json: Buffer): Span[] | null {
  const texts: Span[] = []
  let values = 0
  for (let at = 0; at < json.length; at++) {
    const byte = json[at]
    if ((byte === COMMA || byte === BRACKET || byte === BRACE || byte === QUOTE) && ++values > MOST_VALUES) return null
    if (byte !== QUOTE) continue
    const start = ++at
    while (at < json.length && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1
    if (!FILE_KEY.test(json.toString('latin1', Math.max(0, start - 9), start))) texts.push({ start, end: at })
  }
  return texts
}

/** The first place from `wanted` on that splits neither an escape nor a character. `from` is such a place. */
function nextCharacter(json: Buffer, from: number, wanted: number): number {
  let at = from
  while (at < wanted || ((json[at] ?? 0) & 0xc0) === 0x80) {
    if (json[at] !== BACKSLASH) at++
    else at += json[at + 1] === LETTER_U ? 6 : 2
  }
  return at
}
