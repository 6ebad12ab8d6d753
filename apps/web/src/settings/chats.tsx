import { isManager, MANAGER, type Settings, settingAt } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { useAgents } from '../agents/agent-name.tsx'
import { AgentPicker } from '../agents/agent-pickers.tsx'
import { usualAgent } from '../agents/next-turn.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Facts, Section } from '../kit/section.tsx'
import { EntryForm, saveSettings } from './entry-form.tsx'
import type { SettingField } from './fields.ts'

const FIELDS: SettingField[] = [
  { name: 'model', label: 'Model', hint: 'A quick one, as provider/model. Empty means that a rule chooses.' },
  { name: 'timeout', label: 'Time limit', hint: 'After it, the rule chooses. Empty means 1s.' },
]

export function ChatSettings({ settings }: { settings: Settings }): ReactNode {
  const agents = useAgents()
  const usual = isManager(String(settingAt(settings.values, ['default_agent']))) ? MANAGER : usualAgent(agents)?.name
  const model = settingAt(settings.values, ['manager', 'model'])
  const pick = (value?: string): Promise<void> => saveSettings(settings, { set: [{ key: ['default_agent'], value }] })
  const edit = (): void =>
    void openDialog(<EntryForm title="How auto chooses" at={['manager']} settings={settings} fields={FIELDS} />)
  return (
    <Section title="Chats">
      <Facts
        facts={{
          'New chats go to': <AgentPicker look="outline" offersManager value={usual} onPick={pick} />,
          'auto chooses by': (
            <>
              {model ? <code className="text-xs">{String(model)}</code> : "A rule, from the agents' descriptions"}
              <Button aria-label="Change how auto chooses" onClick={edit}>
                Change
              </Button>
            </>
          ),
        }}
      />
    </Section>
  )
}
