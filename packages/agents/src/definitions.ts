import { existsSync, readdirSync } from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {
  type AgentConfig,
  type Backend,
  type Config,
  findAgent,
  isManager,
  isSameAgent,
  messageOf,
  NativeSettings,
  TenutoError,
} from '@tenuto/contracts'
import { childEnvironment } from '@tenuto/sandbox'
import type { AgentProfile } from './agent-file.ts'
import { DEMO_SCRIPT } from './demo/setup.ts'
import { chooseModel, defineProviders } from './native/providers.ts'
import { BUILT_IN, toolListProblem } from './native/settings.ts'
import { type Preset, presets, type ReadOnlyRules } from './presets.ts'

/** An agent as the config and its preset together describe it. Paths are absolute. */
export interface AgentDefinition {
  name: string
  backend: Backend
  command: string
  args: string[]
  env: Record<string, string>
  model: string | null
  /** Its own state, which stays writable under every policy. */
  state: string[]
  guard: boolean
  limit: string | null
  contextWindow: number | null
  scripted: boolean
  readOnly: ReadOnlyRules
  preset: Preset | null
  /** What the strict sandbox shows it besides the usual. */
  readable: string[]
  entry: AgentConfig
  /** The Markdown file that made it out of another agent. */
  profile: AgentProfile | null
  /** What files say of it that is not followed, as sentences. */
  notes?: string[]
}

/** The configured agents, then the presets and the built-in agent if they have no entry. Throws `invalid_config`. */
export function defineAgents(config: Config, home: string): AgentDefinition[] {
  const entries = new Map<string, AgentConfig>(Object.entries(config.agents))
  const hasEntry = (name: string): boolean => [...entries.keys()].some((key) => isSameAgent(key, name))
  for (const name of [...Object.keys(presets), BUILT_IN]) if (!hasEntry(name)) entries.set(name, {})
  const refuse = (key: string, expected: string): TenutoError =>
    new TenutoError('invalid_config', `${path.join(home, 'config.toml')}: ${key}: ${expected}`, { details: { key } })

  const exists = (name: string): boolean =>
    isManager(name) ||
    hasEntry(name) ||
    filesIn(path.join(home, 'agents')).some((file) => isSameAgent(file, `${name}.md`))
  if (config.default_agent !== undefined && !exists(config.default_agent)) {
    throw refuse('default_agent', `expected one of ${[...entries.keys()].join(', ')}, or NAME for agents/NAME.md`)
  }
  const agents = [...entries].map(([name, entry]) => define(name, entry, home))
  const providers = defineProviders(config)
  for (const { name, backend, command, limit, entry } of agents) {
    const isStray = (key: string): boolean =>
      key in entry && (key !== 'network' || (entry.sandbox ?? config.sandbox) !== 'container')
    const stray = backend !== 'native' && Object.keys(NativeSettings.shape).find(isStray)
    if (stray === 'network') {
      throw refuse(`agents.${name}.network`, 'expected only with backend = "native" or sandbox = "container"')
    }
    if (stray) throw refuse(`agents.${name}.${stray}`, 'expected only with backend = "native"')
    const toolProblem = toolListProblem(entry.tools)
    if (toolProblem) throw refuse(`agents.${name}.tools`, toolProblem)
    for (const key of backend === 'native' ? (['model', 'summary_model'] as const) : []) {
      try {
        if (entry[key] !== undefined) chooseModel(providers, entry[key])
      } catch (error) {
        throw refuse(`agents.${name}.${key}`, messageOf(error))
      }
    }
    if (backend !== 'native' && !command) throw refuse(`agents.${name}.command`, 'expected the program to start')
    if (limit !== null && !Object.hasOwn(config.limits, limit)) {
      throw refuse(`agents.${name}.limit`, 'expected the name of an entry under [limits]')
    }
  }
  return agents
}

/** The agent that a definition file makes of its base. */
export function deriveAgent(agents: AgentDefinition[], profile: AgentProfile): AgentDefinition {
  const { name, file, steps, deniedTools } = profile
  const base = findAgent(agents, profile.base)
  const from = base ?? define(BUILT_IN, {}, path.dirname(file))
  const tools = profile.tools ?? (deniedTools && (from.entry.tools ?? ['*']))
  const mend = (what: string): string => profile.problem ?? `${file} needs mending: ${what}`
  let { problem } = profile
  if (!base) problem = mend(`base: expected one of ${agents.map((agent) => agent.name).join(', ')}`)
  else if (base.backend !== 'native' && (steps !== undefined || tools)) {
    problem = mend(`steps and tools are for the built-in agent, and ${base.name} would ignore them`)
  }
  const entry = { ...from.entry, steps: steps ?? from.entry.steps, tools: tools ?? from.entry.tools }
  return { ...from, name, entry, notes: profile.notes, profile: { ...profile, tools, problem } }
}

function define(name: string, entry: AgentConfig, home: string): AgentDefinition {
  const preset = presetFor(name, entry)
  const command = entry.command ?? preset?.command ?? ''
  const args = (entry.args ?? preset?.args ?? []).map(expandTilde)
  const env = { ...preset?.env, ...entry.env }
  const isDemo = entry.scripted === true && path.basename(args[0] ?? '') === DEMO_SCRIPT
  const rules = preset?.readOnly ?? { proven: isDemo }
  const mode = entry.read_only_mode ?? rules.mode
  return {
    name,
    backend: entry.backend ?? preset?.backend ?? (isSameAgent(name, BUILT_IN) && !command ? 'native' : 'acp'),
    command: command.includes('/') ? path.resolve(home, expandTilde(command)) : command,
    args,
    env,
    model: entry.model ?? null,
    state: [
      ...presetState(preset, childEnvironment(env)),
      ...(entry.writable ?? []).map((folder) => path.resolve(home, expandTilde(folder))),
    ],
    guard: entry.sandbox !== 'none',
    limit: entry.limit ?? null,
    contextWindow: entry.context_window ?? null,
    scripted: entry.scripted ?? false,
    // The proof is of the preset's mode, and says nothing of another.
    readOnly: { ...rules, mode, proven: rules.proven && (preset === null || mode === rules.mode) },
    preset,
    readable: (entry.readable ?? []).map((folder) => path.resolve(home, expandTilde(folder))),
    entry,
    profile: null,
  }
}

/** By name, or else by program, so that a second `qwen` under another name is handled as qwen. */
function presetFor(name: string, entry: AgentConfig): Preset | null {
  const fitting = Object.entries(presets).filter(([, preset]) => (entry.backend ?? preset.backend) === preset.backend)
  const program = path.basename(entry.command ?? '')
  const found =
    fitting.find(([presetName]) => isSameAgent(presetName, name)) ??
    fitting.find(([, preset]) => preset.command === program || entry.backend === 'opencode')
  return found?.[1] ?? null
}

function presetState(preset: Preset | null, env: Record<string, string>): string[] {
  return (preset?.state ?? []).flatMap((template) => {
    const [start = '', ...rest] = template.split('/')
    const root = start === '~' ? (env.HOME ?? os.homedir()) : env[start.slice(1)]
    return root ? [path.resolve(root, ...rest)] : []
  })
}

function filesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : []
}

function expandTilde(file: string): string {
  return file === '~' || file.startsWith('~/') ? path.join(os.homedir(), file.slice(1)) : file
}
