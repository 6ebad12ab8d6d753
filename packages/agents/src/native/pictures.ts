import type { PromptAttachment } from '../session.ts'
import type { ContextMessage } from './history.ts'
import { tokensOfMessages } from './tokens.ts'

const MOST_KEPT = 4
/** The smallest limit among the providers is 5 MB of base64. */
export const LARGEST_PICTURE = 3.5 * 2 ** 20
const SIGNATURES = { png: /^89504e47/, jpeg: /^ffd8ff/, gif: /^474946383[79]61/, webp: /^52494646.{8}57454250/ }

/** Null unless the bytes are an image of a kind that every provider API takes. */
export function pictureType(bytes: Buffer): string | null {
  const start = bytes.subarray(0, 12).toString('hex')
  const [kind] = Object.entries(SIGNATURES).find(([, signature]) => signature.test(start)) ?? []
  return kind ? `image/${kind}` : null
}

/**
 * The newest images that a turn's calls have read, by call. The transcript does not keep them. Each goes to the model
 * in a message after its call, since chat completions take no image in a result.
 */
export class Pictures {
  readonly #byCall = new Map<string, ContextMessage>()
  #areWithdrawn = false

  /** `areAttached`: the turn's own message has images. */
  constructor(private readonly areAttached: boolean) {}

  add(callId: string, image: PromptAttachment): void {
    this.#byCall.set(callId, { role: 'user', text: `(This is ${image.name}, which you read.)`, images: [image] })
    for (const id of [...this.#byCall.keys()].slice(0, -MOST_KEPT)) this.#byCall.delete(id)
  }

  /** What they take, after the oldest that are over `most` have been dropped. */
  fit(most: number): number {
    const tokens = (): number => tokensOfMessages([...this.#byCall.values()])
    for (const id of this.#byCall.keys()) if (tokens() > most) this.#byCall.delete(id)
    return tokens()
  }

  /** Has a note stand for each image from now on. False if `refused` held none, or the user is asking about one. */
  withdraw(refused: ContextMessage[]): boolean {
    if (this.areAttached || !refused.some(hasImages)) return false
    this.#areWithdrawn = true
    return true
  }

  into(context: ContextMessage[]): ContextMessage[] {
    const messages = context.flatMap((message) => [
      message,
      ...(message.role === 'assistant' ? message.calls.flatMap(({ id }) => this.#byCall.get(id) ?? []) : []),
    ])
    return this.#areWithdrawn ? messages.map(withoutImages) : messages
  }
}

function hasImages(message: ContextMessage): boolean {
  return message.role === 'user' && message.images.length > 0
}

function withoutImages(message: ContextMessage): ContextMessage {
  if (!hasImages(message)) return message
  return { role: 'user', text: `(This model cannot be shown the image that was here.)\n\n${message.text}`, images: [] }
}
