import {
  FORGETTING,
  hasCode,
  type MemoryEntry,
  type MemoryFields,
  type MemoryPlace,
  MemoryType,
  type Removed,
} from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { ALL, api, useApi } from '../daemon/api.ts'
import { useProjects } from '../daemon/project-feed.ts'
import { openDialog } from '../kit/dialog.tsx'
import { confirm, Field, FormDialog, Select, TextArea } from '../kit/form.tsx'
import { changing } from './refresh.ts'

type Form = Record<string, string>

const TYPES: Record<MemoryType, string> = {
  project: 'Project: a decision or convention',
  feedback: 'Feedback: how to work',
  user: 'User: about you',
  reference: 'Reference: where things are',
}

export function writeEntry(projectId: string | undefined): void {
  const write = async (form: Form): Promise<void> => {
    const { outcome } = await changing(api.writeMemory({ ...fieldsOf(form), ...placeOf(form) }))
    if (outcome === 'duplicate') toast('That is already remembered.')
    if (outcome === 'update') toast('It replaced the entry of the same name. Decisions can revert that.')
  }
  void openDialog(
    <FormDialog title="New entry" action="Remember" onSubmit={write}>
      <EntryFields />
      <PlaceFields projectId={projectId} />
    </FormDialog>,
  )
}

export function editEntry(entry: MemoryEntry): void {
  const { id } = entry
  const save = (form: Form, { updated_at } = entry): Promise<unknown> =>
    changing(api.editMemory({ id, updated_at, ...fieldsOf(form) })).catch(async (error: unknown) => {
      if (!hasCode(error, 'conflict') || error.details.entry_id) throw error
      const newer = await api.getMemory({ id })
      const text = `It now says: ${newer.content}`
      if (!(await confirm({ title: 'This entry has changed', text, action: 'Replace it with mine' }))) throw error
      return save(form, newer)
    })
  void openDialog(
    <FormDialog title="Edit entry" action={entry.status === 'active' ? 'Save' : 'Save and use'} onSubmit={save}>
      <EntryFields entry={entry} />
    </FormDialog>,
  )
}

export function moveEntry({ id, name, project_id, agent }: MemoryEntry): void {
  void openDialog(
    <FormDialog
      title={`Move "${name}"`}
      action="Move"
      onSubmit={(form) => changing(api.promoteMemory({ id, ...placeOf(form) }))}
    >
      <PlaceFields projectId={project_id ?? undefined} agent={agent ?? undefined} />
    </FormDialog>,
  )
}

function EntryFields({ entry }: { entry?: MemoryEntry }): ReactNode {
  return (
    <>
      <Field name="name" label="Name" required maxLength={120} defaultValue={entry?.name} />
      <TextArea name="content" label="Text" required rows={5} defaultValue={entry?.content} />
      <Field
        name="description"
        label="Description"
        hint="Optional. One line that stands for a long text."
        maxLength={300}
        defaultValue={entry?.description}
      />
      <div className="grid gap-4 sm:grid-cols-[2fr_1fr_1fr]">
        <Select name="type" label="Type" options={TYPES} defaultValue={entry?.type} />
        <Field name="topic" label="Topic" maxLength={80} defaultValue={entry?.topic ?? ''} />
        <Field
          name="importance"
          label="Importance"
          type="number"
          required
          min={0}
          max={1}
          step="any"
          defaultValue={entry?.importance ?? 0.5}
        />
      </div>
    </>
  )
}

function PlaceFields({ projectId, agent }: { projectId?: string; agent?: string }): ReactNode {
  const projects = useProjects() ?? []
  const agents = (useApi('listAgents', ALL).data?.items ?? [])
    .filter(({ available }) => available)
    .map(({ name }) => name)
  const agentNames = [...(agent ? [agent] : []), ...agents].map((name) => [name, name])
  return (
    <div className="grid gap-4 sm:grid-cols-2">
      <Select
        name="project"
        label="For"
        defaultValue={projectId}
        options={{ '': 'Every project', ...Object.fromEntries(projects.map(({ id, name }) => [id, name])) }}
      />
      <Select
        name="agent"
        label="Told to"
        defaultValue={agent}
        options={{ '': 'Every agent', ...Object.fromEntries(agentNames) }}
      />
    </div>
  )
}

function fieldsOf({ name = '', content = '', description, type, topic, importance }: Form): MemoryFields {
  return {
    name,
    content: content.replaceAll('\r\n', '\n'),
    description,
    topic,
    type: MemoryType.parse(type),
    importance: Number(importance),
  }
}

function placeOf({ project, agent }: Form): MemoryPlace {
  if (agent) return { scope: 'agent', agent, project_id: project || undefined }
  return project ? { scope: 'project', project_id: project } : { scope: 'global' }
}

export async function forgetEntry({
  id,
  name,
  kind = 'entry',
}: Pick<Removed, 'id' | 'name'> & Partial<Removed>): Promise<void> {
  const text = `"${name}" and its history are deleted for good. This cannot be reverted.`
  if (await confirm({ title: `Forget this ${kind}?`, text, action: 'Forget', danger: true }))
    await changing(api[FORGETTING[kind]]({ id }))
}
