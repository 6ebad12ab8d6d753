import { TenutoError } from '@tenuto/contracts'
import { exactText } from '@tenuto/formats'
import type { PromptAttachment } from './session.ts'

/** The file's text, or null if it is binary. The bytes decide, since browsers label source files wrongly or not at all. */
export function attachmentText({ data, mediaType }: PromptAttachment): string | null {
  return mediaType === 'application/pdf' ? null : exactText(data)
}

/** What an agent is told of a file that it is given as bytes. */
export function describeBytes({ name, mediaType }: PromptAttachment): string {
  return `The attached file ${JSON.stringify(name)} (${mediaType}) is not UTF-8 text.`
}

/** The kinds of image that every provider API takes. */
export function isModelImage({ mediaType }: PromptAttachment): boolean {
  return /^image\/(png|jpeg|gif|webp)$/.test(mediaType)
}

export function base64(data: Uint8Array): string {
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString('base64')
}

/** A file that an agent sent in base64, named by its address or else by its type. Null if it is empty. */
export function sentFile(encoded: string, declared?: string | null, address?: string | null): PromptAttachment | null {
  const data = Buffer.from(encoded, 'base64')
  const mediaType =
    /^[\w.+-]{1,100}\/[\w.+-]{1,100}(?=;|$)/.exec(declared ?? '')?.[0].toLowerCase() ?? 'application/octet-stream'
  const [kind, ending] = mediaType.split(/[/+]/)
  const name = /(?:^|\/)([\p{L}\p{N} ._-]+\.\w+)$/u.exec(address?.slice(-200) ?? '')?.[1] ?? `${kind}.${ending}`
  return data.length > 0 ? { name, mediaType, data } : null
}

export function unsupportedAttachment({ name, mediaType }: PromptAttachment, taker: string): TenutoError {
  const remedy = 'Send the message without it, or choose an agent or model that takes such files.'
  return new TenutoError('unsupported_attachment', `${taker} does not take ${mediaType} files (${name}). ${remedy}`)
}
