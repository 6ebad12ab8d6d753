import { type Message, senderOf } from '@tenuto/contracts'
import { Clock, Pencil, X } from 'lucide-react'
import { type ReactNode, useEffect, useState } from 'react'
import { api, useApi } from '../../daemon/api.ts'
import { IconButton } from '../../kit/button.tsx'
import { openDialog } from '../../kit/dialog.tsx'
import { FormDialog } from '../../kit/form.tsx'

/** In an idle chat the queue shows only after this time, or it would flicker for every message. */
const MOMENT_MS = 400

/** The messages that wait for their turn. */
export function Queue({ messages, behindTurn }: { messages: Message[]; behindTurn: boolean }): ReactNode {
  const first = messages[0]?.id
  const [lingering, setLingering] = useState<string>()
  useEffect(() => {
    const timer = setTimeout(() => setLingering(first), MOMENT_MS)
    return () => clearTimeout(timer)
  }, [first])
  if (!first || !(behindTurn || lingering === first)) return null
  return (
    <ul aria-label="Queued messages" className="card max-h-40 divide-y overflow-y-auto bg-sunken">
      {messages.map(({ id, task_id, text, agent, origin }, at) => (
        <li key={id} className="flex flex-wrap items-center gap-x-1 py-0.5 pr-1 pl-3">
          <Clock className="mr-1 size-3.5 text-soft" />
          {senderOf(origin) && <span className="font-semibold text-soft text-xs">From {senderOf(origin)}:</span>}
          <span className="flex-1 truncate">{text.slice(0, 300)}</span>
          <span className="px-1 text-soft text-xs">{agent}</span>
          <IconButton icon={Pencil} label="Edit" onClick={() => edit(task_id ?? '', text)} />
          <IconButton icon={X} label="Withdraw" onClick={() => api.cancelTask({ id: task_id ?? '' })} />
          {at === 0 && !behindTurn && task_id && <Wait taskId={task_id} />}
        </li>
      ))}
    </ul>
  )
}

/** The reason changes as workers come and go, and no frame tells of that. */
function Wait({ taskId }: { taskId: string }): ReactNode {
  const reason = useApi('getTask', { id: taskId }, { refetchInterval: 2000 }).data?.waiting_reason
  return reason && <p className="w-full pb-1.5 pl-5.5 text-warn text-xs">{reason}</p>
}

function edit(id: string, old: string): void {
  void openDialog(
    <FormDialog title="Edit the queued message" action="Save" onSubmit={({ text = '' }) => api.editTask({ id, text })}>
      <textarea name="text" aria-label="Queued message" required rows={6} defaultValue={old} className="field" />
    </FormDialog>,
  )
}
