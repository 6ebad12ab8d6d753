import path from 'node:path'
import { type AgentProfile, readSkills } from '@tenuto/agents'
import type { Flow } from '@tenuto/conductor'
import { describeMatcher, type Extension, type McpServerConfig, messageOf } from '@tenuto/contracts'
import { AgentFiles, withoutHooks } from '../../store/agent-files.ts'
import type { Kernel } from '../feature.ts'
import { flowsOfBundle } from '../flows/catalogue.ts'
import { quoted, section } from '../installs/installs.ts'
import type { Command, Manifest } from './manifest.ts'

/** What an extension's folder holds beside its manifest. */
export interface Contents {
  brings: Extension['brings']
  flows: Flow[]
  agents: AgentProfile[]
  warnings: string[]
}

export type ContentsDependencies = Pick<Kernel, 'home' | 'config' | 'settings' | 'pool'>

/** `ahead` are the folders of the extensions that keep their names in a clash with this one. */
export async function readContents(
  deps: ContentsDependencies,
  { folder, manifest, ahead }: { folder: string; manifest: Manifest; ahead: string[] },
): Promise<Contents> {
  const { home, config, settings } = deps
  const flows = await flowsOfBundle(folder, home, ahead)
  const agents = new AgentFiles().read(folder).map(withoutHooks)
  const skillsIn = (roots: string[]): ReturnType<typeof readSkills> =>
    readSkills(
      roots.map((root) => ({ path: path.join(root, 'skills') })),
      home,
    )
  const [skills, otherSkills] = await Promise.all([skillsIn([folder]), skillsIn([home, ...ahead])])
  const brings = {
    hooks: manifest.hooks.map(({ name }) => name),
    flows: flows.flows.map(({ name }) => name),
    personas: flows.personas,
    skills: skills.skills.map(({ name }) => name),
    agents: agents.map(({ name }) => name),
    mcp_servers: Object.keys(manifest.mcp_servers),
  }
  const servers = settings.bundles(null).filter((bundle) => ahead.includes(bundle.folder))
  const clashes = [
    ...taken('flow', brings.flows, flows.taken),
    ...taken(
      'skill',
      brings.skills,
      otherSkills.skills.map(({ name }) => name),
    ),
    ...taken('agent', brings.agents, await agentNames(deps, ahead)),
    ...taken(
      'MCP server',
      brings.mcp_servers,
      [config.mcp_servers, ...servers.map((each) => each.mcpServers)].flatMap(Object.keys),
    ),
  ]
  const mistakes = [
    ...flows.problems.map(({ file, line, message }) => `${file}:${line}: ${message}`),
    ...agents.flatMap((agent) => (agent.problem ? `The agent ${agent.name} cannot be used: ${agent.problem}` : [])),
    ...skills.problems,
  ]
  const warnings = [...clashes, ...mistakes].map((text) => text.replaceAll(`${folder}/`, ''))
  return { brings, flows: flows.flows, agents, warnings }
}

/** For a listing, which one unreadable folder must not fail. */
export function noContents(error?: unknown): Contents {
  return { brings: {}, flows: [], agents: [], warnings: error ? [messageOf(error)] : [] }
}

/** All that it would run or be given, for the admin who consents. */
export function describeExtension(manifest: Manifest, { brings, flows, agents, warnings }: Contents): string[] {
  const { version, description, variables, hooks, mcp_servers, process } = manifest
  const hookLines = hooks.map((hook) => {
    const condition = describeMatcher(hook)
    const when = `${hook.event}${condition && ` if ${condition}`}`
    return `${quoted(hook.name)}, ${hook.required ? 'required' : hook.mode}, at ${when}: ${commandLine(hook)}`
  })
  const serverLines = Object.entries(mcp_servers).map(([name, server]) => `${name}: ${serverLine(server)}`)
  const flowLines = flows.flatMap(({ name, steps }) => [
    quoted(name),
    ...steps.flatMap(({ id, run }) =>
      run ? `${quoted(name)}, step ${id}, runs in a scratch copy: ${quoted(run)}` : [],
    ),
  ])
  const agentLines = agents.map(
    ({ name, base, permissions }) =>
      `${quoted(name)}, on ${quoted(base)}${permissions ? `, with permissions: ${permissions}` : ''}`,
  )
  return [
    ...(version ? [`Version ${quoted(version)}`] : []),
    ...section('Its author says:', description ? [description] : []),
    ...section("Hooks, which run as the daemon's user, outside the sandbox, in every project:", hookLines),
    ...section(
      "A process, which runs as the daemon's user and can read every project:",
      process ? processLines(process) : [],
    ),
    ...section(
      "MCP servers, which run with an agent's rights and variables, in every project that is not confined:",
      serverLines,
    ),
    ...section("Variables of the daemon's that it is given:", variables),
    ...section('Flows:', flowLines),
    ...section('Personas:', brings.personas ?? []),
    ...section('Agents:', agentLines),
    ...section('Skills, whose own hooks are not run:', brings.skills ?? []),
    ...section('Warnings:', warnings),
  ]
}

async function agentNames({ home, pool }: ContentsDependencies, ahead: string[]): Promise<string[]> {
  const defined = [home, ...ahead].flatMap((root) => new AgentFiles().read(root)).map(({ profile }) => profile.name)
  return [...defined, ...(await pool.list()).flatMap(({ name, definition }) => (definition ? [] : name))]
}

function taken(kind: string, names: string[], others: string[]): string[] {
  const known = new Set(others.map((name) => name.toLowerCase()))
  return names.flatMap((name) =>
    known.has(name.toLowerCase()) ? `Its ${kind} ${name} is left out: another has that name.` : [],
  )
}

function processLines(process: NonNullable<Manifest['process']>): string[] {
  const { needs } = process
  const canRunAnything = needs.some((need) => ['admin', 'write chat', 'write project', 'write terminal'].includes(need))
  return [
    commandLine(process),
    needs.length > 0 ? `Its token acts as you, for: ${needs.join(', ')}` : 'Its token opens nothing.',
    ...(canRunAnything ? ['With that token it can start agents and run commands.'] : []),
  ]
}

function serverLine(server: McpServerConfig): string {
  if ('command' in server) return commandLine(server)
  return quoted(server.url, ...Object.entries(server.headers).map(([name, value]) => `${name}: ${value}`))
}

function commandLine({ command, args, env }: Command): string {
  return quoted(...Object.entries(env).map(([name, value]) => `${name}=${value}`), command, ...args)
}
