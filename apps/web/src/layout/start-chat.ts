import type { Project } from '@tenuto/contracts'
import { hasCode } from '@tenuto/contracts'
import { api } from '../daemon/api.ts'
import { storeChat, useProjects } from '../daemon/project-feed.ts'
import { askText, confirm } from '../kit/form.tsx'
import { go } from './panes.tsx'
import { usePreferences } from './preferences.ts'

/** The project of the page that was last looked at. */
export function useCurrentProject(): Project | undefined {
  const projects = useProjects()
  const id = usePreferences((preferences) => preferences.projectId)
  return projects?.find((project) => project.id === id) ?? projects?.[0]
}

/** Opens an empty chat: the one that this tab last made, if it is still unused, so that they do not pile up. */
export async function startChat(project_id: string): Promise<void> {
  const key = `tenuto.blank.${project_id}`
  const [latest] = (await api.listChats({ project_id, limit: 1 })).items
  const unused =
    latest?.id === sessionStorage.getItem(key) && latest.last_seq === 0 && !latest.title && !latest.auto_apply
  const chat = unused ? latest : await api.createChat({ project_id })
  sessionStorage.setItem(key, chat.id)
  storeChat(chat)
  go(`/chats/${chat.id}`)
}

export function startChatFromBase(project_id: string): void {
  askText({
    title: 'New chat from a branch or commit',
    label: 'Branch or commit',
    hint: 'The chat starts from it, in place of your checkout as it is now.',
    action: 'Start chat',
    onSubmit: async (base) => go(`/chats/${(await api.createChat({ project_id, base })).id}`),
  })
}

export function startChatInFolder(project_id: string): void {
  askText({
    title: 'New chat in a folder',
    label: 'Folder',
    hint: "Its path from the project's top, such as packages/api. Agents start there, and can still change the rest.",
    action: 'Start chat',
    onSubmit: async (folder) => go(`/chats/${(await api.createChat({ project_id, folder })).id}`),
  })
}

export function startChatFromForge(project_id: string, source: 'issue' | 'pull_request'): void {
  const isIssue = source === 'issue'
  askText({
    title: `New chat from ${isIssue ? 'an issue' : 'a pull request'}`,
    label: 'Number or link',
    hint: isIssue ? 'The agent is given its text and comments.' : 'The chat starts on its branch, and can add to it.',
    action: 'Start chat',
    onSubmit: async (typed) => {
      const request = { project_id, [source]: typed }
      const chat = await api.createChat(request).catch(async (error: unknown) => {
        if (!hasCode(error, 'untrusted_project')) throw error
        if (!(await confirm({ title: "Run a fork's code?", text: error.message, action: 'Start anyway' }))) throw error
        return api.createChat({ ...request, trust_fork: true })
      })
      go(`/chats/${chat.id}`)
    },
  })
}
