import { providerWords } from '@tenuto/contracts'
import { Eraser, Pencil, Server } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { api, queries, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { confirm } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { Facts, Section } from '../kit/section.tsx'
import { Callout } from '../kit/states.tsx'
import { EntryForm } from '../settings/entry-form.tsx'
import { MCP_SERVERS, type SettingField } from '../settings/fields.ts'
import { POLLED } from './refresh.ts'

const FIELDS: SettingField[] = [
  {
    name: 'provider',
    label: 'Provider',
    options: { '': "Tenuto's own", window: 'A sliding window, with no summaries', mcp: 'The MCP server' },
  },
  {
    name: 'retention_days',
    label: 'Days to keep',
    kind: 'number',
    hint: "Agents' older notes are deleted, and older chats are no longer recalled. Empty keeps everything.",
  },
]

/** The provider, retention and the reset. */
export function Upkeep({ projectId: project_id }: { projectId?: string }): ReactNode {
  const health = useApi('getMemoryHealth', { project_id }, POLLED).data
  if (!health) return null
  const edit = async (title: string, at: string[], fields: SettingField[]): Promise<void> =>
    void openDialog(<EntryForm title={title} settings={await api.getSettings()} at={at} fields={fields} />)
  const actions = (
    <>
      <Button
        needs="admin"
        icon={Server}
        onClick={() => edit("Memory's MCP server", ['memory', 'mcp'], MCP_SERVERS.fields)}
      >
        MCP server
      </Button>
      <Button needs="admin" icon={Pencil} onClick={() => edit('Provider and retention', ['memory'], FIELDS)}>
        Change
      </Button>
    </>
  )
  const { provider, retention_days } = health
  const Retention = retention_days === null ? 'Off. Everything is kept.' : plural(retention_days, 'day')
  return (
    <>
      <Section title="Provider and retention" actions={actions}>
        <Facts facts={{ Provider: providerWords(provider), Retention }} />
      </Section>
      <Reset project_id={project_id} />
    </>
  )
}

function Reset({ project_id }: { project_id?: string }): ReactNode {
  const [backup, setBackup] = useState<string>()
  const whose = project_id ? "this project's memory" : 'all of memory'
  const reset = async (): Promise<void> => {
    const text =
      'Its entries, facts, wiki, journal and memos go. Chats stay, but are no longer recalled. A backup is made first.'
    if (!(await confirm({ title: `Empty ${whose}?`, text, action: 'Back up and empty', danger: true }))) return
    const done = await api.resetMemory(project_id ? { project_id } : { all_projects: true })
    setBackup(done.backup)
    await queries.invalidateQueries()
  }
  const actions = (
    <Button needs="admin" icon={Eraser} onClick={reset}>
      Reset
    </Button>
  )
  return (
    <Section title="Start again" actions={actions}>
      <p className="text-soft">Makes a backup, then empties {whose}.</p>
      {backup && <Callout tone="accent">It is empty. The backup is {backup}</Callout>}
    </Section>
  )
}
