import {
  Config,
  hasCode,
  parseJson,
  type SettingKey,
  type Settings,
  SettingsEdit,
  settingAt,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { findDaemon, namedEndpoint } from '../connection/locate.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success, warn } from '../terminal/output.ts'
import { printable } from '../terminal/printable.ts'
import { textFrom } from '../terminal/prompts.ts'

const KEY_PART = /(?:"([^"]+)"|'([^']+)'|([^."']+))(?:\.(?!$)|$)/gy
const NEED_RESTART = ['host', 'port']

interface Editor {
  read(): Settings | Promise<Settings>
  edit(edit: SettingsEdit): Promise<unknown>
}

export async function get(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { values, error } = await (await editorFor(invocation)).read()
  if (error) warn(printable(error))
  const key = typed === undefined ? [] : readKey(typed)
  const value = settingAt(values, key) ?? defaultOf(key)
  if (value === undefined) throw new TenutoError('not_found', `${typed} is not set.`)
  report(invocation, { key, value }, ({ value }) =>
    typeof value === 'string' ? value : JSON.stringify(value, null, 2),
  )
}

/** What reads as JSON is tried as that, and then as text, so that a model named 4 needs no quotes. */
export async function set(invocation: Invocation, typed: string, given: string): Promise<void> {
  const key = readKey(typed)
  const text = given === '-' ? await textFrom([given], 'a value') : given
  const value = parseJson(text) ?? text
  const editor = await editorFor(invocation)
  const change = (value: unknown): Promise<unknown> => edit(editor, { set: [{ key, value }] })
  await change(value).catch((error: unknown) => {
    if (typeof value === 'object' || value === text || !hasCode(error, 'invalid_request')) throw error
    return change(text).catch(() => Promise.reject(error))
  })
  report(invocation, { key }, () =>
    success(`Set ${typed}.${NEED_RESTART.includes(typed) ? ' It takes effect at `tenuto restart`.' : ''}`),
  )
}

export async function unset(invocation: Invocation, typed: string): Promise<void> {
  const key = readKey(typed)
  await edit(await editorFor(invocation), { unset: [key] })
  report(invocation, { key }, () => success(`${typed} is not set.`))
}

async function edit(editor: Editor, change: Partial<SettingsEdit>): Promise<void> {
  await editor.edit(SettingsEdit.parse({ ...change, digest: (await editor.read()).digest }))
  const { error } = await editor.read()
  if (error) warn(printable(error))
}

/** No daemon is started for this, since a setting may be what keeps it from starting. */
async function editorFor(invocation: Invocation): Promise<Editor> {
  if (!namedEndpoint(invocation.home) && !(await findDaemon(invocation.home))) {
    return (await import('@tenuto/server')).settingsEditorOf(invocation.home)
  }
  const { api } = await connect(invocation)
  return { read: () => api.getSettings(), edit: (change) => api.updateSettings(change) }
}

/** As in TOML, with a number for a place in a list: `projects."~/shop".checks.0`. */
function readKey(typed: string): SettingKey {
  const parts = [...typed.matchAll(KEY_PART)]
  if (parts.map(([part]) => part).join('') !== typed || parts.length === 0 || parts.length > 10) {
    throw new UsageError('Write a key with dots, and quote a part that holds one: \'projects."~/my.app".setup\'.')
  }
  return parts.map(
    ([, double, single, bare = '']) => double ?? single ?? (/^\d{1,4}$/.test(bare) ? Number(bare) : bare),
  )
}

/** As it would be written. The schema holds a duration's default as text, and gives it parsed. */
function defaultOf(key: SettingKey): unknown {
  let schema: unknown = Config
  for (const part of key) schema = settingAt(settingAt(schema, ['def', 'innerType']) ?? schema, ['def', 'shape', part])
  const usual = settingAt(schema, ['def', 'defaultValue'])
  return typeof usual === 'object' && !Array.isArray(usual) ? {} : usual
}
