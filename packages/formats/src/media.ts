import { exactText, lossyText } from './text.ts'

const NEVER_TEXT = /^(image\/(?!svg)|audio\/|video\/|application\/pdf$)/

/** A file's type by its bytes, since a name or a browser's label is often wrong. `declared` counts where they say nothing. */
export async function mediaTypeOf(bytes: Uint8Array, declared: string): Promise<string> {
  const { fileTypeFromBuffer } = await import('file-type')
  const found = (await fileTypeFromBuffer(bytes).catch(() => undefined))?.mime
  if (found === 'application/pdf') return found
  // Some signatures are two letters, with which a text can begin too.
  if (exactText(bytes) !== null) return NEVER_TEXT.test(declared) ? 'text/plain' : declared
  if (declared.startsWith('text/') && lossyText(bytes) !== null) return declared
  return found === 'image/apng' ? 'image/png' : (found ?? declared)
}
