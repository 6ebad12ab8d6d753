import { z } from 'zod'
import { defineRoutes } from './route.ts'

/** Stands for a secret in what is read. Sent back in its place, it leaves that secret as it is. */
export const HIDDEN = '(hidden)'

/** The way to a value, as in `["pool", "idle_ttl"]` or `["hooks", 0, "timeout"]`. */
export const SettingKey = z
  .array(z.union([z.string().min(1).max(4096), z.int().min(0).max(10_000)]))
  .min(1)
  .max(10)
export type SettingKey = z.infer<typeof SettingKey>

export const Settings = z.object({
  /** Of the file as it was read. */
  digest: z.string(),
  file: z.string(),
  /** What the file sets, with no defaults and no secrets. A project is named by its full path. */
  values: z.record(z.string(), z.unknown()),
  /** Why the file is not in force. */
  error: z.string().nullable(),
})
export type Settings = z.infer<typeof Settings>

export const SettingsEdit = z.object({
  digest: z.string().max(200),
  set: z
    .array(z.object({ key: SettingKey, value: z.unknown() }))
    .max(200)
    .default([]),
  unset: z.array(SettingKey).max(200).default([]),
})
export type SettingsEdit = z.infer<typeof SettingsEdit>

export function settingAt(values: unknown, key: SettingKey): unknown {
  const inside = (outer: unknown, part: string | number): unknown =>
    typeof outer === 'object' && outer !== null && Object.hasOwn(outer, part) ? Reflect.get(outer, part) : undefined
  return key.reduce(inside, values)
}

/** What a newcomer picks from. With no `base_url`, the API's own service is meant. */
export const KNOWN_PROVIDERS = {
  anthropic: { title: 'Anthropic', api: 'anthropic' },
  openai: { title: 'OpenAI', api: 'openai-responses' },
  google: { title: 'Google', api: 'google' },
  openrouter: { title: 'OpenRouter', api: 'openai-chat' },
  local: { title: 'Ollama, llama.cpp or another server', api: 'openai-chat' },
} as const
export type KnownProvider = keyof typeof KNOWN_PROVIDERS

/** The edits that give the built-in agent a provider. With no `model`, the agent lists them by itself. */
export function providerSetup(
  name: KnownProvider,
  given: { api_key?: string; base_url?: string; model?: string },
): SettingsEdit['set'] {
  const fields = {
    api: KNOWN_PROVIDERS[name].api,
    api_key: given.api_key?.trim(),
    base_url: given.base_url?.trim(),
    models: given.model?.trim() && [given.model.trim()],
  }
  return Object.entries(fields).flatMap(([field, value]) => (value ? { key: ['providers', name, field], value } : []))
}

export const settingsRoutes = defineRoutes({
  getSettings: {
    method: 'GET',
    path: '/api/settings',
    needs: 'admin',
    summary: "Read what the home's config.toml sets, with its secrets hidden",
    output: Settings,
  },
  updateSettings: {
    method: 'PATCH',
    path: '/api/settings',
    needs: 'admin',
    summary: 'Change settings, if the result is valid and the file is still at `digest`; its comments stay',
    input: SettingsEdit,
    output: Settings,
  },
})
