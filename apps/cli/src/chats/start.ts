import fs from 'node:fs/promises'
import path from 'node:path'
import type { Api } from '@tenuto/client'
import { type Chat, hasCode, MAX_ATTACHMENT_BYTES, type Permissions, TenutoError } from '@tenuto/contracts'
import { exactText } from '@tenuto/formats/text'
import { type Invocation, typedPath } from '../action.ts'
import { findChat, latestChat } from '../lookup/chat.ts'
import { currentProject, reviewSettings } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'

export interface ChatOptions {
  agent?: string
  model?: string
  mode?: string
  chat?: string
  continue?: boolean
  permissions?: Permissions
  base?: string
  issue?: string
  pullRequest?: string
  trustFork?: boolean
  ask?: boolean
}

export interface AttachedFile {
  name: string
  media_type: string
  data: string
}

/** The chat that the options name, or else a new one on the current repo. */
export async function openChat(
  api: Api,
  invocation: Invocation,
  options: ChatOptions,
): Promise<{ chat: Chat; isNew: boolean }> {
  const { permissions, base, issue, pullRequest: pull_request, ask } = options
  if (options.chat !== undefined && options.continue) throw new UsageError('Name a chat or pass --continue, not both.')
  if (options.chat !== undefined || options.continue) {
    const [flag] = Object.entries({ base, issue, 'pull-request': pull_request }).find(([, value]) => value) ?? []
    if (flag) throw new UsageError(`--${flag} is for a new chat.`)
    const chat = options.chat === undefined ? await latestChat(api, invocation) : await findChat(api, options.chat)
    return { chat: permissions ? await api.updateChat({ id: chat.id, permissions }) : chat, isNew: false }
  }
  const { id: project_id } = await currentProject(api, invocation)
  if (!ask) await reviewSettings(api, invocation, project_id)
  const request = { project_id, permissions, base, issue, pull_request, access: ask ? 'read_only' : 'write' } as const
  const chat = await api.createChat({ ...request, trust_fork: options.trustFork }).catch((error: unknown) => {
    if (!pull_request || !hasCode(error, 'untrusted_project')) throw error
    throw new TenutoError(error.code, `${error.message} Then pass --trust-fork.`)
  })
  return { chat, isNew: true }
}

/** Keeps the list free of chats in which nothing happened. */
export async function deleteIfUnused(api: Api, id: string): Promise<boolean> {
  const [{ title, worktree_path }, { items }] = await Promise.all([
    api.getChat({ id }),
    api.listMessages({ id, limit: 1 }),
  ])
  const unused = !title && !worktree_path && items.length === 0
  if (unused) await api.deleteChat({ id })
  return unused
}

export async function readAttachment(typed: string): Promise<AttachedFile> {
  const file = typedPath(typed)
  const stat = await fs.stat(file).catch(() => null)
  if (!stat?.isFile()) throw new TenutoError('not_found', `There is no file ${file} to attach.`)
  if (stat.size > MAX_ATTACHMENT_BYTES)
    throw new TenutoError('too_large', `${file} is over the 20 MiB that can be attached.`)
  const content = await fs.readFile(file)
  return { name: path.basename(file), media_type: await mediaTypeOf(file, content), data: content.toString('base64') }
}

/** Text goes by its content, since the table of extensions takes `.ts` for a video. */
async function mediaTypeOf(file: string, content: Buffer): Promise<string> {
  if (exactText(content) !== null && !/\.pdf$/i.test(file)) return 'text/plain'
  return (await import('mime/lite')).default.getType(file) ?? 'application/octet-stream'
}
