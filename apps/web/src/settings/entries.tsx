import { HIDDEN, type Settings, settingAt } from '@tenuto/contracts'
import { Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, useApi } from '../daemon/api.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { confirm } from '../kit/form.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Loaded } from '../kit/states.tsx'
import { ChatSettings } from './chats.tsx'
import { EntryForm, saveSettings } from './entry-form.tsx'
import {
  AGENTS,
  CHANNELS,
  type EntryKind,
  FORGES,
  hooksOn,
  LAYERS,
  MCP_SERVERS,
  PROVIDERS,
  WEBHOOKS,
} from './fields.ts'
import { SandboxSettings } from './sandbox.tsx'

/** The daemon's own settings, which every browser shares. */
export function DaemonSettings(): ReactNode {
  const events = useApi('listHookEvents', ALL).data?.items.map(({ event }) => event)
  return (
    <Loaded query={useApi('getSettings', undefined, { staleTime: 0 })}>
      {(settings) => (
        <>
          <ChatSettings settings={settings} />
          <SandboxSettings settings={settings} />
          {[
            AGENTS,
            PROVIDERS,
            MCP_SERVERS,
            ...(events ? [hooksOn(events)] : []),
            WEBHOOKS,
            CHANNELS,
            FORGES,
            LAYERS,
          ].map((kind) => (
            <Entries key={kind.table} kind={kind} settings={settings} />
          ))}
        </>
      )}
    </Loaded>
  )
}

function Entries({
  kind: { table, title, one, empty, fields },
  settings,
}: {
  kind: EntryKind
  settings: Settings
}): ReactNode {
  const isList = table === 'hooks'
  const key = table.split('.')
  const entries = Object.entries(settingAt(settings.values, key) ?? {}).map(([name, entry]) => ({
    at: [...key, isList ? Number(name) : name],
    name: isList ? String(settingAt(entry, ['name'])) : name,
    facts: ['event', 'platform', 'api', 'backend', 'command', 'base_url', 'url', 'model', 'format', 'file', 'text'].map(
      (field) => settingAt(entry, [field]),
    ),
  }))
  const form = { settings, fields }
  const add = (): void =>
    void openDialog(
      <EntryForm {...form} title={`New ${one}`} at={isList ? [table, entries.length] : key} isUnnamed={!isList} />,
    )
  return (
    <Section
      title={title}
      actions={
        <Button icon={Plus} aria-label={`Add ${one}`} onClick={add}>
          Add
        </Button>
      }
    >
      <Rows empty={empty}>
        {entries.map(({ at, name, facts }) => {
          const remove = async (): Promise<void> => {
            const question = {
              title: `Remove the ${one} ${name}?`,
              text: 'All its settings go, with any secret among them.',
              action: 'Remove',
            }
            if (await confirm({ ...question, danger: true })) await saveSettings(settings, { unset: [at] })
          }
          return (
            <li key={name} className="flex items-center gap-2 py-2 pr-2 pl-3.5">
              <span className="max-w-1/2 shrink-0 truncate font-medium">{name}</span>
              <span className="min-w-0 flex-1 truncate text-soft text-xs">
                {facts.filter((fact) => fact && fact !== HIDDEN).join(' · ')}
              </span>
              <Button
                aria-label={`Edit ${name}`}
                onClick={() => void openDialog(<EntryForm {...form} title={`The ${one} ${name}`} at={at} />)}
              >
                Edit
              </Button>
              <IconButton icon={Trash2} label={`Remove ${name}`} onClick={remove} />
            </li>
          )
        })}
      </Rows>
    </Section>
  )
}
