import type { Chat } from '@tenuto/contracts'
import {
  Archive,
  ArchiveRestore,
  Braces,
  CircleStop,
  Download,
  GitFork,
  Hourglass,
  Paperclip,
  Pencil,
  Pin,
  ShieldCheck,
  Trash2,
  Trophy,
  Zap,
  ZapOff,
} from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api, useApi } from '../daemon/api.ts'
import { chatTitle } from '../daemon/project-feed.ts'
import { ContestDialog } from '../delegation/contest-dialog.tsx'
import { openLauncher } from '../flows/launch.tsx'
import { PolicyDialog } from '../gate/policy-dialog.tsx'
import { attempt } from '../kit/attempt.ts'
import { saveFile } from '../kit/copy.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Scroller } from '../kit/fold.tsx'
import { askText, confirm, withForce } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import type { Action } from '../kit/menu.tsx'
import { Loaded } from '../kit/states.tsx'
import type { Pane } from '../layout/panes.tsx'
import { showPins } from '../memory/pins.tsx'
import { worktreeActions } from '../review/worktree-actions.ts'
import { LimitsDialog } from './control/usage-limit.tsx'

const REWIND =
  "The chat's files go back to how this turn left them. The messages stay, and you can rewind forward again."

export function chatActions(chat: Chat, pane: Pane): Action[] {
  const { id } = chat
  const archived = chat.status === 'archived'
  const exports = [
    { title: 'Export as Markdown', icon: Download, run: () => exportChat(chat, 'markdown') },
    { title: 'Export as JSON', icon: Braces, run: () => exportChat(chat, 'json') },
  ]
  if (chat.hidden) return exports
  return [
    { title: 'Rename…', needs: 'write', icon: Pencil, run: () => renameChat(chat) },
    { title: 'Pinned notes…', icon: Pin, run: () => showPins(id) },
    { title: 'Artifacts and uploads', icon: Paperclip, run: () => pane.goBeside(`/chats/${id}/artifacts`) },
    { title: 'Fork', needs: 'write', icon: GitFork, run: () => forkChat(pane, id) },
    {
      title: 'Best of N…',
      needs: 'write',
      icon: Trophy,
      run: () => void openDialog(<ContestDialog chat={chat} pane={pane} />),
    },
    {
      title: 'Review gate…',
      needs: 'write',
      icon: ShieldCheck,
      run: () => void openDialog(<PolicyDialog chat={chat} />),
    },
    chat.auto_apply
      ? {
          title: 'Stop applying each turn',
          needs: 'write',
          icon: ZapOff,
          run: () => api.updateChat({ id, auto_apply: false }),
        }
      : { title: 'Apply each turn', needs: 'write', icon: Zap, run: () => api.updateChat({ id, auto_apply: true }) },
    {
      title: 'After a usage limit…',
      needs: 'write',
      icon: Hourglass,
      run: () => void openDialog(<LimitsDialog chat={chat} />),
    },
    ...worktreeActions(chat, pane),
    ...exports,
    { title: 'Stop all work', needs: 'write', icon: CircleStop, hidden: archived, run: () => stopChat(id) },
    { title: 'Archive', needs: 'write', icon: Archive, hidden: archived, run: () => archiveChat(chat, pane) },
    {
      title: 'Unarchive',
      needs: 'write',
      icon: ArchiveRestore,
      hidden: !archived,
      run: () => api.unarchiveChat({ id }),
    },
    { title: 'Delete…', needs: 'write', icon: Trash2, danger: true, run: () => deleteChat(chat, pane) },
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

async function stopChat(id: string): Promise<void> {
  const { task_ids, ended_command } = await api.stopChat({ id })
  toast(task_ids.length > 0 || ended_command ? 'The work was stopped.' : 'Nothing is running in this chat.')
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

export async function rewindChat(id: string, task_id: string): Promise<void> {
  const { warning } = await api.rewindChat({ id, task_id, dry_run: true })
  const question = { title: 'Rewind to this turn?', text: `${REWIND} ${warning ?? ''}`, action: 'Rewind' }
  if (await confirm({ ...question, danger: warning !== null })) await api.rewindChat({ id, task_id })
}

export async function forkChat(pane: Pane, id: string, task_id?: string): Promise<void> {
  pane.go(`/chats/${(await api.forkChat({ id, task_id })).id}`)
}

export function showHandoff(taskId: string): void {
  void openDialog(<Handoff id={taskId} />)
}

function Handoff({ id }: { id: string }): ReactNode {
  return (
    <Dialog title="What the agent was told before your message" wide>
      <Loaded query={useApi('getHandoff', { id })}>
        {({ text, tokens }) =>
          text ? (
            <>
              <Scroller label="Hand-off" className="card output max-h-[55vh] bg-sunken p-3">
                {text}
              </Scroller>
              <p className="text-soft">About {plural(tokens, 'token')}.</p>
            </>
          ) : (
            <p className="text-soft">No hand-off: it had missed nothing, or reads the chat itself.</p>
          )
        }
      </Loaded>
    </Dialog>
  )
}
