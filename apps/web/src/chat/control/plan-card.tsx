import { optionTo, type PlanAnswer, type planOf } from '@tenuto/contracts'
import { ClipboardList, Download, Hand } from 'lucide-react'
import { type ReactNode, useRef } from 'react'
import { leavePlanMode } from '../../agents/draft.ts'
import { api } from '../../daemon/api.ts'
import { Button, IconButton } from '../../kit/button.tsx'
import { CopyButton, saveFile } from '../../kit/copy.tsx'
import { openDialog } from '../../kit/dialog.tsx'
import { FormDialog } from '../../kit/form.tsx'
import { useCommands } from '../../layout/commands.ts'
import { Markdown } from '../../text/markdown.tsx'
import { OtherAgents } from './other-agents.tsx'

interface PlanCardProps {
  chatId: string
  taskId: string
  agent: string | null
  plan: NonNullable<ReturnType<typeof planOf>>
  /** No turn follows it. */
  latest: boolean
}

export function PlanCard(props: PlanCardProps): ReactNode {
  const { text, request } = props.plan
  return (
    <section aria-label="Plan to approve" className="card overflow-clip">
      <div className="flex items-center gap-2 border-b bg-sunken py-1 pr-1 pl-3">
        <ClipboardList className="text-soft" />
        <p className="flex-1 font-medium" role={request ? 'alert' : undefined}>
          Plan
        </p>
        <CopyButton text={text} label="Copy the plan" />
        <IconButton icon={Download} label="Save the plan" onClick={() => saveFile('plan.md', new Blob([text]))} />
      </div>
      <div className="px-4 py-3">
        <Markdown text={text || 'The agent asks to leave plan mode, and has written no plan here.'} />
      </div>
      {(props.latest || request) && <Answers {...props} />}
    </section>
  )
}

function Answers({ chatId, taskId: id, agent, plan: { request } }: PlanCardProps): ReactNode {
  const row = useRef<HTMLDivElement>(null)
  useCommands('Request', [
    { title: 'Go to the plan', icon: Hand, keys: 'y', run: () => row.current?.querySelector('button')?.focus() },
  ])
  const answer = (given: PlanAnswer): Promise<unknown> => api.answerPlan({ id, ...given })
  const approve = (agent?: string): Promise<void> => answer({ approved: true, agent }).then(() => leavePlanMode(chatId))
  const comment = (): void => {
    const quoted = String(getSelection() ?? '').trim()
    const start = quoted && `${quoted.replace(/^/gm, '> ')}\n\n`
    void openDialog(
      <FormDialog title="Comment on the plan" action="Send" onSubmit={({ text }) => answer({ approved: false, text })}>
        <textarea name="text" aria-label="What to change" required rows={6} defaultValue={start} className="field" />
      </FormDialog>,
    )
  }
  const refusal = request && optionTo('reject', request)
  return (
    <div ref={row} className="flex flex-wrap gap-2 border-t p-3">
      <Button needs="write" look="primary" onClick={() => approve()}>
        Approve
      </Button>
      <Button needs="write" onClick={comment}>
        Comment…
      </Button>
      <OtherAgents chatId={chatId} label="Hand to…" besides={agent} onPick={approve} />
      {refusal && (
        <Button needs="write" onClick={() => api.answerPermission({ id: request.request_id, option_id: refusal })}>
          Refuse
        </Button>
      )}
    </div>
  )
}
