import fs from 'node:fs'
import path from 'node:path'
import { projectRoot, scratchFolder } from './scratch.ts'

const PROGRAM = path.join(projectRoot, 'node_modules/.bin/opencode')
/** A benchmark times opencode as users run it. */
const IS_BENCHMARK = process.env.MODE === 'bench'
const SWITCHED_OFF = ['AUTOUPDATE', 'MODELS_FETCH', 'DEFAULT_PLUGINS', 'LSP_DOWNLOAD', 'CLAUDE_CODE', 'EXTERNAL_SKILLS']

/**
 * The `[agents.NAME]` entry of the real opencode, with a scratch home, no network, and the models `scripted/small`
 * (the default) and `scripted/large` (which takes images) at `modelUrl`. `settings` adds to opencode's own config.
 */
export function opencodeEntry(modelUrl: string, settings: object = {}) {
  const home = scratchFolder('opencode')
  markPluginsInstalled(path.join(home, '.config', 'opencode'))
  // Reading its own catalogue of every provider's models, none of which is enabled here, would be half of a start.
  const catalogue = path.join(home, '.config', 'opencode', 'catalogue.json')
  fs.writeFileSync(catalogue, '{}')
  const small = { tool_call: true, reasoning: true, limit: { context: 200_000, output: 8000 } }
  const large = { ...small, cost: { input: 3, output: 15 }, modalities: { input: ['text', 'image'], output: ['text'] } }
  const options = { baseURL: modelUrl, apiKey: 'unused' }
  const config = {
    provider: { scripted: { npm: '@ai-sdk/openai-compatible', options, models: { small, large } } },
    enabled_providers: ['scripted'],
    model: 'scripted/small',
    share: 'disabled',
    formatter: false,
    lsp: false,
    ...settings,
  }
  const env: Record<string, string> = {
    HOME: home,
    XDG_CONFIG_HOME: path.join(home, '.config'),
    XDG_CACHE_HOME: path.join(home, '.cache'),
    XDG_DATA_HOME: path.join(home, '.local', 'share'),
    XDG_STATE_HOME: path.join(home, '.local', 'state'),
    OPENCODE_CONFIG_CONTENT: JSON.stringify(config),
    ...(!IS_BENCHMARK && { OPENCODE_MODELS_PATH: catalogue }),
    OPENCODE_PURE: '1',
    npm_config_offline: 'true',
    ...Object.fromEntries(SWITCHED_OFF.map((feature) => [`OPENCODE_DISABLE_${feature}`, '1'])),
  }
  return { backend: 'opencode' as const, command: PROGRAM, env }
}

/** The same as TOML, for the agent `opencode`. Further keys of the table can follow it. */
export function opencodeConfig(modelUrl: string, settings: object = {}): string {
  const { env, ...entry } = opencodeEntry(modelUrl, settings)
  const fields = [...Object.entries(entry), ...Object.entries(env).map(([name, value]) => [`env.${name}`, value])]
  return `[agents.opencode]\n${fields.map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`).join('')}`
}

/** opencode fetches its plugin package into every config folder that seems to lack it. */
function markPluginsInstalled(folder: string): void {
  fs.mkdirSync(path.join(folder, 'node_modules'), { recursive: true })
  const lock = { packages: { '': { dependencies: { '@opencode-ai/plugin': '*' } } } }
  fs.writeFileSync(path.join(folder, 'package-lock.json'), JSON.stringify(lock))
}
