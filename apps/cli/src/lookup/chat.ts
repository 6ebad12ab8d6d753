import { existsSync } from 'node:fs'
import type { Api, Endpoint } from '@tenuto/client'
import { type Chat, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { UsageError } from '../terminal/failure.ts'
import { canAsk, cancelledByUser, choose } from '../terminal/prompts.ts'
import { ago, count, dotted, shortId } from '../terminal/words.ts'
import { byPrefix } from './by-prefix.ts'
import { currentProject, surroundingChat } from './project.ts'

/** How many of the latest worktrees are searched for hand edits, which no turn has counted yet. */
const SEARCHED_FOR_EDITS = 5

interface ChatTarget {
  api: Api
  endpoint(): Endpoint
  chat: Chat
  id: string
}

export async function findChat(api: Api, typed: string): Promise<Chat> {
  const { items } = await api.listChats({ id_prefix: typed.trim(), limit: 5 })
  if (items.length === 0 && existsSync(typed)) {
    throw new UsageError(
      `"${typed}" is a path, where a chat's id belongs. diff, apply and discard take paths with --file.`,
    )
  }
  return byPrefix(items, typed, 'chat', 'tenuto chats')
}

/** The chat that was named, or else the project's one chat with changes. Null if none has any. */
export async function chatWithChanges(api: Api, invocation: Invocation, typed?: string): Promise<Chat | null> {
  const named = typed ?? (await surroundingChat(api, invocation))
  if (named !== undefined) return findChat(api, named)
  const { id: project_id } = await currentProject(api, invocation)
  const chats = await everyItem((page) => api.listChats({ project_id, ...page }))
  const counted = chats.filter((chat) => chat.changed_files > 0)
  const candidates = counted.length > 0 ? counted : await editedByHand(api, chats)
  return candidates.length > 1 ? chooseAmong(invocation, candidates) : (candidates[0] ?? null)
}

/** The same, but falling back on the project's latest chat. */
export async function likeliestChat(api: Api, invocation: Invocation, typed?: string): Promise<Chat> {
  return (await chatWithChanges(api, invocation, typed)) ?? latestChat(api, invocation)
}

/** The chat that was named, or whose worktree the user is in, or else the project's latest. */
export async function latestOrNamedChat(api: Api, invocation: Invocation, typed: string | undefined): Promise<Chat> {
  const named = typed ?? (await surroundingChat(api, invocation))
  return named === undefined ? latestChat(api, invocation) : findChat(api, named)
}

export async function latestChat(api: Api, invocation: Invocation): Promise<Chat> {
  const project = await currentProject(api, invocation)
  const [chat] = (await api.listChats({ project_id: project.id, limit: 1 })).items
  if (!chat) throw new TenutoError('not_found', `${project.name} has no chat yet. Start one with \`tenuto chat\`.`)
  return chat
}

export function titleOf(chat: Chat): string {
  return chat.title || 'Untitled'
}

async function editedByHand(api: Api, chats: Chat[]): Promise<Chat[]> {
  const live = chats.filter((chat) => chat.worktree_path).slice(0, SEARCHED_FOR_EDITS)
  const changes = await Promise.all(live.map(({ id }) => api.getChanges({ id })))
  const counted = live.map((chat, at) => ({ ...chat, changed_files: changes[at]?.files.length ?? 0 }))
  return counted.filter((chat) => chat.changed_files > 0)
}

async function chooseAmong(invocation: Invocation, chats: Chat[]): Promise<Chat> {
  const options = chats.map((chat) => ({
    value: chat,
    label: `${shortId(chat.id)}  ${titleOf(chat)}`,
    hint: dotted(count(chat.changed_files, 'file'), ago(chat.updated_at)),
  }))
  if (!canAsk(invocation)) {
    const lines = options.map(({ label, hint }) => `  ${label} (${hint})`)
    throw new UsageError(`Several chats have changes. Name one:\n${lines.join('\n')}`)
  }
  const chosen = await choose('Several chats have changes. Which one?', options)
  if (!chosen) throw cancelledByUser()
  return chosen
}

/** Connects, and finds the chat that a command means. `id` is that chat's. */
export async function connectToChat(invocation: Invocation, typed: string | undefined): Promise<ChatTarget> {
  const { api, endpoint } = await connect(invocation)
  const chat = await likeliestChat(api, invocation, typed)
  return { api, endpoint, chat, id: chat.id }
}
