import { type Chat, ReviewPolicy } from '@tenuto/contracts'
import { ShieldCheck } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { agentLabel } from '../agents/agent-label.ts'
import { useAgents } from '../agents/agent-name.tsx'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Field, FormDialog } from '../kit/form.tsx'
import { Picker } from '../kit/picker.tsx'

const POLICIES = [
  { id: 'none', name: 'Never' },
  { id: 'on_success', name: 'When a turn completes' },
  { id: 'on_failure', name: 'When a turn fails' },
  { id: 'always', name: 'After every turn' },
]

export function policyName(review: ReviewPolicy | null): string | undefined {
  return POLICIES.find(({ id }) => id === (review?.policy ?? 'none'))?.name
}

/** Shown while the chat's policy, or its project's, has turns reviewed. */
export function GateButton({ chat }: { chat: Chat }): ReactNode {
  const project = useApi('getProject', { id: chat.project_id }).data
  const policy = chat.review ?? project?.review
  if (!policy || policy.policy === 'none' || chat.hidden || chat.access === 'read_only') return null
  return (
    <Button
      look="quiet"
      icon={ShieldCheck}
      title={policyName(policy)}
      onClick={() => void openDialog(<PolicyDialog chat={chat} />)}
    >
      <span className="@max-xl:sr-only">Gate on</span>
    </Button>
  )
}

export function PolicyDialog({ chat }: { chat: Chat }): ReactNode {
  const [policy, setPolicy] = useState<string>(chat.review?.policy ?? '')
  const saved = chat.review?.agent ? [chat.review.agent] : (chat.review?.agents ?? [])
  const [agents, setAgents] = useState(saved)
  const readers = useAgents(chat.project_id)?.filter((each) => each.available && each.read_only !== 'unavailable') ?? []
  const choicesAt = (at: number): { id: string; name: string }[] => [
    { id: '', name: at === 0 ? 'Any other agent' : 'Nobody else' },
    ...readers.flatMap((each) =>
      agents.slice(0, at).includes(each.name) ? [] : { id: each.name, name: agentLabel(each) },
    ),
  ]
  const pickAt = (at: number, name: string): void =>
    setAgents([...new Set([...agents.slice(0, at), ...(name ? [name, ...agents.slice(at + 1)] : [])])])
  const project = useApi('getProject', { id: chat.project_id }).data
  const inherited = { id: '', name: 'As the project says', description: project && policyName(project.review) }
  const isOn = policy !== '' && policy !== 'none'
  const save = ({ rounds }: Record<string, string>): Promise<Chat> => {
    const model = agents.join() === saved.join() ? chat.review?.model : undefined
    const details = isOn && {
      ...(agents.length > 1 ? { agents } : { agent: agents[0] }),
      model,
      max_rounds: Number(rounds),
    }
    return api.updateChat({ id: chat.id, review: policy ? ReviewPolicy.parse({ policy, ...details }) : null })
  }
  return (
    <FormDialog title="Review gate" action="Save" onSubmit={save}>
      <p className="text-soft">A second agent checks each turn, and a rejection sends the first back to work.</p>
      <div className="flex flex-wrap gap-2">
        <Picker label="When" look="outline" value={policy} choices={[inherited, ...POLICIES]} onPick={setPolicy} />
      </div>
      {isOn && (
        <ol className="flex flex-col gap-2">
          {[...agents, ''].map((name, at) => (
            <li key={name} className="flex items-center gap-2">
              <span className="w-20 text-soft">{at === 0 ? 'Reviewer' : 'Or else'}</span>
              <Picker
                label={at === 0 ? 'Reviewer' : `Choice ${at + 1}`}
                look="outline"
                value={name}
                choices={choicesAt(at)}
                onPick={(picked) => pickAt(at, picked)}
              />
            </li>
          ))}
        </ol>
      )}
      {isOn && (
        <Field
          label="Most rounds"
          name="rounds"
          type="number"
          min={1}
          max={10}
          required
          defaultValue={chat.review?.max_rounds ?? 3}
        />
      )}
    </FormDialog>
  )
}
