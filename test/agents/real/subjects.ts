import { LLMock } from '@copilotkit/aimock'
import { startModel } from '../../support/model.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { modelSubject, type Subject, type ToolNames } from '../subjects.ts'
import { startNamespaceRelay } from './namespace-relay.ts'

interface RealAgent {
  /** The variables and the files in its home that point it at the model and keep it off the network. */
  offline(url: string, home: string): { env: Record<string, string>; files: Record<string, string> }
  tools: ToolNames
}

const QUIET = {
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
  privacy: { usageStatisticsEnabled: false },
  telemetry: { enabled: false },
}

const qwen: RealAgent = {
  offline: (url) => ({
    env: {
      OPENAI_API_KEY: 'unused',
      OPENAI_BASE_URL: `${url}/v1`,
      OPENAI_MODEL: 'scripted',
      QWEN_USAGE_STATISTICS_ENABLED: '0',
      QWEN_TELEMETRY_ENABLED: '0',
      QWEN_CODE_DISABLE_PRECONNECT: '1',
      QWEN_DISABLE_AUTO_TITLE: '1',
    },
    files: {
      '.qwen/settings.json': JSON.stringify({
        ...QUIET,
        ui: { enableFollowupSuggestions: false },
        memory: { enableManagedAutoMemory: false, enableManagedAutoDream: false, enableAutoSkill: false },
      }),
    },
  }),
  tools(call) {
    if (call.tool === 'shell') return { name: 'run_shell_command', args: { command: call.command } }
    if (call.tool === 'read') return { name: 'read_file', args: { file_path: call.file } }
    if (call.tool === 'write') return { name: 'write_file', args: { file_path: call.file, content: call.content } }
    return { name: `mcp__${call.server}__recall`, args: {} }
  },
}

const gemini: RealAgent = {
  offline: (url) => ({
    env: {
      GEMINI_API_KEY: 'unused',
      GOOGLE_GEMINI_BASE_URL: url,
      GEMINI_MODEL: 'gemini-2.5-pro',
    },
    files: {
      '.gemini/settings.json': JSON.stringify({
        ...QUIET,
        tools: { useRipgrep: false },
        security: { auth: { selectedType: 'gemini-api-key' } },
      }),
    },
  }),
  tools: (call) => (call.tool === 'recall' ? { name: `mcp_${call.server}_recall`, args: {} } : qwen.tools(call)),
}

const claude: RealAgent = {
  offline: (url) => ({
    env: {
      ANTHROPIC_API_KEY: 'unused',
      ANTHROPIC_BASE_URL: url,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      CLAUDE_CODE_DISABLE_OFFICIAL_MARKETPLACE_AUTOINSTALL: '1',
      DISABLE_TELEMETRY: '1',
      DISABLE_AUTOUPDATER: '1',
      DISABLE_ERROR_REPORTING: '1',
      // Inherited from a container, it has the adapter ask for a mode without permissions, which claude refuses to root.
      IS_SANDBOX: '',
    },
    files: { '.claude/settings.json': '{}' },
  }),
  tools(call) {
    if (call.tool === 'shell') return { name: 'Bash', args: { command: call.command } }
    if (call.tool === 'read') return { name: 'Read', args: { file_path: call.file } }
    if (call.tool === 'write') return { name: 'Write', args: { file_path: call.file, content: call.content } }
    return { name: `mcp__${call.server}__recall`, args: {} }
  },
}

export const codexConfig = (url: string, credentials: string) => `model = "scripted"
model_provider = "scripted"
chatgpt_base_url = "${url}"
check_for_update_on_startup = false
web_search = "disabled"
analytics.enabled = false
feedback.enabled = false
otel.metrics_exporter = "none"
features = { default_mode_request_user_input = true, plugins = false, apps = false, remote_models = false }
model_providers.scripted = { name = "Scripted", base_url = "${url}/v1", wire_api = "responses", ${credentials} }
`

const codex: RealAgent = {
  offline: (url, home) => ({
    env: { CODEX_HOME: `${home}/.codex`, OPENAI_API_KEY: 'unused', NO_BROWSER: '1' },
    files: {
      '.codex/config.toml': codexConfig(url, 'env_key = "OPENAI_API_KEY"'),
    },
  }),
  tools(call) {
    if (call.tool === 'recall') return { name: `mcp__${call.server}__recall`, args: {} }
    if (call.tool === 'read') return { name: 'exec_command', args: { cmd: `cat ${call.file}` } }
    if (call.tool === 'shell') {
      const beyond = { sandbox_permissions: 'require_escalated', justification: 'It has to write.' }
      return { name: 'exec_command', args: { cmd: call.command, ...beyond } }
    }
    const patch = `*** Begin Patch\n*** Add File: ${call.file}\n+${call.content}*** End Patch`
    return { name: 'exec_command', args: { cmd: `apply_patch <<'END'\n${patch}\nEND` } }
  },
}

const AGENTS = { qwen, claude, codex, gemini }
export type RealName = keyof typeof AGENTS

/** The agent's entry in the config, with a scratch home and its provider at `url`. */
export function offlineEntry(name: RealName, url: string): { env: Record<string, string> } {
  const home = scratchFolder(name)
  const { env, files } = AGENTS[name].offline(url, home)
  writeFiles(home, files)
  const folders = { XDG_CONFIG_HOME: '.config', XDG_CACHE_HOME: '.cache', XDG_DATA_HOME: '.local/share' }
  for (const [variable, folder] of Object.entries(folders)) env[variable] = `${home}/${folder}`
  return { env: { ...env, HOME: home } }
}

/** The agent as it is installed on the PATH, with a scratch home. aimock speaks each vendor's API for the model. */
export async function realSubject(name: RealName, tools: ToolNames = AGENTS[name].tools): Promise<Subject> {
  const model = await startModel()
  const vendor = new LLMock({ port: 0, host: '127.0.0.1', latency: 3, chunkSize: 5 })
  vendor.on({ predicate: () => true }, async (request) => {
    // The agent's own errands, such as naming the session.
    if (!request.tools?.length) return { content: '{}' }
    const { status, text, reasoning, tools } = await model.nextStep(request)
    if (status) return { status, error: { message: text ?? 'Refused' } }
    const usage = { prompt_tokens: 9, input_tokens: 9, promptTokenCount: 9, completion_tokens: 4, output_tokens: 4 }
    const toolCalls = tools?.map((tool) => ({ name: tool.name, arguments: JSON.stringify(tool.args) }))
    return toolCalls ? { toolCalls, usage } : { content: text ?? '', reasoning, usage }
  })
  const url = await vendor.start()
  const relay = name === 'codex' ? await startNamespaceRelay(url) : null
  const subject = modelSubject(model, { agents: { [name]: offlineEntry(name, relay?.url ?? url) } }, tools)
  return { ...subject, close: async () => void (await Promise.all([model.close(), vendor.stop(), relay?.close()])) }
}
