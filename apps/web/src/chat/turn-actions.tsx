import type { ReactNode } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Scroller } from '../kit/fold.tsx'
import { confirm } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Loaded } from '../kit/states.tsx'
import type { Pane } from '../layout/panes.tsx'

const REWIND =
  "The chat's files go back to how this turn left them. The messages stay, and you can rewind forward again."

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
