import { type Attachment, MAX_ATTACHMENT_BYTES } from '@tenuto/contracts'
import { bytes } from '../kit/format.tsx'
import { dataUrl } from '../kit/picture.tsx'
import { api } from './api.ts'

/** Stores a file with the chat `id`. */
export async function upload(id: string, file: File): Promise<Attachment> {
  if (file.size > MAX_ATTACHMENT_BYTES) {
    throw new Error(`${file.name} is ${bytes(file.size)}. An attachment can be at most ${bytes(MAX_ATTACHMENT_BYTES)}.`)
  }
  const url = await dataUrl(file)
  const data = file.size === 0 ? '' : url.slice(url.indexOf(',') + 1)
  return api.uploadAttachment({ id, name: file.name, media_type: file.type || 'application/octet-stream', data })
}
