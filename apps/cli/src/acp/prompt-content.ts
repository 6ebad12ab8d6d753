import fs from 'node:fs/promises'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import type * as acp from '@agentclientprotocol/sdk'
import { pathFrom, TenutoError } from '@tenuto/contracts'
import { type AttachedFile, readAttachment } from '../chats/start.ts'

const MAX_NAME = 255

interface Piece {
  text?: string
  file?: AttachedFile
}

/** An editor's prompt as a message and its attachments. */
export async function readPrompt(
  blocks: acp.ContentBlock[],
  checkout: string,
  folder: string | null,
): Promise<{ text: string; files: AttachedFile[] }> {
  const pieces = await Promise.all(blocks.map((block) => readBlock(block, checkout, folder)))
  const files = pieces.flatMap(({ file }) => file ?? [])
  const text = pieces.reduce((all, { text = '' }) => all + (/\S$/.test(all) && /^\S/.test(text) ? ' ' : '') + text, '')
  if (text.trim()) return { text, files }
  if (files.length === 0) throw new TenutoError('invalid_request', 'The prompt is empty. Type a message.')
  return { text: files.map(({ name }) => name).join(', '), files }
}

async function readBlock(block: acp.ContentBlock, checkout: string, folder: string | null): Promise<Piece> {
  switch (block.type) {
    case 'text':
      return { text: block.text }
    case 'image':
    case 'audio': {
      const name = `${block.type}.${block.mimeType.split(/[/+]/)[1] ?? 'bin'}`
      return { file: { name, media_type: block.mimeType, data: block.data } }
    }
    case 'resource_link': {
      const { text, outside } = await locate(block.uri, checkout, folder)
      const isFile = outside && (await fs.stat(outside).catch(() => null))?.isFile()
      return isFile ? { text, file: await readAttachment(outside) } : { text }
    }
    case 'resource': {
      const { resource } = block
      const { text } = await locate(resource.uri, checkout, folder)
      const content =
        'text' in resource
          ? { media_type: 'text/plain', data: Buffer.from(resource.text).toString('base64') }
          : { media_type: resource.mimeType ?? 'application/octet-stream', data: resource.blob }
      return { text, file: { name: text.slice(-MAX_NAME) || 'resource', ...content } }
    }
  }
}

/** A file of the checkout is named from the chat's folder, so that the agent turns to its own copy in the worktree. */
async function locate(
  uri: string,
  checkout: string,
  folder: string | null,
): Promise<{ text: string; outside?: string }> {
  const url = URL.canParse(uri) ? new URL(uri) : null
  if (url?.protocol !== 'file:' || url.host) return { text: uri }
  const named = fileURLToPath(url)
  // The editor may have opened the checkout through a link.
  const file = path.join(await fs.realpath(path.dirname(named)).catch(() => path.dirname(named)), path.basename(named))
  const inside = path.relative(checkout, file)
  return inside.split(path.sep)[0] === '..'
    ? { text: named, outside: named }
    : { text: pathFrom(folder, inside || '.') + url.hash }
}
