import type { Chat } from '@tenuto/contracts'
import { Code, FileCode, FolderOpen, Play, SquareTerminal } from 'lucide-react'
import { toast } from 'sonner'
import { api } from '../daemon/api.ts'
import { copyText } from '../kit/copy.tsx'
import type { Action } from '../kit/menu.tsx'
import type { Pane } from '../layout/panes.tsx'
import { usePreferences } from '../layout/preferences.ts'

/** The ways to try a chat's work before it is applied. */
export function worktreeActions({ id, status, access }: Chat, pane: Pane): Action[] {
  const hidden = status === 'archived' || access === 'read_only'
  const copyPath = async (): Promise<void> => {
    await copyText((await api.openWorktree({ id })).path)
    toast.success('The path was copied.')
  }
  const openTerminal = async (): Promise<void> => {
    const { items } = await api.listTerminals({ id })
    const terminal = items.findLast(({ status }) => status === 'running') ?? (await api.openTerminal({ id }))
    pane.goBeside(`/chats/${id}/terminals/${terminal.id}`)
  }
  return [
    { title: 'Files', icon: FileCode, keys: 'mod+p', run: () => pane.goBeside(`/chats/${id}/files`) },
    { title: 'Terminal', needs: 'write', icon: SquareTerminal, keys: 't', once: true, hidden, run: openTerminal },
    { title: 'Open in editor', needs: 'admin', icon: Code, hidden, run: () => openInEditor(id) },
    { needs: 'admin', title: "Copy the worktree's path", icon: FolderOpen, hidden, run: copyPath },
    { title: 'Dev server', icon: Play, hidden, run: () => pane.goBeside(`/chats/${id}/dev`) },
  ]
}

/** Opens the chat's worktree, or one file in it. */
export async function openInEditor(id: string, file?: string): Promise<void> {
  const { path } = await api.openWorktree({ id })
  const segments = (file ? `${path}/${file}` : path).split('/').map(encodeURIComponent)
  location.assign(`${usePreferences.getState().editor}://file${segments.join('/')}`)
}
