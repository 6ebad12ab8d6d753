import type { Chat } from '@tenuto/contracts'
import {
  Archive,
  ArchiveRestore,
  Braces,
  Download,
  GitFork,
  Pencil,
  Pin,
  ShieldCheck,
  Trash2,
  Trophy,
} from 'lucide-react'
import { createElement } from 'react'
import { toast } from 'sonner'
import { api } from '../daemon/api.ts'
import { chatTitle } from '../daemon/titles.ts'
import { ContestDialog } from '../delegation/contest-dialog.tsx'
import { openLauncher } from '../flows/launch.tsx'
import { PolicyDialog } from '../gate/policy-dialog.tsx'
import { attempt } from '../kit/attempt.ts'
import { saveFile } from '../kit/copy.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { askText, confirm, withForce } from '../kit/form.tsx'
import type { Action } from '../kit/menu.tsx'
import type { Pane } from '../layout/panes.tsx'
import { showPins } from '../memory/pins.tsx'
import { worktreeActions } from '../review/worktree-actions.tsx'
import { forkChat } from './turn-actions.tsx'

export function chatActions(chat: Chat, pane: Pane): Action[] {
  const { id } = chat
  const archived = chat.status === 'archived'
  return [
    { title: 'Rename…', icon: Pencil, run: () => renameChat(chat) },
    { title: 'Pinned notes…', icon: Pin, run: () => showPins(id) },
    { title: 'Fork', icon: GitFork, run: () => forkChat(pane, id) },
    { title: 'Best of N…', icon: Trophy, run: () => void openDialog(createElement(ContestDialog, { chat, pane })) },
    { title: 'Review gate…', icon: ShieldCheck, run: () => void openDialog(createElement(PolicyDialog, { chat })) },
    ...worktreeActions(chat),
    { title: 'Export as Markdown', icon: Download, run: () => exportChat(chat, 'markdown') },
    { title: 'Export as JSON', icon: Braces, run: () => exportChat(chat, 'json') },
    { title: 'Archive', icon: Archive, hidden: archived, run: () => archiveChat(chat, pane) },
    { title: 'Unarchive', icon: ArchiveRestore, hidden: !archived, run: () => api.unarchiveChat({ id }) },
    { title: 'Delete…', icon: Trash2, danger: true, run: () => deleteChat(chat, pane) },
  ]
}

export function renameChat({ id, title }: Chat): void {
  askText({
    title: 'Rename the chat',
    label: 'Title',
    defaultValue: title,
    maxLength: 200,
    action: 'Rename',
    onSubmit: (title) => api.updateChat({ id, title }),
  })
}

async function exportChat({ id }: Chat, format: 'markdown' | 'json'): Promise<void> {
  saveFile(`chat-${id}.${format === 'json' ? 'json' : 'md'}`, await api.exportChat({ id, format }))
}

export async function archiveChat({ id, project_id }: Chat, pane: Pane): Promise<void> {
  if (!(await withForce('Archive', (force) => api.archiveChat({ id, force })))) return
  toast('The chat was archived.', {
    action: { label: 'Undo', onClick: () => attempt(() => api.unarchiveChat({ id })) },
  })
  pane.go(`/projects/${project_id}`)
}

async function deleteChat(chat: Chat, pane: Pane): Promise<void> {
  const text = `"${chatTitle(chat)}" and its history are deleted for good. Archive it to keep them.`
  if (!(await confirm({ title: 'Delete the chat?', text, action: 'Delete', danger: true }))) return
  if (await withForce('Delete', (force) => api.deleteChat({ id: chat.id, force })))
    pane.go(`/projects/${chat.project_id}`)
}

export function launchFlow(chat: Chat, pane: Pane): void {
  openLauncher({ pane, projectId: chat.project_id, chat })
}

export function reviewChanges(chat: Chat, pane: Pane): void {
  pane.goBeside(`/chats/${chat.id}/changes`)
}
