import { HIDDEN, hasCode, type SettingKey, type Settings, type SettingsEdit, settingAt } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api, queries, refresh } from '../daemon/api.ts'
import { Checkbox, confirm, Field, FormDialog, Select, TextArea } from '../kit/form.tsx'
import type { SettingField } from './fields.ts'

type Change = Partial<Pick<SettingsEdit, 'set' | 'unset'>>

/**
 * Saves a change that was made from `seen`. If the file has changed since in one of the same settings, the user is asked
 * first; a newer edit elsewhere costs nothing.
 */
export async function saveSettings(seen: Settings, change: Change): Promise<void> {
  try {
    await api.updateSettings({ digest: seen.digest, ...change })
  } catch (error) {
    if (!hasCode(error, 'conflict')) throw error
    const now = await api.getSettings()
    await refresh('getSettings')
    const keys = [...(change.set ?? []).map(({ key }) => key), ...(change.unset ?? [])]
    const differs = (key: SettingKey): boolean =>
      JSON.stringify(settingAt(now.values, keyIn(now, seen, key))) !== JSON.stringify(settingAt(seen.values, key))
    const question = {
      title: 'These settings have changed',
      text: 'Something that you are changing was changed elsewhere after you opened it.',
      action: 'Replace it with mine',
    }
    if (keys.some(differs) && !(await confirm(question))) throw error
    await api.updateSettings({
      digest: now.digest,
      set: change.set?.map(({ key, value }) => ({ key: keyIn(now, seen, key), value })),
      unset: change.unset?.map((key) => keyIn(now, seen, key)),
    })
  }
  await queries.invalidateQueries()
}

/** A hook's key holds its place in a list, where another may stand by now. It is found by its name; a new one goes last. */
function keyIn(now: Settings, seen: Settings, key: SettingKey): SettingKey {
  const [table, place, ...rest] = key
  if (table !== 'hooks' || typeof place !== 'number') return key
  const name = settingAt(seen.values, [table, place, 'name'])
  const names = Object.values(settingAt(now.values, [table]) ?? []).map((hook) => settingAt(hook, ['name']))
  const at = name === undefined ? names.length : names.indexOf(name)
  if (at < 0) throw new Error(`The hook ${name} was removed or renamed after you opened it. Nothing was changed.`)
  return [table, at, ...rest]
}

interface EntryFormProps {
  title: string
  settings: Settings
  fields: SettingField[]
  /** Of the entry; with `isUnnamed`, of the table that a new one goes into. */
  at: SettingKey
  isUnnamed?: boolean
}

/** Only the fields that were changed are sent, so what the form does not show stays as it is. */
export function EntryForm({ title, settings, fields, at, isUnnamed }: EntryFormProps): ReactNode {
  const stored = (field: SettingField): unknown =>
    isUnnamed ? undefined : settingAt(settings.values, [...at, field.name])
  const save = (form: Record<string, string>): Promise<void> => {
    const key = isUnnamed ? [...at, form.entry?.trim() ?? ''] : at
    if (isUnnamed && settingAt(settings.values, key) !== undefined)
      throw new Error('There is one of that name already.')
    const changed = fields.filter((field) => (form[field.name] ?? '') !== toText(field, stored(field)))
    const edits = changed.map((field) => ({
      key: [...key, field.name],
      value: fromText(field, form[field.name] ?? ''),
    }))
    const set = edits.filter(({ value }) => value !== undefined)
    if (isUnnamed && set.length === 0) throw new Error('Fill in at least one field.')
    return saveSettings(settings, {
      set,
      unset: edits.flatMap(({ key, value }) => (value === undefined ? [key] : [])),
    })
  }
  return (
    <FormDialog title={title} action="Save" onSubmit={save}>
      {isUnnamed && <Field name="entry" label="Name" required />}
      {fields.map((field) => (
        <Input key={field.name} field={field} text={toText(field, stored(field))} />
      ))}
      {JSON.stringify(fields.map(stored)).includes(HIDDEN) && (
        <p className="text-soft text-xs">What may be a secret is not shown. Leave {HIDDEN} as it stands to keep it.</p>
      )}
    </FormDialog>
  )
}

function Input({ field: { kind, options, hint, ...field }, text }: { field: SettingField; text: string }): ReactNode {
  const plain = { ...field, defaultValue: text, spellCheck: false, autoCapitalize: 'off' }
  if (options)
    return (
      <Select
        {...field}
        options={text in options || !text ? options : { [text]: text, ...options }}
        defaultValue={text}
      />
    )
  if (kind === 'flag')
    return (
      <div>
        <Checkbox name={field.name} defaultChecked={text !== ''}>
          {field.label}
        </Checkbox>
      </div>
    )
  if (kind === 'text' || kind === 'lines' || kind === 'pairs')
    return <TextArea {...plain} hint={hint} rows={Math.max(2, text.split('\n').length)} />
  return (
    <Field
      {...plain}
      hint={hint}
      step={kind === 'number' ? 'any' : undefined}
      type={kind === 'number' ? 'number' : kind === 'secret' && !text ? 'password' : 'text'}
    />
  )
}

function toText({ kind }: SettingField, value: unknown): string {
  if (kind === 'flag') return value ? 'on' : ''
  if (kind === 'pairs')
    return Object.entries(value ?? {})
      .map(([name, text]) => `${name}=${text}`)
      .join('\n')
  return [value ?? []].flat().join('\n')
}

/** Undefined for a field that was left empty. */
function fromText({ kind, label }: SettingField, given: string): unknown {
  const lines = given.split(/\r?\n/).filter((line) => line.trim())
  if (lines.length === 0) return undefined
  if (kind === 'flag') return true
  if (kind === 'number') return Number(given)
  if (kind === 'lines') return lines
  if (kind !== 'pairs') return given.trim()
  const pairs = lines.map((line) => /^\s*([^=\s]+)\s*=\s*(.*)$/.exec(line)?.slice(1))
  if (pairs.includes(undefined)) throw new Error(`Write each line of ${label} as a name, = and its value.`)
  return Object.fromEntries(pairs as string[][])
}
