import { type Preferences as Chosen, isManager, localTimeZone, withManager } from '@tenuto/contracts'
import { Pencil } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { Field, FormDialog, Select } from '../kit/form.tsx'
import { Facts, Section } from '../kit/section.tsx'
import { Loaded } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'

export function Preferences(): ReactNode {
  const change = (
    <Button icon={Pencil} aria-label="Change your preferences" onClick={edit}>
      Change
    </Button>
  )
  const profile = (
    <Link to="/memory?view=Files" className="link">
      Your USER.md
    </Link>
  )
  return (
    <Section title="Preferences" actions={change}>
      <Loaded query={useApi('getPreferences', {})}>
        {({ time_zone, default_agent, email }) => (
          <Facts
            facts={{
              'Time zone': time_zone ?? 'Not set',
              'Default agent': default_agent ?? "The service's",
              'Email for commits': email ?? 'Not set',
              'What agents know of you': profile,
            }}
          />
        )}
      </Loaded>
    </Section>
  )
}

async function edit(): Promise<void> {
  const [{ time_zone, default_agent, email }, { items }] = await Promise.all([
    api.getPreferences(),
    api.listAgents(ALL),
  ])
  const names = withManager(items, { least: isManager(default_agent) ? 1 : 2 })
    .filter(({ name, available }) => available || name === default_agent)
    .map(({ name }) => [name, name])
  const save = async (form: Record<string, string>): Promise<void> => {
    const given = (key: keyof Chosen): string | null => form[key]?.trim() || null
    await api.setPreferences({
      time_zone: given('time_zone'),
      default_agent: given('default_agent'),
      email: given('email'),
    })
    await Promise.all([refresh('getPreferences'), refresh('listAgents')])
  }
  void openDialog(
    <FormDialog title="Preferences" action="Save" onSubmit={save}>
      <Field label="Time zone" name="time_zone" placeholder={localTimeZone()} defaultValue={time_zone ?? ''} />
      <Select
        label="Default agent"
        name="default_agent"
        options={{ '': "The service's", ...Object.fromEntries(names) }}
        defaultValue={default_agent ?? ''}
      />
      <Field label="Email for commits" name="email" type="email" defaultValue={email ?? ''} />
    </FormDialog>,
  )
}
