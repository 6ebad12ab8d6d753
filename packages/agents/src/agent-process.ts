import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { hasCode, TenutoError } from '@tenuto/contracts'
import type { Policy, Sandbox, SandboxedProcess } from '@tenuto/sandbox'
import { cleanText } from './clean-output.ts'
import type { Conditions } from './conditions.ts'
import { containerOf, isContained, loginVariables, stateVariables } from './container/choice.ts'
import type { AgentDefinition } from './definitions.ts'
import type { SettingsSwitch } from './presets.ts'
import { proxyExemption } from './proxy.ts'
import type { SessionSpec } from './session.ts'
import { foldersDownTo } from './start-folder.ts'
import { masksFor } from './trust/untrusted.ts'

export interface AgentProcess extends SandboxedProcess {
  /** Resolves when it has exited, with the error that a turn should fail with. */
  crash: Promise<TenutoError>
}

interface Launch {
  agent: AgentDefinition
  spec: SessionSpec
  conditions: Conditions
  /** Where the process starts. */
  cwd: string
  /** The folders that its sessions work in. */
  workspace: string[]
  /** Folders of Tenuto's that it may read. */
  readable?: string[]
  /** Programs and scripts of Tenuto's that it may start. */
  helpers?: string[]
  args?: string[]
  env?: Record<string, string>
}

/** Whether anything enforces an agent's policy. */
type Enforcement = Pick<Sandbox, 'available' | 'reason'>

const TAIL_LENGTH = 2000

/** Starts an agent under the policy, arguments and variables that the spec's access calls for. */
export function startAgent(sandbox: Sandbox, launch: Launch): AgentProcess {
  const { agent, spec, conditions } = launch
  const rules = spec.access === 'read_only' ? agent.readOnly : null
  const container = containerOf(agent, sandbox, spec.isProbe || spec.access === 'read_only')
  const logins = container && !conditions.isConfined ? loginVariables(agent, conditions.withheld) : {}
  const env = { ...logins, ...ownEnvironment(launch), ...launch.env, ...switchFor(launch)?.env, ...rules?.env }
  let child: SandboxedProcess
  try {
    child = sandbox.spawn({
      command: agent.command,
      args: [...agent.args, ...conditions.args, ...(launch.args ?? []), ...(rules?.args ?? [])],
      helpers: [...(launch.helpers ?? []), ...agent.args],
      cwd: launch.cwd,
      env: { ...env, ...proxyExemption(spec, { ...process.env, ...env }) },
      withheld: conditions.withheld,
      policy: policyFor(sandbox, launch),
      user: spec.user,
      container,
    })
  } catch (error) {
    if (!hasCode(error, 'command_failed')) throw error
    throw new TenutoError('agent_unavailable', `${agent.name} could not be started. ${error.message}`, { cause: error })
  }

  let tail = ''
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    tail = (tail + text).slice(-TAIL_LENGTH)
  })

  const crash = child.exited.then(({ code, signal }) => {
    const said = cleanText(stripVTControlCharacters(tail)).trim()
    const message = `${agent.name} ${describeEnd(code, signal)}. The next message starts it again.${said && ` Its last output:\n${said}`}`
    return new TenutoError('agent_crashed', message, { details: { exit_code: code, signal } })
  })
  return { ...child, crash }
}

/** No exit was asked for, so code 0 is no success. The sandbox gives a signal as a code of 128 more. */
function describeEnd(code: number | null, signal: string | null): string {
  if (signal === 'SIGKILL' || code === 128 + os.constants.signals.SIGKILL) {
    return 'was ended by SIGKILL, which is also how the system ends a program when memory runs out'
  }
  if (signal) return `was ended by ${signal}`
  return code === 0 ? 'closed its connection and quit without an answer' : `exited with code ${code}`
}

/** What turns the repo's settings off, if they wait for trust and the agent has a way. */
export function switchFor({ agent, conditions }: Pick<Launch, 'agent' | 'conditions'>): SettingsSwitch | undefined {
  return conditions.isOff ? agent.preset?.repoSettings?.off : undefined
}

