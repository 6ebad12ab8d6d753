import fs from 'node:fs/promises'
import path from 'node:path'
import type { Api } from '@tenuto/client'
import {
  type Chat,
  hasCode,
  MAX_ATTACHMENT_BYTES,
  type NewChat,
  type Permissions,
  type Project,
  TenutoError,
} from '@tenuto/contracts'
import { exactText } from '@tenuto/formats/text'
import { type Invocation, typedPath } from '../action.ts'
import { findChat, latestChat } from '../lookup/chat.ts'
import { currentProject, reviewSettings } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { warn } from '../terminal/output.ts'

export interface ChatOptions {
  agent?: string
  model?: string
  mode?: string
  chat?: string
  continue?: boolean
  permissions?: Permissions
  base?: string
  folder?: string
  autoApply?: boolean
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
  const { permissions, base, issue, pullRequest: pull_request, ask, folder, autoApply: auto_apply } = options
  if (options.chat !== undefined && options.continue) throw new UsageError('Name a chat or pass --continue, not both.')
  if (options.chat !== undefined || options.continue) {
    const [flag] =
      Object.entries({ base, folder, issue, 'pull-request': pull_request }).find(([, value]) => value) ?? []
    if (flag) throw new UsageError(`--${flag} is for a new chat.`)
    const chat = options.chat === undefined ? await latestChat(api, invocation) : await findChat(api, options.chat)
    const isChanged = permissions !== undefined || auto_apply !== undefined
    return { chat: isChanged ? await api.updateChat({ id: chat.id, permissions, auto_apply }) : chat, isNew: false }
  }
  const project = await currentProject(api, invocation)
  const project_id = project.id
  if (!ask) await reviewSettings(api, invocation, project_id)
  const request = { project_id, permissions, base, issue, pull_request, access: ask ? 'read_only' : 'write' } as const
  const fields = { ...request, auto_apply, trust_fork: options.trustFork }
  const creating =
    folder === undefined
      ? createChatAt(api, project, process.cwd(), fields)
      : api.createChat({ ...fields, folder: await fromTop(project, typedPath(folder)) })
  const chat = await creating.catch((error: unknown) => {
    if (!pull_request || !hasCode(error, 'untrusted_project')) throw error
    throw new TenutoError(error.code, `${error.message} Then pass --trust-fork.`)
  })
  return { chat, isNew: true }
}

/** A chat that starts where the user is, or at the top if no chat can start there. */
export async function createChatAt(api: Api, project: Project, place: string, fields: NewChat): Promise<Chat> {
  const folder = await fromTop(project, place)
  // Such as in another chat's worktree.
  if (folder.split(path.sep)[0] === '..') return api.createChat(fields)
  return api.createChat({ ...fields, folder }).catch((error: unknown) => {
    if (!hasCode(error, 'invalid_request') || error.details.folder === undefined) throw error
    warn(`${error.message} This one starts at the project's top.`)
    return api.createChat(fields)
  })
}

async function fromTop(project: Project, place: string): Promise<string> {
  return path.relative(project.path, await fs.realpath(place).catch(() => place))
}

/** Keeps the list free of chats in which nothing happened. */
export async function deleteIfUnused(api: Api, id: string): Promise<boolean> {
  const [{ title, last_seq }, { items }] = await Promise.all([api.getChat({ id }), api.listMessages({ id, limit: 1 })])
  const unused = !title && last_seq === 0 && items.length === 0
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
