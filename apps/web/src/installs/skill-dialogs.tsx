import { excerpt, type Skill, type SkillPreview } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { openDialog } from '../kit/dialog.tsx'
import { Checkbox, FormDialog } from '../kit/form.tsx'
import { Preview, tell } from './parts.tsx'

type Fields = Record<string, string>

export function skillsChanged(): Promise<unknown> {
  return Promise.all([refresh('listSkills'), refresh('listHooks')])
}

/** Asks which, if the source has several, and then for consent. */
export async function installFrom(source: string, names?: string[]): Promise<void> {
  const { available, items } = await api.previewSkills({ source, names })
  const usable = items.filter(({ problem }) => !problem)
  if (items.length > 0 && usable.length === 0)
    throw new Error(items.map(({ name, problem }) => `${name}: ${problem}`).join(' '))
  const choose = (fields: Fields): Promise<void> => {
    if (ticked(fields, 'skill').length === 0) throw new Error('Choose at least one skill.')
    return installFrom(source, ticked(fields, 'skill'))
  }
  const install = (fields: Fields): Promise<unknown> => {
    const skills = usable.map(({ name, digest }) => ({ name, digest, allowed_hooks: ticked(fields, `hook ${name}`) }))
    return api
      .installSkills({ source, commit: usable[0]?.commit, skills, agents: agentsIn(fields) })
      .then(skillsChanged)
  }
  void openDialog(
    items.length === 0 ? (
      <FormDialog title="Which skills?" action="Show them" wide onSubmit={choose}>
        <Ticks
          legend="Skills"
          group="skill"
          options={available.map(({ name, description }) => ({ name, label: `${name}: ${excerpt(description, 80)}` }))}
        />
      </FormDialog>
    ) : (
      <FormDialog
        title={`Install ${usable.map(({ name }) => name).join(', ')}?`}
        action="Install"
        wide
        onSubmit={install}
      >
        {items.map((preview) => (
          <Consent key={preview.name} preview={preview} />
        ))}
        <AgentTicks chosen={[]} />
      </FormDialog>
    ),
  )
}

export async function updateSkill(name: string): Promise<void> {
  for (const preview of (await api.previewSkills({ name })).items) {
    const { digest, commit, problem, is_current } = preview
    if (problem) return tell(`${name} cannot be updated`, problem)
    if (is_current) return tell(`${name} is up to date`, 'Its source has the files that are installed.')
    const update = (fields: Fields): Promise<unknown> =>
      api.updateSkill({ name, digest, commit, allowed_hooks: ticked(fields, `hook ${name}`) }).then(skillsChanged)
    void openDialog(
      <FormDialog title={`Update ${name}?`} action="Update" wide onSubmit={update}>
        <Consent preview={preview} isUpdate />
      </FormDialog>,
    )
  }
}

export function editSkill({ name, agents, hooks }: Skill): void {
  const save = (fields: Fields): Promise<unknown> =>
    api.changeSkill({ name, agents: agentsIn(fields), allowed_hooks: ticked(fields, 'hook') }).then(skillsChanged)
  const options = hooks.map((hook) => ({
    ...hook,
    label: `${hook.name}, at ${hook.event}: ${hook.command.join(' ')}`,
    on: hook.allowed,
  }))
  void openDialog(
    <FormDialog title={`Agents and hooks of ${name}`} action="Save" onSubmit={save}>
      <AgentTicks chosen={agents ?? []} />
      <Ticks legend="Hooks that may run, outside the sandbox" group="hook" options={options} />
    </FormDialog>,
  )
}

function Consent({ preview, isUpdate }: { preview: SkillPreview; isUpdate?: boolean }): ReactNode {
  const options = preview.problem ? [] : preview.hooks.map((name) => ({ name }))
  return (
    <>
      <Preview preview={preview} isUpdate={isUpdate} />
      <Ticks legend={`Hooks of ${preview.name} that may run`} group={`hook ${preview.name}`} options={options} />
    </>
  )
}

/** Those `chosen` are there at once, so that a save before the list has come cannot widen them. */
function AgentTicks({ chosen }: { chosen: string[] }): ReactNode {
  const known = useApi('listAgents', ALL).data?.items.flatMap(({ name, available }) => (available ? name : [])) ?? []
  const options = [...new Set([...chosen, ...known])].map((name) => ({ name, on: chosen.includes(name) }))
  return <Ticks legend="Only for these agents; with none, for all" group="agent" options={options} />
}

function Ticks(props: {
  legend: string
  group: string
  options: { name: string; label?: string; on?: boolean }[]
}): ReactNode {
  if (props.options.length === 0) return null
  return (
    <fieldset className="flex min-w-0 flex-col items-start *:max-w-full">
      <legend className="mb-1 font-medium">{props.legend}</legend>
      {props.options.map(({ name, label = name, on }) => (
        <Checkbox key={name} name={`${props.group}/${name}`} value={name} defaultChecked={on}>
          <span className="min-w-0 flex-1 wrap-anywhere">{label}</span>
        </Checkbox>
      ))}
    </fieldset>
  )
}

function ticked(fields: Fields, group: string): string[] {
  return Object.entries(fields).flatMap(([field, value]) => (field.startsWith(`${group}/`) ? value : []))
}

function agentsIn(fields: Fields): string[] | null {
  const agents = ticked(fields, 'agent')
  return agents.length > 0 ? agents : null
}
