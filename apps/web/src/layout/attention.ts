import type { Chat, ChatStatus, NotificationEvent, Page, ProjectFrame } from '@tenuto/contracts'
import { useEffect } from 'react'
import { toast } from 'sonner'
import { create } from 'zustand'
import { queries } from '../daemon/api.ts'
import { panePaths, usePanePaths } from './panes.tsx'
import { usePreferences } from './preferences.ts'

/** `unseen` holds, by a page's path, what happened there while the user was not looking. */
export const useAttention = create<{ title: string; unseen: Record<string, string> }>(() => ({ title: '', unseen: {} }))

const NEWS: Partial<Record<ChatStatus, string>> = { needs_you: 'Needs you', idle: 'Done', failed: 'Failed' }
const NOTIFIED: Record<NotificationEvent, string> = {
  finished: 'Done',
  failed: 'Failed',
  needs_you: 'Needs you',
  message: 'Message',
  budget: 'Over budget',
  limit: 'Usage limit',
}

/** Tells the user of a turn or a run that ended or needs them, unless they are watching it. */
export function noticeFrame(frame: ProjectFrame): void {
  if (frame.type === 'chat_updated') {
    const { id, status, title } = frame.chat
    const before = knownStatus(frame.chat)
    if (before === status) return
    const wasBusy = before === 'working' || before === 'needs_you'
    const news = wasBusy || status === 'needs_you' ? NEWS[status] : undefined
    if (news) announce(`/chats/${id}`, news, title)
    else forget([`/chats/${id}`])
  } else if (frame.type === 'notification') {
    toast(frame.title, { description: frame.body, duration: 10_000 })
    announce(frame.path, NOTIFIED[frame.event], `${frame.title}\n${frame.body}`, `${frame.event} ${frame.path}`)
  } else if (frame.type === 'chat_deleted') {
    forget([`/chats/${frame.deleted_chat_id}`])
  } else if (frame.type === 'flow_run_step_updated') {
    if (frame.run_status === 'completed') announce(`/runs/${frame.run_id}`, 'Done', 'The report is ready.')
    if (frame.run_status === 'failed') announce(`/runs/${frame.run_id}`, 'Failed', 'A flow failed.')
  }
}

function knownStatus({ id, project_id }: Chat): ChatStatus | undefined {
  const lists = queries.getQueriesData<Page<Chat>>({ queryKey: ['listChats', { project_id, limit: 500 }] })
  return lists[0]?.[1]?.items.find((chat) => chat.id === id)?.status
}

function isWatching(): boolean {
  return document.visibilityState === 'visible' && document.hasFocus()
}

function announce(path: string, news: string, body: string, tag = path): void {
  if (isWatching() && Object.values(panePaths()).includes(path)) return
  useAttention.setState(({ unseen }) => ({ unseen: { ...unseen, [path]: news } }))
  if (!usePreferences.getState().notify || !canNotify() || Notification.permission !== 'granted') return
  // The tag makes one notification of those that several tabs raise.
  const options = { body, tag, data: path, icon: '/icon-192.png' }
  void navigator.serviceWorker.ready.then((worker) => worker.showNotification(`Tenuto: ${news}`, options))
}

function forget(paths: (string | null)[]): void {
  const kept = Object.entries(useAttention.getState().unseen).filter(([path]) => !paths.includes(path))
  useAttention.setState({ unseen: Object.fromEntries(kept) })
}

function canNotify(): boolean {
  return 'Notification' in window && 'serviceWorker' in navigator
}

export async function setNotifications(notify: boolean): Promise<void> {
  if (notify && !canNotify()) throw new Error('This browser shows notifications only over HTTPS or on localhost.')
  if (notify && (await Notification.requestPermission()) !== 'granted') {
    throw new Error("The browser blocks notifications from this site. Allow them in the site's settings.")
  }
  usePreferences.setState({ notify })
}

/** Keeps the tab's title current, and counts a page as seen once it is looked at. */
export function useTabTitle(): void {
  const { title, unseen } = useAttention()
  const { main, beside } = usePanePaths()
  useEffect(() => {
    const news = Object.values(unseen)
    const lead = news.length ? `(${news.length}) ${news.includes('Needs you') ? 'Needs you' : news.at(-1)}` : ''
    document.title = [lead, title, 'Tenuto'].filter(Boolean).join(' · ')
  }, [title, unseen])
  useEffect(() => {
    const look = (): void => {
      if (isWatching()) forget([main, beside])
    }
    look()
    addEventListener('focus', look)
    return () => removeEventListener('focus', look)
  }, [main, beside])
}
