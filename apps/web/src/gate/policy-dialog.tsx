import { type Chat, ReviewPolicy } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { agentLabel } from '../agents/agent-label.ts'
import { useAgents } from '../agents/agent-name.tsx'
import { api, useApi } from '../daemon/api.ts'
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

export function PolicyDialog({ chat }: { chat: Chat }): ReactNode {
  const [policy, setPolicy] = useState<string>(chat.review?.policy ?? '')
  const [agent, setAgent] = useState(chat.review?.agent ?? '')
  const readers = useAgents(chat.project_id)?.filter((each) => each.available && each.read_only !== 'unavailable') ?? []
  const reviewers = [
    { id: '', name: 'Any other agent' },
    ...readers.map((each) => ({ id: each.name, name: agentLabel(each) })),
  ]
  const project = useApi('getProject', { id: chat.project_id }).data
  const inherited = { id: '', name: 'As the project says', description: project && policyName(project.review) }
  const isOn = policy !== '' && policy !== 'none'
  const save = ({ rounds }: Record<string, string>): Promise<Chat> => {
    const model = agent === (chat.review?.agent ?? '') ? chat.review?.model : undefined
    const details = isOn && { agent: agent || undefined, model, max_rounds: Number(rounds) }
    return api.updateChat({ id: chat.id, review: policy ? ReviewPolicy.parse({ policy, ...details }) : null })
  }
  return (
    <FormDialog title="Review gate" action="Save" onSubmit={save}>
      <p className="text-soft">A second agent checks each turn, and a rejection sends the first back to work.</p>
      <div className="flex flex-wrap gap-2">
        <Picker label="When" look="outline" value={policy} choices={[inherited, ...POLICIES]} onPick={setPolicy} />
        {isOn && <Picker label="Reviewer" look="outline" value={agent} choices={reviewers} onPick={setAgent} />}
      </div>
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
