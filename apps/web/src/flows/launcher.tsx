import type { Band, FlowCategory, FlowInfo } from '@tenuto/contracts'
import { Tabs } from 'radix-ui'
import { type ReactNode, useState } from 'react'
import { create } from 'zustand'
import { createJSONStorage, persist } from 'zustand/middleware'
import { useAgents } from '../agents/agent-name.tsx'
import { AgentPicker, ModelPicker } from '../agents/agent-pickers.tsx'
import { usualAgent } from '../agents/next-turn.ts'
import { ALL, useApi } from '../daemon/api.ts'
import { Fold } from '../kit/fold.tsx'
import { Checkbox, Field, FormDialog } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { isComposing } from '../kit/keys.tsx'
import { Segments } from '../kit/picker.tsx'
import { Badge, Callout, Loaded } from '../kit/states.tsx'
import { type Origin, startRun } from './launch.tsx'

const CATEGORIES: Record<FlowCategory, string> = {
  analysis: 'Analysis',
  discovery: 'Discovery',
  planning: 'Planning',
  authoring: 'Authoring',
  review: 'Review',
}
const BANDS: Record<Band, string> = { small: 'Small', medium: 'Medium', large: 'Large' }

/** What was typed and not launched, by project and field. It outlasts Escape and a reload. */
const useTyped = create<Record<string, string | undefined>>()(
  persist(() => ({}), { name: 'tenuto.launcher', storage: createJSONStorage(() => sessionStorage) }),
)

