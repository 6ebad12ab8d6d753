import { type Settings, settingAt } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { attempt } from '../kit/attempt.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Segments } from '../kit/picker.tsx'
import { Facts, Section } from '../kit/section.tsx'
import { EntryForm, saveSettings } from './entry-form.tsx'
import type { SettingField } from './fields.ts'

const MODES = { auto: 'On this host', container: 'In containers', none: 'Unguarded' }

const FIELDS: SettingField[] = [
  { name: 'image', label: 'Image', hint: 'One that the engine has already, such as node:22.' },
  { name: 'engine', label: 'Engine', hint: 'podman, docker or a path. Empty means the first that is installed.' },
  { name: 'network', label: 'Give containers a network', kind: 'flag' },
  { name: 'memory_mb', label: 'Memory, in MiB', kind: 'number', hint: 'Empty means 4,096.' },
  { name: 'cpus', label: 'Processors', kind: 'number', hint: 'Empty means 4.' },
  { name: 'processes', label: 'Processes', kind: 'number', hint: 'Empty means 2,048.' },
]

export function SandboxSettings({ settings }: { settings: Settings }): ReactNode {
  const mode = String(settingAt(settings.values, ['sandbox']) ?? 'auto') as keyof typeof MODES
  const image = settingAt(settings.values, ['container', 'image'])
  const pick = (value: string): void =>
    void attempt(() => saveSettings(settings, { set: [{ key: ['sandbox'], value }] }))
  const edit = (): void =>
    void openDialog(<EntryForm title="Containers" at={['container']} settings={settings} fields={FIELDS} />)
  return (
    <Section title="Sandbox">
      <Facts
        facts={{
          'Work runs': <Segments label="Work runs" value={mode} options={MODES} onChange={pick} />,
          Containers: (
            <>
              {image ? <code className="text-xs">{String(image)}</code> : 'No image is set'}
              <Button onClick={edit}>Set up</Button>
            </>
          ),
        }}
      />
    </Section>
  )
}
