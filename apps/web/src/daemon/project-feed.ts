import type { Chat, Project, ProjectFrame, RunSummary } from '@tenuto/contracts'
import { useEffect } from 'react'
import { ALL, patch, queries, refresh, useApi } from './api.ts'
import { useConnection } from './live.ts'

/** A project that another client adds is announced on no socket. */
const PROJECTS_POLL_MS = 15_000

export function useProjects(): Project[] | undefined {
  return useApi('listProjects', ALL, { refetchInterval: PROJECTS_POLL_MS }).data?.items
}

/** Keeps the cached chats and runs of a project current. `onFrame` hears of each change before the cache does. */
export function useProjectFeed(project_id: string, onFrame: (frame: ProjectFrame) => void): void {
  const live = useConnection((connection) => connection.live)
  useEffect(() => {
    return live?.watchProject(project_id, {
      onSubscribed: () => {
        void refresh('listChats', { project_id })
        void refresh('listRuns', { project_id })
        void refresh('getRun')
        refreshChatsOf(project_id)
      },
      onFrame: (frame) => {
        onFrame(frame)
        absorb(frame)
      },
    })
  }, [live, project_id, onFrame])
}

/** With those whose project is not known yet. */
function refreshChatsOf(projectId: string): void {
  for (const [[, input], chat] of queries.getQueriesData<Chat>({ queryKey: ['getChat'] })) {
    if (!chat || chat.project_id === projectId) void refresh('getChat', input as { id: string })
  }
}

export function storeChat(chat: Chat): void {
  const { project_id } = chat
  patch('getChat', { id: chat.id }, () => chat)
  patch('listChats', { project_id, archived: false, ...ALL }, (page) => {
    const others = page.items.filter(({ id }) => id !== chat.id)
    const items = chat.status === 'archived' ? others : [chat, ...others]
    return { ...page, items: items.sort((a, b) => b.updated_at.localeCompare(a.updated_at)) }
  })
  void refresh('listChats', { project_id, limit: SEARCH_LIMIT })
}

/** The page size of a search. After a change, cached lists of this size are read again; whole lists are patched. */
export const SEARCH_LIMIT = 200

export function useChats(project_id: string): Chat[] | undefined {
  return useApi('listChats', { project_id, archived: false, ...ALL }).data?.items
}

function absorb(frame: ProjectFrame): void {
  const { project_id } = frame
  void refresh('listInbox', { quick: true })
  if (frame.type === 'chat_updated') storeChat(frame.chat)
  if (frame.type === 'notification') {
    void refresh('listNotifications')
    void refresh('listSchedules')
  }
  if (frame.type === 'chat_deleted') {
    void refresh('listChats', { project_id })
    void refresh('getChat', { id: frame.deleted_chat_id })
  }
  if (frame.type === 'flow_run_started' || frame.type === 'flow_run_step_updated') {
    void refresh('getRun', { id: frame.run_id })
    void refresh('listRuns', { project_id })
    void refresh('listFindings', { id: frame.run_id })
  }
  if (frame.type === 'flow_run_step_updated' && frame.run_status) void refresh('listChatFindings')
}

export function chatTitle(chat: Chat): string {
  return chat.title || 'New chat'
}

export function runTitle(run: RunSummary): string {
  const focus = run.input.question.trim().slice(0, 200)
  return focus ? `${run.flow_name}: ${focus}` : run.flow_name
}
