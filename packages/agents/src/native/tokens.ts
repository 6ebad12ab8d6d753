import type { ContextMessage } from './history.ts'

const BYTES_PER_TOKEN = 4
const MESSAGE_TOKENS = 10
const CALL_TOKENS = 20
/** Providers scale a large image down to about this. */
const IMAGE_TOKENS = 1600

/** An estimate for any model. It counts bytes, since scripts with wide characters take more tokens. */
export function tokensOf(value: unknown): number {
  return Math.ceil(Buffer.byteLength(JSON.stringify(value)) / BYTES_PER_TOKEN)
}

export function tokensOfMessages(messages: ContextMessage[]): number {
  let total = 0
  for (const message of messages) {
    total += MESSAGE_TOKENS + tokensOf(message.text)
    if (message.role === 'user') total += message.images.length * IMAGE_TOKENS
    else for (const call of message.calls) total += CALL_TOKENS + tokensOf(call)
  }
  return total
}

/** `text` within `tokens`: its start and its end, with `note` between them. No character is split. */
export function cutToTokens(text: string, tokens: number, note = '[… cut to fit …]'): string {
  let cut = text
  let side = text.length / 2
  for (let size = tokensOf(cut); size > tokens; size = tokensOf(cut)) {
    side = Math.floor(side * Math.min(0.95, tokens / size))
    if (side <= 0) return ''
    cut = `${text.slice(0, side)}\n${note}\n${text.slice(-side)}`.replace(/\p{Surrogate}/gu, '')
  }
  return cut
}

/** At most `length` code units from `start`, ending on a whole character. */
export function sliceWhole(text: string, start: number, length: number): string {
  return text.slice(start, start + length).replace(/^[\uDC00-\uDFFF]|[\uD800-\uDBFF]$/g, '')
}
