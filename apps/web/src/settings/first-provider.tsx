import { isTroubled, KNOWN_PROVIDERS, type KnownProvider, providerSetup } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { ALL, api, refresh } from '../daemon/api.ts'
import { Field, FormDialog, Select } from '../kit/form.tsx'
import { saveSettings } from './entry-form.tsx'

const TITLES = Object.fromEntries(Object.entries(KNOWN_PROVIDERS).map(([name, { title }]) => [name, title]))

/** Gets the built-in agent ready. It stays open until the provider has taken the key. */
export function FirstProvider(): ReactNode {
  const [name, setName] = useState<KnownProvider>('anthropic')
  const isLocal = name === 'local'
  const save = async (given: Record<string, string>): Promise<void> => {
    await saveSettings(await api.getSettings(), { set: providerSetup(name, given) })
    const builtIn = (await api.listAgents(ALL)).items.find(
      ({ backend, definition }) => backend === 'native' && !definition,
    )
    const agent = await api.getAgent({ name: builtIn?.name ?? '' })
    if (isTroubled(agent) || !agent.default_model)
      throw new Error(agent.reason ?? 'It lists no models. Check the address, or name a model.')
    await saveSettings(await api.getSettings(), {
      set: [{ key: ['default_agent'], value: agent.name }],
    })
    await refresh('listAgents')
  }
  return (
    <FormDialog title="Use the built-in agent" action="Connect" onSubmit={save}>
      <Select
        label="Whose models"
        options={TITLES}
        value={name}
        onChange={({ target }) => setName(target.value as KnownProvider)}
      />
      {isLocal && <Field name="base_url" label="Address" required placeholder="http://127.0.0.1:11434/v1" />}
      <Field
        name="api_key"
        type="password"
        label={isLocal ? 'API key, if it has one' : 'API key'}
        required={!isLocal}
        hint="It is kept in Tenuto's settings, which agents cannot read, and is never shown again."
      />
      <Field name="model" label="Model" hint="Leave it empty to choose among those that it lists." />
    </FormDialog>
  )
}
