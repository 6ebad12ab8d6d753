import type { Api } from '@tenuto/client'
import { hasCode, type NewProject, type Project, TenutoError } from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { savedLogin } from '../connection/locate.ts'
import { everyItem } from '../connection/pages.ts'
import { warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, confirm } from '../terminal/prompts.ts'
import { byName } from './by-prefix.ts'

/** A worktree's folder is named after its chat. */
const LIKE_AN_ID = /^[0-9a-f]{20}$/

/** The project of the current folder, which is added if it is new. Inside a chat's worktree, it is that chat's. */
export async function currentProject(api: Api, invocation: Invocation): Promise<Project> {
  const chatId = await surroundingChat(api, invocation)
  if (chatId) return api.getProject({ id: (await api.getChat({ id: chatId })).project_id })
  return projectAt(api, invocation.home, { path: process.cwd(), prefer_known: true })
}

/** Adds it if it is new and the user may. A team's service has checkouts of its own, so there it is only looked for. */
export async function projectAt(api: Api, home: string, place: NewProject): Promise<Project> {
  const named = process.env.TENUTO_PROJECT?.trim()
  if (named) return findProject(api, named)
  if (!process.env.TENUTO_URL?.trim() && savedLogin(home)) return knownProject(api, place.path)
  return api.createProject(place).catch((error: unknown) => {
    if (!hasCode(error, 'forbidden')) throw error
    return knownProject(api, place.path)
  })
}

/** By its name, its folder or its id. */
export async function findProject(api: Api, typed: string): Promise<Project> {
  const projects = await everyItem(api.listProjects)
  return (
    projects.find(({ path }) => path === typedPath(typed)) ?? byName(projects, typed, 'project', 'tenuto project list')
  )
}

/** The one whose checkout holds this folder, or else that is named as the nearest folder around it, as a clone is. */
async function knownProject(api: Api, folder: string): Promise<Project> {
  const projects = await everyItem(api.listProjects)
  const here = `${folder}/`
  const [inside] = projects
    .filter(({ path }) => here.startsWith(`${path}/`))
    .sort((a, b) => b.path.length - a.path.length)
  const name = here.split('/').findLast((step) => projects.some((project) => project.name === step))
  if (inside) return inside
  if (name) return byName(projects, name, 'project', 'tenuto project list')
  const names = projects.map((project) => project.name).join(', ')
  const advice = names ? `Set TENUTO_PROJECT to one of: ${names}.` : 'Ask an admin to give you one.'
  throw new TenutoError('not_a_git_repo', `This folder is none of your projects. ${advice}`)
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
  const hasProposal = proposed_setup || proposed_checks.length > 0
  if (!hasProposal || !canAsk(invocation) || (await api.getMe()).role !== 'admin') return
  if (proposed_setup) {
    const accepted = await confirm(`Run \`${printableLine(proposed_setup)}\` in each new worktree of this project?`)
    if (accepted === null) return
    await api.updateProject({ id, setup: accepted ? proposed_setup : '' })
  }
  if (proposed_checks.length > 0) {
    const accepted = await confirm(`Check each turn's changes with \`${printableLine(proposed_checks.join('; '))}\`?`)
    if (accepted !== null) await api.updateProject({ id, checks: accepted ? proposed_checks : [] })
  }
}
