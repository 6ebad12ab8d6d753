import { TenutoError } from '@tenuto/contracts'
import { exactText } from '@tenuto/formats'
import type { PromptAttachment } from './session.ts'

/** The file's text, or null if it is binary. The bytes decide, since browsers label source files wrongly or not at all. */
export function attachmentText({ data, mediaType }: PromptAttachment): string | null {
  return mediaType === 'application/pdf' ? null : exactText(data)
}

/** The kinds of image that every provider API takes. */
export function isModelImage({ mediaType }: PromptAttachment): boolean {
  return /^image\/(png|jpeg|gif|webp)$/.test(mediaType)
}

export function base64(data: Uint8Array): string {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString('base64')
}

export function unsupportedAttachment({ name, mediaType }: PromptAttachment, taker: string): TenutoError {
  const remedy = 'Send the message without it, or choose an agent or model that takes such files.'
  return new TenutoError('unsupported_attachment', `${taker} does not take ${mediaType} files (${name}). ${remedy}`)
}
