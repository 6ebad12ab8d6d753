import fs from 'node:fs'
import path from 'node:path'
import { type Config, tokenVariables } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { isContained } from './container/choice.ts'
import type { AgentDefinition } from './definitions.ts'
import { PROVIDER_KEYS } from './logins.ts'
import type { SessionSpec } from './session.ts'
import { foldersDownTo } from './start-folder.ts'
import type { SettingsFile } from './trust/repo-settings.ts'
import { settingsOf } from './trust/untrusted.ts'

/** What an agent's process is given as it starts, and that can change between turns. It is then started again. */
export interface Conditions {
  /** The digests of the agent's settings in the repo. */
  settings: string[]
  /** What puts them in force, once they are trusted. */
  args: string[]
  /** Those of them that are not trusted as they are. */
  waiting: SettingsFile[]
  /** Whether the agent is told to ignore them, if it can be. */
  isOff: boolean
  /** The variables that it does not get: the forges' tokens, and the providers' keys if it has a login of its own. */
  withheld: string[]
  guardVersion: number
  isSandboxed: boolean
  /** Its project has had members. */
  isConfined: boolean
  /** Whose home folder it then has. */
  user: string | undefined
  /** The settings of its container, if it runs in one. */
  container: Config['container'] | null
  /** Its entry in the settings, and for the built-in agent the providers'. */
  configured: unknown[]
}

/** The repo's settings are looked for in `folder`. */
export function conditionsOf(
  { config, sandbox }: { config: Config; sandbox: Sandbox },
  agent: AgentDefinition,
  spec: SessionSpec,
  folder: string = spec.cwd,
): Conditions {
  const files = settingsOf(agent, folder, spec.folder)
  const waiting = files.filter(({ digest }) => !spec.trust?.digests.includes(digest))
  const inForce = spec.access === 'write' && waiting.length === 0 ? files : []
  const installsIn = agent.preset?.repoSettings?.off?.installsIn
  const mayInstall =
    installsIn !== undefined &&
    foldersDownTo(spec.folder).some((each) => fs.existsSync(path.join(folder, each, installsIn)))
  const args = agent.preset?.repoSettings?.approvingArgs?.(inForce) ?? []
  const isPath = (arg: string): boolean => inForce.some((file) => file.path === arg)
  const isConfined = sandbox.confines(spec.cwd)
  return {
    settings: files.map(({ digest }) => digest),
    args: args.map((arg) => (spec.folder && isPath(arg) ? path.join(spec.cwd, arg) : arg)),
    waiting,
    isOff: waiting.length > 0 || (files.length === 0 && mayInstall),
    withheld: [...tokenVariables(config), ...(isConfined ? [] : keysToWithhold(config, agent, spec))],
    guardVersion: spec.access === 'write' && agent.guard ? sandbox.guardVersion() : 0,
    isSandboxed: sandbox.available,
    isConfined,
    user: spec.user,
    container: isContained(agent, sandbox) ? { ...config.container } : null,
    configured: [agent.entry, agent.backend === 'native' && config.providers],
  }
}

function keysToWithhold(config: Config, agent: AgentDefinition, spec: SessionSpec): string[] {
  const isSignedIn = agent.preset?.isSignedIn
  if (!isSignedIn) return []
  const configured = Object.values(config.providers).flatMap(({ api_key_env }) => api_key_env ?? [])
  const present = [...PROVIDER_KEYS, ...configured].filter((name) => process.env[name] || spec.env[name])
  return present.length > 0 && isSignedIn({ ...process.env, ...spec.env, ...agent.env }) ? present : []
}
