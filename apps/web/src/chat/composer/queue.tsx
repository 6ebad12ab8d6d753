import { hasCode, type Message, senderOf } from '@tenuto/contracts'
import { ArrowDown, ArrowUp, Clock, CornerDownRight, OctagonX, Pencil, X } from 'lucide-react'
import { type ReactNode, useEffect, useState } from 'react'
import { toast } from 'sonner'
import { changeDraft } from '../../agents/draft.ts'
import { api, refresh, useApi } from '../../daemon/api.ts'
import { offerBack } from '../../kit/attempt.ts'
import { IconButton } from '../../kit/button.tsx'
import { openDialog } from '../../kit/dialog.tsx'
import { FormDialog } from '../../kit/form.tsx'
import { moment } from '../../kit/format.tsx'
import { type Action, Menu } from '../../kit/menu.tsx'

/** In an idle chat the queue shows only after this time, or it would flicker for every message. */
const MOMENT_MS = 400

interface QueueProps {
  chatId: string
  messages: Message[]
  behindTurn: boolean
}

/** The messages that wait for their turn. */
export function Queue({ chatId, messages, behindTurn }: QueueProps): ReactNode {
  const first = messages[0]?.id
  const [lingering, setLingering] = useState<string>()
  useEffect(() => {
    const timer = setTimeout(() => setLingering(first), MOMENT_MS)
    return () => clearTimeout(timer)
  }, [first])
  if (!first || !(behindTurn || messages.some(({ id }) => id === lingering))) return null
  const taskIds = messages.map(({ task_id }) => task_id ?? '')
  return (
    <ul aria-label="Queued messages" className="card max-h-40 divide-y overflow-y-auto bg-sunken">
      {messages.map(({ id, task_id, text, agent, origin, actor }, at) => (
        <li key={id} className="flex flex-wrap items-center gap-x-1 py-0.5 pr-1 pl-3">
          <Clock className="mr-1 size-3.5 text-soft" />
          {(senderOf(origin) ?? actor) && (
            <span className="font-semibold text-soft text-xs">From {senderOf(origin) ?? actor?.name}:</span>
          )}
          <span className="flex-1 truncate">{text.slice(0, 300)}</span>
          <span className="px-1 text-soft text-xs">{agent}</span>
          <IconButton needs="write" icon={Pencil} label="Edit" onClick={() => edit(chatId, task_id ?? '', text)} />
          {(behindTurn || messages.length > 1) && (
            <Menu needs="write" label="Move" actions={moves(taskIds, at, behindTurn)} />
          )}
          <IconButton needs="write" icon={X} label="Withdraw" onClick={() => withdraw(chatId, task_id ?? '', text)} />
          {at === 0 && task_id && <Wait taskId={task_id} isUsual={behindTurn} />}
        </li>
      ))}
    </ul>
  )
}

function moves(taskIds: string[], at: number, behindTurn: boolean): Action[] {
  const id = taskIds[at] ?? ''
  const move = (how: Omit<Parameters<typeof api.moveTask>[0], 'id'>) => () =>
    api.moveTask({ id, ...how }).then(() => refresh('getTask', { id }))
  return [
    { title: 'Move up', icon: ArrowUp, hidden: at === 0, run: move({ before: taskIds[at - 1] }) },
    { title: 'Move down', icon: ArrowDown, hidden: at === taskIds.length - 1, run: move({ before: taskIds[at + 2] }) },
    { title: 'Steer with it', icon: CornerDownRight, hidden: !behindTurn, run: move({ delivery: 'steer' }) },
    { title: 'Interrupt with it', icon: OctagonX, hidden: !behindTurn, run: move({ delivery: 'interrupt' }) },
  ]
}

/** The reason changes with other chats and workers, and no frame tells of that. */
function Wait({ taskId, isUsual }: { taskId: string; isUsual: boolean }): ReactNode {
  const { waiting_reason, not_before } = useApi('getTask', { id: taskId }, { refetchInterval: 2000 }).data ?? {}
  const isTimed = not_before && Date.parse(not_before) > Date.now()
  const reason = isTimed ? `Waiting until ${moment(not_before)}.` : waiting_reason
  const color = isUsual || isTimed ? 'text-soft' : 'text-warn'
  return reason && <p className={`w-full pb-1.5 pl-5.5 text-xs ${color}`}>{reason}</p>
}

function addToDraft(chatId: string, text: string): void {
  changeDraft(chatId, (draft) => ({ text: [draft.text, text].filter(Boolean).join('\n\n') }))
}

async function withdraw(chatId: string, id: string, text: string): Promise<void> {
  await api.cancelTask({ id })
  offerBack('Taken out of the queue.', 'Keep its text', () => addToDraft(chatId, text))
}

/** If the message starts meanwhile, what was written goes to the composer. */
function edit(chatId: string, id: string, old: string): void {
  const save = ({ text = '' }: Record<string, string>): Promise<unknown> =>
    api.editTask({ id, text }).catch((error: unknown) => {
      if (!hasCode(error, 'invalid_state')) throw error
      addToDraft(chatId, text)
      toast('That message had left the queue, so your text is in the message box.')
    })
  void openDialog(
    <FormDialog title="Edit the queued message" action="Save" onSubmit={save}>
      <textarea name="text" aria-label="Queued message" required rows={6} defaultValue={old} className="field" />
    </FormDialog>,
  )
}