export function Launcher({ origin }: { origin: Origin }): ReactNode {
  const flows = useApi('listFlows', { project_id: origin.projectId, ...ALL }, { staleTime: 0 })
  const agents = useAgents(origin.projectId)
  const [category, setCategory] = useState('analysis')
  const [name, setName] = useState('investigate')
  const [band, setBand] = useState<Band>('small')
  const [picked, setPicked] = useState({
    agent: origin.chat?.agent ?? undefined,
    model: origin.chat?.model ?? undefined,
  })
  const [agentsByFlow, setAgentsByFlow] = useState<Record<string, Record<string, string | undefined>>>({})
  const [files, setFiles] = useState<File[]>([])
  const typed = useTyped()
  const listed = flows.data?.items.filter((each) => each.category === category) ?? []
  const flow = listed.find((each) => each.name === name) ?? listed[0]
  const agent = picked.agent ?? usualAgent(agents)?.name
  const steps = flow?.steps.filter((step) => step.bands.includes(band)) ?? []
  const stepAgents = agentsByFlow[flow?.name ?? ''] ?? {}
  const keyOf = (field: string): string => `${origin.projectId} ${field === 'question' ? '' : flow?.name} ${field}`
  const kept = (field: string, usual = '') => ({
    value: typed[keyOf(field)] ?? usual,
    onChange: ({ target }: { target: { value: string } }) => useTyped.setState({ [keyOf(field)]: target.value }),
  })

  const launch = async ({ question = '', target, fast, ...fields }: Record<string, string>): Promise<void> => {
    if (!flow) throw new Error('Pick a flow first.')
    const inputs = Object.fromEntries(flow.inputs.map(({ name }) => [name, fields[`input.${name}`]]))
    const input = { ...inputs, question: question.trim(), target: target?.trim() || undefined }
    const step_agents = Object.fromEntries(steps.flatMap(({ id }) => (stepAgents[id] ? [[id, stepAgents[id]]] : [])))
    await startRun(
      origin,
      { flow_name: flow.name, band, fast: Boolean(fast), input, agent, model: picked.model, step_agents },
      files,
    )
    useTyped.setState(Object.fromEntries(Object.keys(input).map((field) => [keyOf(field), undefined])))
  }

  return (
    <FormDialog title="Launch a flow" action="Launch" wide keepsText onSubmit={launch}>
      <Tabs.Root value={category} onValueChange={setCategory}>
        <Tabs.List aria-label="Category" className="flex justify-between border-b md:justify-start md:gap-5">
          {Object.entries(CATEGORIES).map(([id, title]) => (
            <Tabs.Trigger
              key={id}
              value={id}
              className="-mb-px min-h-control border-transparent border-b-2 pb-1 font-medium text-soft aria-selected:border-accent aria-selected:text-ink"
            >
              {title}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <Tabs.Content
          value={category}
          tabIndex={-1}
          className="grid content-start gap-2 pt-3 md:min-h-43 md:grid-cols-2"
        >
          <Loaded query={flows}>
            {() =>
              listed.map((each) => (
                <FlowCard key={each.name} flow={each} band={band} checked={each === flow} onPick={setName} />
              ))
            }
          </Loaded>
        </Tabs.Content>
      </Tabs.Root>
      {flows.data?.problems.length ? (
        <Callout tone="warn">
          {flows.data.problems.map(({ file, line, message }) => `${file}:${line}: ${message}`).join('\n')}
        </Callout>
      ) : null}
      <label className="grid gap-1.5 font-medium">
        Focus
        <textarea
          name="question"
          {...kept('question')}
          rows={2}
          placeholder="What should the agents look into?"
          className="field resize-none font-normal"
          onKeyDown={(event) => {
            if (event.key !== 'Enter' || event.shiftKey || isComposing(event)) return
            event.preventDefault()
            event.currentTarget.form?.requestSubmit()
          }}
        />
      </label>
      {flow?.reviews_changes && (
        <Field
          name="target"
          {...kept('target')}
          label="What to review"
          placeholder="A branch, main..topic, or uncommitted. Empty finds the changes."
        />
      )}
      {flow?.inputs.map(({ name, description, default: usual }) => (
        <Field
          key={keyOf(name)}
          name={`input.${name}`}
          label={name}
          hint={description}
          required={usual === undefined}
          {...kept(name, usual)}
        />
      ))}
      <label className="flex items-center gap-3 font-medium">
        Files
        <input
          type="file"
          multiple
          className="min-w-0 font-normal text-soft file:mr-2 file:h-control file:cursor-pointer file:rounded-md file:border file:border-edge file:px-2.5 file:text-ink"
          onChange={({ target }) => setFiles([...(target.files ?? [])])}
        />
      </label>
      <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
        <Segments label="Size" value={band} options={BANDS} onChange={setBand} />
        <Checkbox name="fast" title="Skips the polishing steps, never the validator">
          Fast
        </Checkbox>
        <div className="flex flex-wrap gap-2 md:ml-auto">
          <AgentPicker
            projectId={origin.projectId}
            look="outline"
            readOnly
            value={agent}
            onPick={(agent) => setPicked({ agent, model: undefined })}
          />
          <ModelPicker
            projectId={origin.projectId}
            look="outline"
            agent={agent}
            offer={agents?.find((each) => each.name === agent)}
            value={picked.model}
            onPick={(model) => setPicked({ agent, model })}
          />
        </div>
      </div>
      <Fold summary={<span className="text-soft">An agent for each step</span>} className="-mx-2.5 -my-2">
        {steps.map(({ id, label, agent: named }) => (
          <fieldset key={id} aria-label={label} className="flex items-center justify-between px-2.5">
            {label}
            <AgentPicker
              projectId={origin.projectId}
              readOnly
              value={stepAgents[id] ?? named ?? agent}
              onPick={(name) => setAgentsByFlow({ ...agentsByFlow, [flow?.name ?? '']: { ...stepAgents, [id]: name } })}
            />
          </fieldset>
        ))}
      </Fold>
    </FormDialog>
  )
}

function FlowCard(props: { flow: FlowInfo; band: Band; checked: boolean; onPick(name: string): void }): ReactNode {
  const { flow, band, checked, onPick } = props
  return (
    <label className="card relative cursor-pointer px-3 py-2.5 outline-accent hover:border-edge has-checked:border-accent has-checked:bg-accent-wash has-focus-visible:outline-2">
      <input
        type="radio"
        name="flow"
        checked={checked}
        onChange={() => onPick(flow.name)}
        className="absolute inset-0 size-full cursor-pointer opacity-0"
      />
      <span className="flex items-center gap-2 font-semibold">
        {flow.name}
        {flow.source !== 'built_in' && <Badge>{flow.source}</Badge>}
        <span className="ml-auto font-normal text-soft text-xs">{plural(flow.agents[band], 'agent')}</span>
      </span>
      <span className="mt-0.5 block text-soft text-xs">{flow.description}</span>
    </label>
  )
}
