import type { Chat, RouteRequest, Routes } from '@tenuto/contracts'
import { api } from '../daemon/api.ts'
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

export async function startRun({ pane, projectId, chat }: Origin, launch: Launch): Promise<void> {
  const { run_id } = await api.startRun({ ...launch, project_id: projectId, chat_id: chat?.id })
  if (chat) pane.goBeside(`/runs/${run_id}`)
  else pane.go(`/runs/${run_id}`)
}

export function openLauncher(origin: Origin): void {
  void attempt(async () => {
    const { Launcher } = await import('./launcher.tsx')
    await openDialog(<Launcher origin={origin} />)
  })
}
