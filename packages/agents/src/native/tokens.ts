import { BYTES_PER_TOKEN } from '@tenuto/contracts'
import type { ContextMessage } from './history.ts'

const MESSAGE_TOKENS = 10
const CALL_TOKENS = 20
/** Providers scale a large image down to about this. */
const IMAGE_TOKENS = 1600

/** An estimate for any model. */
export function tokensOf(value: unknown): number {
  return Math.ceil(Buffer.byteLength(JSON.stringify(value)) / BYTES_PER_TOKEN)
}

export function tokensOfMessages(messages: ContextMessage[]): number {
  let total = 0
  for (const message of messages) {
    total += MESSAGE_TOKENS + tokensOf(message.text)
    if (message.role === 'user') total += message.images.length * IMAGE_TOKENS
    else total += message.calls.reduce((sum, call) => sum + CALL_TOKENS + tokensOf(call), message.replay?.tokens ?? 0)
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
