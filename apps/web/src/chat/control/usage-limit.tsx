import type { Chat, TaskError } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api, useApi } from '../../daemon/api.ts'
import { Button } from '../../kit/button.tsx'
import { Field, FormDialog, Select } from '../../kit/form.tsx'
import { moment } from '../../kit/format.tsx'
import { Callout } from '../../kit/states.tsx'
import { OtherAgents } from './other-agents.tsx'

interface UsageLimitProps {
  chatId: string
  taskId: string
  agent: string | null
  error: TaskError
  /** No turn follows it. */
  latest: boolean
}

/** A turn that a usage limit ended, and the ways on. */
export function UsageLimit({ chatId, taskId: id, agent, error, latest }: UsageLimitProps): ReactNode {
  const { resets_at: at, message } = error
  // Once a way on is queued, a second would have the work done twice.
  const isWorking = useApi('getChat', { id: chatId }).data?.status === 'working'
  const isAhead = at !== undefined && Date.parse(at) > Date.now()
  return (
    <Callout tone="warn">
      <strong className="font-semibold">Usage limit.</strong> {message}
      {latest && !isWorking && (
        <div className="mt-2 flex flex-wrap gap-2">
          {isAhead && (
            <Button needs="write" onClick={() => api.continueTask({ id, at })}>
              Go on at {moment(at)}
            </Button>
          )}
          <OtherAgents
            chatId={chatId}
            label="Go on with…"
            besides={agent}
            onPick={(agent) => api.continueTask({ id, agent })}
          />
          <Button needs="write" onClick={() => api.continueTask({ id })}>
            Go on now
          </Button>
        </div>
      )}
    </Callout>
  )
}

const RESUMES = { '': 'As the settings say', true: 'Go on when the limit ends', false: 'Wait for me' }

export function LimitsDialog({ chat }: { chat: Chat }): ReactNode {
  const save = ({ agents = '', resume }: Record<string, string>): Promise<unknown> => {
    const names = agents.split(',').flatMap((name) => name.trim() || [])
    return api.updateChat({
      id: chat.id,
      fallback_agents: names.length === 0 ? null : names.filter((name) => name !== 'none'),
      resume_at_reset: resume ? resume === 'true' : null,
    })
  }
  return (
    <FormDialog title="After a usage limit" action="Save" onSubmit={save}>
      <Field
        name="agents"
        label="Agents that carry on"
        hint='In order, with commas between. Leave it empty to follow the settings, or write "none".'
        defaultValue={chat.fallback_agents ? chat.fallback_agents.join(', ') || 'none' : ''}
      />
      <Select
        name="resume"
        label="If none is left"
        options={RESUMES}
        defaultValue={String(chat.resume_at_reset ?? '')}
      />
    </FormDialog>
  )
}
