import type { Api } from '@tenuto/client'
import { hasCode, type Project } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, confirm } from '../terminal/prompts.ts'

/** A worktree's folder is named after its chat. */
const LIKE_AN_ID = /^[0-9a-f]{20}$/

/** The project of the current folder, which is added if it is new. Inside a chat's worktree, it is that chat's. */
export async function currentProject(api: Api, invocation: Invocation): Promise<Project> {
  const chatId = await surroundingChat(api, invocation)
  if (chatId) return api.getProject({ id: (await api.getChat({ id: chatId })).project_id })
  return api.createProject({ path: process.cwd(), prefer_known: true })
}

export async function currentProjectIfAny(api: Api, invocation: Invocation): Promise<Project | null> {
  try {
    return await currentProject(api, invocation)
  } catch (error) {
    if (hasCode(error, 'not_a_git_repo')) return null
    throw error
  }
}

/** The chat that a slash command was typed in, or whose worktree holds the current folder. */
export async function surroundingChat(api: Api, { chatId }: Invocation): Promise<string | undefined> {
  if (chatId) return chatId
  const here = `${process.cwd()}/`
  for (const id_prefix of here.split('/').filter((name) => LIKE_AN_ID.test(name))) {
    const [chat] = (await api.listChats({ id_prefix })).items
    if (chat?.worktree_path && here.startsWith(`${chat.worktree_path}/`)) return chat.id
  }
  return undefined
}

/** Before a new chat: tells of settings that are not in force, and offers the set-up and checks that the manifests suggest. */
export async function reviewSettings(api: Api, invocation: Invocation, id: string): Promise<void> {
  const { trust, proposed_setup, proposed_checks } = await api.getProject({ id })
  if (trust === 'untrusted' || trust === 'changed') {
    const state = trust === 'changed' ? 'has changed since you trusted it' : 'is not trusted yet'
    warn(`What .tenuto/ sets up ${state}, so it is ignored. \`tenuto project trust\` shows it and turns it on.`)
    return
  }
  if (proposed_setup && canAsk(invocation)) {
    const accepted = await confirm(`Run \`${printableLine(proposed_setup)}\` in each new worktree of this project?`)
    if (accepted === null) return
    await api.updateProject({ id, setup: accepted ? proposed_setup : '' })
  }
  if (proposed_checks.length > 0 && canAsk(invocation)) {
    const accepted = await confirm(`Check each turn's changes with \`${printableLine(proposed_checks.join('; '))}\`?`)
    if (accepted !== null) await api.updateProject({ id, checks: accepted ? proposed_checks : [] })
  }
}
