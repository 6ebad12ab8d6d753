import { existsSync } from 'node:fs'
import path from 'node:path'
import { clip, TenutoError } from '@tenuto/contracts'
import { FILE_LENGTH, type Layer, readOne, replaceFile, SLOTS, type Workspace } from '@tenuto/memory'

const NAME = 'CHANNEL.md'
const TIMEOUT_MS = 2000

interface File {
  path: string
  text: string
  digest: string | null
}

/** Each conversation's `CHANNEL.md`, among the workspace files. */
export class Instructions {
  constructor(private readonly workspace: Workspace) {}

  read(conversationId: string): File {
    const file = path.join(this.workspace.folder, 'channels', conversationId, NAME)
    if (!existsSync(file)) return { path: file, text: '', digest: null }
    const { text, digest, problem } = readOne(NAME, file)
    if (digest === 'unreadable') throw new TenutoError('invalid_state', `${file}: ${problem}`)
    return { path: file, text, digest }
  }

  save(conversationId: string, { text, digest }: Omit<File, 'path'>): File {
    const file = this.read(conversationId)
    if (file.digest !== digest)
      throw new TenutoError('conflict', `${NAME} has changed since you opened it. Copy your text, and open it again.`)
    replaceFile(file.path, text)
    return this.read(conversationId)
  }

  /** A session is given it again whenever it changes. */
  layer(): Layer {
    return {
      name: 'channel',
      slot: SLOTS.identity + 20,
      scope: 'turn',
      authored: true,
      forGroups: true,
      tokens: Number.POSITIVE_INFINITY,
      timeoutMs: TIMEOUT_MS,
      heading: `${NAME}, for this conversation. Follow it, in place of any earlier one`,
      gather: async ({ conversationId }) => {
        const file = conversationId ? this.read(conversationId) : null
        if (!file?.text.trim()) return []
        const text = clip(file.text, FILE_LENGTH).trim()
        return [{ source: 'file', id: NAME, version: file.digest ?? '', text, why: `read from ${file.path}` }]
      },
    }
  }
}