function ownEnvironment({ agent, spec, conditions }: Launch): Record<string, string> {
  const isPassed = (name: string): boolean => !conditions.withheld.includes(name)
  const env = { ...Object.fromEntries(Object.entries(spec.env).filter(([name]) => isPassed(name))), ...agent.env }
  // There it has its user's own state, and none of the daemon's keys.
  if (conditions.isConfined) for (const name of stateVariables(agent)) delete env[name]
  const inherited = conditions.isConfined ? {} : process.env
  const keyLogin = agent.preset?.keyLogin
  const hasKey = keyLogin?.keys.some((name) => env[name] || (isPassed(name) && inherited[name]))
  return hasKey ? { ...keyLogin?.env, ...env } : env
}

export function readOnlyUnavailable(agent: AgentDefinition, sandbox: Enforcement): TenutoError {
  const remedy = `${sandbox.reason} Or choose opencode, qwen, claude or codex, whose own tool rules are proven.`
  return new TenutoError('read_only_unavailable', `${agent.name} cannot be held to reading here. ${remedy}`)
}

export function signInRequired(agent: AgentDefinition, cause: string): TenutoError {
  const remedy = agent.preset ? `To sign in, run: ${agent.preset.signIn}` : 'Sign in with its own command line.'
  const message = `${agent.name} is not signed in, or its key was refused (${cleanText(cause, 500)}). ${remedy}`
  return new TenutoError('agent_auth_required', message)
}

function policyFor(sandbox: Sandbox, launch: Launch): Policy {
  const { agent, spec, conditions } = launch
  if (isContained(agent, sandbox)) makeStateFolders(agent)
  // These are enforced or refused, whatever the agent's own setting is.
  const isEnforced = conditions.isConfined || isContained(agent, sandbox)
  const enforcement = isEnforced ? { available: true, reason: null } : sandbox
  if (spec.access !== 'write') return readingPolicy(enforcement, launch)
  return writingPolicy(enforcement, { ...launch, agent: { ...agent, guard: agent.guard || isEnforced } })
}

function writingPolicy(sandbox: Enforcement, { agent, spec, conditions, workspace, readable = [] }: Launch): Policy {
  const unguarded = { available: false, reason: `It has sandbox = "none" in config.toml.` }
  const { hidden, shown } = masksFor(agent, spec.cwd, conditions.waiting, agent.guard ? sandbox : unguarded)
  if (!agent.guard) return { kind: 'none' }
  const writable = [...workspace, ...agent.state, ...shown]
  const isClosed = conditions.isConfined || conditions.container !== null
  const protectedPaths = [...spec.protectedPaths, ...readable, ...(isClosed ? agent.readable : [])]
  if (agent.entry.sandbox !== 'strict') return { kind: 'guard', writable, protectedPaths, hidden }
  makeStateFolders(agent)
  // It has to reach its model, so only its files are confined.
  return {
    kind: 'strict',
    writable,
    readable: [...protectedPaths, ...agent.readable],
    hidden,
    network: true,
    limited: false,
  }
}

function readingPolicy(sandbox: Enforcement, { agent, spec, conditions, workspace }: Launch): Policy {
  const { proven, repoSettings } = agent.readOnly
  const hidden = repoSettings
    ? foldersDownTo(spec.folder).map((folder) => path.join(spec.cwd, folder, repoSettings))
    : []
  if (!sandbox.available && !proven) throw readOnlyUnavailable(agent, sandbox)
  if (!sandbox.available && hidden.some((folder) => fs.existsSync(folder))) {
    const cause = `it would act on the settings in this repo's ${repoSettings} folder. ${sandbox.reason}`
    const message = `${agent.name} cannot be held to reading here: ${cause} Or choose opencode or claude.`
    throw new TenutoError('read_only_unavailable', message)
  }
  hidden.push(...masksFor(agent, spec.cwd, conditions.waiting, sandbox).hidden)
  if (!sandbox.available) return { kind: 'none' }
  makeStateFolders(agent)
  const shown = { writable: agent.state, readable: [...workspace, ...spec.protectedPaths, ...agent.readable], hidden }
  if (agent.entry.sandbox === 'strict') return { kind: 'strict', ...shown, network: true, limited: false }
  return { kind: 'read_only', ...shown }
}

/** Inside the sandbox, an agent that has never run could not make its own folders. */
function makeStateFolders(agent: AgentDefinition): void {
  for (const folder of agent.state) {
    if (!path.extname(folder) && !fs.existsSync(folder)) fs.mkdirSync(folder, { recursive: true, mode: 0o700 })
  }
}
