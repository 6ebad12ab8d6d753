import { type Chat, MOST_ENTRANTS } from '@tenuto/contracts'
import { Plus, X } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { useAgents } from '../agents/agent-name.tsx'
import { AgentPicker, ModelPicker } from '../agents/agent-pickers.tsx'
import { api } from '../daemon/api.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { FormDialog } from '../kit/form.tsx'
import type { Pane } from '../layout/panes.tsx'

interface Entrant {
  key: number
  agent?: string
  model?: string
}

export function ContestDialog({ chat, pane }: { chat: Chat; pane: Pane }): ReactNode {
  const agents = useAgents(chat.project_id)?.filter(({ available }) => available) ?? []
  const [chosen, setChosen] = useState<Entrant[]>([{ key: 0 }, { key: 1 }])
  const entrants = chosen.map((each) => ({
    ...each,
    agent: each.agent ?? agents[each.key % agents.length]?.name ?? '',
  }))
  const start = async ({ text = '' }: Record<string, string>): Promise<void> => {
    pane.go(`/contests/${(await api.startContest({ id: chat.id, text, entrants })).id}`)
  }
  const add = (): void => setChosen([...chosen, { key: (chosen.at(-1)?.key ?? 0) + 1 }])
  return (
    <FormDialog title="Best of N" action="Start" onSubmit={start}>
      <p className="text-soft">
        Each agent gets this prompt in its own fork of the chat. You compare them and keep one.
      </p>
      <textarea name="text" aria-label="Prompt" required rows={4} className="field h-auto py-2" />
      {entrants.map(({ key, agent, model }, at) => (
        <fieldset key={key} aria-label={`Entrant ${at + 1}`} className="flex items-center gap-2">
          <AgentPicker
            look="outline"
            projectId={chat.project_id}
            value={agent}
            onPick={(agent) => setChosen(chosen.with(at, { key, agent }))}
          />
          <ModelPicker
            look="outline"
            projectId={chat.project_id}
            agent={agent}
            offer={agents.find(({ name }) => name === agent)}
            value={model}
            onPick={(model) => setChosen(chosen.with(at, { key, agent, model }))}
          />
          {chosen.length > 2 && (
            <IconButton icon={X} label="Remove" onClick={() => setChosen(chosen.toSpliced(at, 1))} />
          )}
        </fieldset>
      ))}
      <Button look="quiet" icon={Plus} disabled={chosen.length >= MOST_ENTRANTS} onClick={add} className="self-start">
        Add an entrant
      </Button>
    </FormDialog>
  )
}
