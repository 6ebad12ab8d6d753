import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto'
import type { IncomingFile, OutgoingFile } from '../../adapter.ts'
import { fetchFile } from '../../download.ts'
import { ChannelError, failureOf } from '../../errors.ts'
import { request } from '../../transport/http.ts'
import { type Account, call } from './api.ts'

/** WeChat's choice. Each file has a key of its own. */
const CIPHER = 'aes-128-ecb'
const BLOCK_BYTES = 16

type Media = { encrypt_query_param?: string; full_url?: string; aes_key?: string }

export interface Item {
  type?: number
  text_item?: { text?: string }
  /** With what WeChat heard in it. */
  voice_item?: { text?: string }
  image_item?: { media?: Media; aeskey?: string; mid_size?: number }
  file_item?: { media?: Media; file_name?: string; len?: string }
  video_item?: { media?: Media }
  ref_msg?: { title?: string; message_item?: Item }
}

export function filesIn({ image_item: image, file_item: file, video_item: video }: Item): IncomingFile[] {
  if (image?.media) {
    const ref = { ...image.media, aes_key: image.aeskey ? btoa(image.aeskey) : image.media.aes_key }
    return [{ name: 'image.jpg', mediaType: 'image/jpeg', ref }]
  }
  if (video?.media) return [{ name: 'video.mp4', mediaType: 'video/mp4', ref: video.media }]
  if (!file?.media) return []
  const size = Number(file.len) || undefined
  return [{ name: file.file_name ?? 'file', mediaType: 'application/octet-stream', size, ref: file.media }]
}

export async function download(cdn: string, { ref }: IncomingFile, maxBytes: number): Promise<Uint8Array> {
  const { full_url, encrypt_query_param = '', aes_key } = ref as Media
  const url = full_url || `${cdn}/download?encrypted_query_param=${encodeURIComponent(encrypt_query_param)}`
  const fetched = await fetchFile(url, maxBytes + BLOCK_BYTES)
  const data = aes_key ? decrypt(fetched, Buffer.from(aes_key, 'base64')) : fetched
  if (data.length > maxBytes) throw new ChannelError('refused', 'The file is too large.')
  return data
}

/** The key comes as its 16 bytes, or as their 32 hexadecimal digits. */
function decrypt(data: Uint8Array, key: Buffer): Buffer {
  try {
    const decipher = createDecipheriv(CIPHER, key.length === BLOCK_BYTES ? key : Buffer.from(String(key), 'hex'), null)
    return Buffer.concat([decipher.update(data), decipher.final()])
  } catch {
    throw new ChannelError('refused', 'The file cannot be decrypted.')
  }
}

/** Gives the item by which a message refers to the file. */
export async function upload(account: Account, cdn: string, userId: string, file: OutgoingFile): Promise<Item> {
  const { name, mediaType, data } = file
  const isImage = /^image\/(png|jpeg|gif|webp)$/.test(mediaType)
  const key = randomBytes(BLOCK_BYTES)
  const cipher = createCipheriv(CIPHER, key, null)
  const body = Buffer.concat([cipher.update(data), cipher.final()])
  const filekey = randomBytes(16).toString('hex')
  const slot = await call<{ upload_full_url?: string; upload_param?: string }>(account, 'getuploadurl', {
    filekey,
    media_type: isImage ? 1 : 3,
    to_user_id: userId,
    rawsize: data.length,
    rawfilemd5: createHash('md5').update(data).digest('hex'),
    filesize: body.length,
    no_need_thumb: true,
    aeskey: key.toString('hex'),
  })
  const query = new URLSearchParams({ encrypted_query_param: slot.upload_param ?? '', filekey })
  const headers = { 'content-type': 'application/octet-stream' }
  const response = await request('WeChat', slot.upload_full_url || `${cdn}/upload?${query}`, { headers, body })
  await response.body?.cancel()
  const encrypt_query_param = response.headers.get('x-encrypted-param')
  if (!response.ok || !encrypt_query_param)
    throw new ChannelError(failureOf(response.status), `WeChat did not take the file (${response.status}).`)
  const media = { encrypt_query_param, aes_key: btoa(key.toString('hex')), encrypt_type: 1 }
  if (isImage) return { type: 2, image_item: { media, mid_size: body.length } }
  return { type: 4, file_item: { media, file_name: name, len: String(data.length) } }
}
