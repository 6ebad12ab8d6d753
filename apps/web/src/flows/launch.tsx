import type { Chat, RouteRequest, Routes } from '@tenuto/contracts'
import { api } from '../daemon/api.ts'
import { upload } from '../daemon/upload.ts'
import { attempt } from '../kit/attempt.ts'
import { openDialog } from '../kit/dialog.tsx'
import type { Pane } from '../layout/panes.tsx'

/** Where a flow is launched from. With a chat it reads that chat's files, and opens beside it. */
export interface Origin {
  pane: Pane
  projectId: string
  chat?: Chat
}

type Launch = Omit<RouteRequest<Routes['startRun']>, 'project_id' | 'chat_id'>

/** Files are kept in a chat, so a launch with files and no chat makes one. */
export async function startRun(
  { pane, projectId: project_id, chat }: Origin,
  launch: Launch,
  files: File[] = [],
): Promise<void> {
  const made = !chat && files.length > 0 ? await api.createChat({ project_id, access: 'read_only' }) : undefined
  const chat_id = (chat ?? made)?.id
  try {
    const attached = await Promise.all(files.map((file) => upload(chat_id ?? '', file)))
    const { run_id } = await api.startRun({
      ...launch,
      project_id,
      chat_id,
      attachment_ids: attached.map(({ id }) => id),
    })
    if (chat) pane.goBeside(`/runs/${run_id}`)
    else pane.go(`/runs/${run_id}`)
  } catch (error) {
    if (made) await api.deleteChat({ id: made.id })
    throw error
  }
}

export function openLauncher(origin: Origin): void {
  void attempt(async () => {
    const { Launcher } = await import('./launcher.tsx')
    await openDialog(<Launcher origin={origin} />)
  })
}
