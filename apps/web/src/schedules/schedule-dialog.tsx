import {
  type Band,
  filterLines,
  inZone,
  localTimeZone,
  parseFilter,
  type Schedule,
  type SchedulePermissions,
  TRIGGERS,
  Trigger,
} from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { agentLabel } from '../agents/agent-label.ts'
import { ALL, api, useApi } from '../daemon/api.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { Field, FormDialog, Select, TextArea } from '../kit/form.tsx'
import { usePreferences } from '../layout/preferences.ts'
import { changing } from './polled.ts'

export const PERMISSIONS: Record<SchedulePermissions, string> = {
  read_only: 'Read only',
  ask: 'Ask for everything',
  edits: 'Edit the worktree',
  all: 'Allow everything',
}
const TIMINGS = { cron: 'By cron', every: 'At an interval', at: 'Once', on: 'On an event' }
const TIME_FIELDS = {
  cron: { label: 'Cron', placeholder: '0 3 * * mon-fri' },
  every: { label: 'Interval', placeholder: '6h' },
  at: { label: 'Time', type: 'datetime-local' },
}
const EVENTS = Object.fromEntries(Trigger.options.map((on) => [on, `When ${TRIGGERS[on].when}`]))
const BANDS: Record<Band, string> = { small: 'Small', medium: 'Medium', large: 'Large' }
type Timing = keyof typeof TIMINGS

/** Makes a schedule, or changes `schedule`. */
export function ScheduleDialog({ schedule }: { schedule?: Schedule }): ReactNode {
  const projects = useProjects() ?? []
  const latest = projects.find(({ id }) => id === usePreferences.getState().projectId) ?? projects[0]
  const [project_id, setProject] = useState(schedule?.project_id ?? latest?.id ?? '')
  const [timing, setTiming] = useState<Timing>(
    (['every', 'at', 'on'] as const).find((key) => schedule?.[key]) ?? 'cron',
  )
  const [flow, setFlow] = useState(schedule?.flow ?? '')
  const [agent, setAgent] = useState(schedule?.agent ?? '')
  const flows = useApi('listFlows', { project_id, ...ALL }).data?.items.map(({ name }) => name) ?? []
  const agents = useApi('listAgents', { project_id, ...ALL }).data?.items.filter(({ available }) => available) ?? []
  const labels = Object.fromEntries(agents.map((each) => [each.name, agentLabel(each)]))
  const oldTime =
    timing === 'at' ? schedule?.at && inZone(schedule.at, schedule.time_zone).replace(' ', 'T') : schedule?.[timing]

  function save(form: Record<string, string>): unknown {
    const {
      name = '',
      prompt = '',
      [timing]: time,
      time_zone = schedule?.time_zone ?? localTimeZone(),
      model,
      band,
      permissions,
      filter,
    } = form
    const isRetimed = time !== oldTime || time_zone !== schedule?.time_zone
    const conditions = parseFilter(filter?.split('\n') ?? [])
    const isRefiltered = filterLines(conditions).join() !== filterLines(schedule?.filter ?? {}).join()
    const fields = {
      ...(isRetimed && { [timing]: time, time_zone }),
      ...((isRetimed || isRefiltered) && { filter: conditions }),
      name,
      prompt,
      flow: flow || null,
      band: (band as Band | undefined) ?? null,
      agent: agent || null,
      model: model?.trim() || null,
      permissions: permissions as SchedulePermissions | undefined,
    }
    if (!schedule) return changing(api.createSchedule({ ...fields, project_id }))
    // What was left alone here may have been changed elsewhere meanwhile.
    const changed = Object.entries(fields).filter(
      ([key, value]) => key === timing || key === 'time_zone' || value !== schedule[key as keyof Schedule],
    )
    return changing(api.updateSchedule({ ...Object.fromEntries(changed), id: schedule.id }))
  }

  return (
    <FormDialog title={schedule ? `Edit ${schedule.name}` : 'New schedule'} action="Save" wide onSubmit={save}>
      <div className="grid gap-4 sm:grid-cols-3">
        <Field label="Name" name="name" required maxLength={80} defaultValue={schedule?.name} />
        <Select
          label="Project"
          options={Object.fromEntries(projects.map(({ id, name }) => [id, name]))}
          value={project_id}
          disabled={schedule !== undefined}
          onChange={(event) => setProject(event.target.value)}
        />
        <Select
          label="Runs"
          options={choices('A prompt', [flow, ...flows], '/')}
          value={flow}
          onChange={(event) => setFlow(event.target.value)}
        />
        <TextArea
          label={flow ? 'Question' : 'Prompt'}
          name="prompt"
          required
          rows={4}
          className="sm:col-span-3"
          defaultValue={schedule?.prompt}
        />
        <Select
          label="When"
          options={TIMINGS}
          value={timing}
          onChange={(event) => setTiming(event.target.value as Timing)}
        />
        {timing === 'on' ? (
          <EventFields schedule={schedule} />
        ) : (
          <>
            <Field key={timing} name={timing} required defaultValue={oldTime ?? ''} {...TIME_FIELDS[timing]} />
            <ZoneField zone={schedule?.time_zone} />
          </>
        )}
        <Select
          label="Agent"
          options={{ ...choices('The default', [agent, ...Object.keys(labels)]), ...labels }}
          value={agent}
          onChange={(event) => setAgent(event.target.value)}
        />
        <Field label="Model" name="model" placeholder="The agent's own" defaultValue={schedule?.model ?? ''} />
        {flow ? (
          <Select key="band" label="Band" name="band" options={BANDS} defaultValue={schedule?.band ?? 'small'} />
        ) : (
          <Select
            label="Permissions"
            name="permissions"
            options={PERMISSIONS}
            defaultValue={schedule?.permissions ?? 'edits'}
          />
        )}
      </div>
    </FormDialog>
  )
}

function ZoneField({ zone }: { zone?: string }): ReactNode {
  const own = useApi('getPreferences', {}).data?.time_zone
  const usual = zone ?? own ?? localTimeZone()
  return <Field key={usual} label="Time zone" name="time_zone" required defaultValue={usual} />
}

function EventFields({ schedule }: { schedule?: Schedule }): ReactNode {
  const [on, setOn] = useState<Trigger>(schedule?.on ?? 'turn.end')
  const strangers = on.startsWith('forge.') ? '. With no author, only those who can push are heard.' : ''
  return (
    <>
      <Select
        label="Event"
        name="on"
        options={EVENTS}
        value={on}
        onChange={(event) => setOn(event.target.value as Trigger)}
      />
      <TextArea
        label="Only if"
        name="filter"
        rows={2}
        placeholder="field=pattern"
        hint={`One on each line. Fields: ${TRIGGERS[on].filters.join(', ')}${strangers}`}
        defaultValue={filterLines(schedule?.filter ?? {}).join('\n')}
      />
    </>
  )
}

function choices(none: string, names: string[], prefix = ''): Record<string, string> {
  return Object.fromEntries([
    ['', none],
    ...names
      .filter(Boolean)
      .sort()
      .map((name) => [name, prefix + name]),
  ])
}
