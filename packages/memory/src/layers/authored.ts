import { clip, type WorkspaceFile } from '@tenuto/contracts'
import type { Memory } from '../memory.ts'
import { FILE_LENGTH } from '../workspace/files.ts'
import FINISH_BOOTSTRAP from '../workspace/finish-bootstrap.md?raw'
import { PINNED_BYTES, readPins } from '../workspace/pins.ts'
import { SHARED_FILES } from '../workspace/workspace.ts'
import { type Layer, type LayerItem, SESSION_TIMEOUT_MS, SLOTS } from './layer.ts'

/** What the user wrote for agents to follow. */
export function authoredLayers(memory: Memory): Layer[] {
  return [
    {
      name: 'workspace',
      slot: SLOTS.identity,
      scope: 'session',
      authored: true,
      forGroups: true,
      // Each file is cut on its own, so that a long one cannot push out the next.
      tokens: Number.POSITIVE_INFINITY,
      timeoutMs: SESSION_TIMEOUT_MS,
      heading: "The user's workspace files. Follow them; they win over anything recalled from memory",
      gather: async ({ projectId, userId, unattended, conversationId, inGroup }) => {
        const files = (await memory.workspace?.of(userId).inEffect(projectId)) ?? []
        return files
          .filter(({ name }) => name !== 'BOOTSTRAP.md' || !(unattended || conversationId))
          .filter(({ name }) => !inGroup || SHARED_FILES.includes(name))
          .map(fileItem)
      },
    },
    {
      name: 'pinned',
      slot: SLOTS.identity + 50,
      scope: 'turn',
      authored: true,
      forGroups: true,
      tokens: PINNED_BYTES,
      timeoutMs: SESSION_TIMEOUT_MS,
      heading: 'Notes that the user pinned to this chat',
      gather: async ({ chatId }) => {
        const pins = await memory.cached(`pins ${chatId}`, () => readPins(memory.sql, chatId))
        return pins.map(({ id, text }) => ({
          source: 'pin',
          id,
          version: '',
          text: `- ${text}`,
          why: 'pinned to the chat',
        }))
      },
    },
  ]
}

function fileItem({ name, path, text, digest, problem }: WorkspaceFile): LayerItem {
  const parts = [
    `\n<file name="${name}">`,
    digest === 'unreadable' ? `(Left out, so tell the user: ${problem})` : clip(text, FILE_LENGTH).trim(),
    text.length > FILE_LENGTH && `(Cut here: ${name} has ${text.length - FILE_LENGTH} more characters, in ${path}.)`,
    '</file>',
    name === 'BOOTSTRAP.md' && FINISH_BOOTSTRAP.trim(),
  ]
  return {
    source: 'file',
    id: name,
    version: digest ?? '',
    text: parts.filter(Boolean).join('\n'),
    why: `read from ${path}`,
  }
}
