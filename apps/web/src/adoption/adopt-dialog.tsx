import { type ReactNode, useState } from 'react'
import { useAgents } from '../agents/agent-name.tsx'
import { AgentPicker } from '../agents/agent-pickers.tsx'
import { ALL, api, useApi } from '../daemon/api.ts'
import { storeChat } from '../daemon/project-feed.ts'
import { FormDialog } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { Callout, Loading } from '../kit/states.tsx'
import { go } from '../layout/panes.tsx'

export function AdoptDialog({ projectId }: { projectId: string }): ReactNode {
  const agents = useAgents(projectId)?.filter(({ available, backend }) => available && backend !== 'native')
  const [picked, setPicked] = useState<string>()
  const agent = picked ?? (agents?.find(({ is_default }) => is_default) ?? agents?.[0])?.name
  const adopt = async ({ session_id }: Record<string, string>): Promise<void> => {
    if (!agent || !session_id) throw new Error('Pick a session.')
    const chat = await api.createChat({ project_id: projectId, adopt: { agent, session_id } })
    storeChat(chat)
    go(`/chats/${chat.id}`)
  }
  return (
    <FormDialog title="Adopt a session" action="Adopt" onSubmit={adopt}>
      <p className="text-soft">
        A session that you began in an agent’s own program, in this checkout, goes on as a chat. The original stays as
        it is.
      </p>
      <div>
        <AgentPicker look="outline" projectId={projectId} value={agent} onPick={setPicked} />
      </div>
      {agent && <Sessions key={agent} projectId={projectId} agent={agent} />}
    </FormDialog>
  )
}

function Sessions({ projectId, agent }: { projectId: string; agent: string }): ReactNode {
  // Each read starts the agent.
  const { data, error } = useApi(
    'listNativeSessions',
    { id: projectId, agent, ...ALL },
    { refetchOnWindowFocus: false },
  )
  if (error) return <Callout tone="warn">{error.message}</Callout>
  if (!data) return <Loading />
  if (data.items.length === 0) return <p className="text-soft">{agent} has no session of its own in this checkout.</p>
  return (
    <fieldset aria-label="Sessions" className="max-h-72 min-w-0 overflow-y-auto">
      {data.items.map(({ id, title, updated_at }, at) => (
        <label key={id} className="option hover:bg-hover">
          <input type="radio" name="session_id" value={id} defaultChecked={at === 0} />
          <span className="flex-1 truncate">{title || id}</span>
          <span className="text-soft text-xs">{updated_at && <Ago at={updated_at} />}</span>
        </label>
      ))}
    </fieldset>
  )
}
