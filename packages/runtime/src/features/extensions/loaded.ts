import { expandServers, modelKeyVariables } from '@tenuto/agents'
import { type Config, type McpServerConfig, messageOf, type Need, tokenVariables } from '@tenuto/contracts'
import type { Hook } from '@tenuto/hooks'
import { withheldVariables } from '@tenuto/sandbox'
import { type Bundle, FOLDER_VARIABLE } from '../../store/bundles.ts'
import { type Command, DATA_VARIABLE, type Manifest, readManifest } from './manifest.ts'

/** An agent starts a server in its worktree, where a relative path would name a file of the repo's. */
const FROM_FOLDER = 'export TENUTO_WORKTREE="$PWD"; cd "$1" && shift && exec "$@"'

/** What an extension has in force, with its variables filled in. */
export interface Parts {
  hooks: Hook[]
  bundle: Bundle
  process: (Command & { needs: Need[] }) | null
  /** The values of its named variables, to keep out of its log. */
  secrets: string[]
}

/** It has a manifest and no parts if only this daemon's environment is at fault. */
export type Loaded =
  { manifest: Manifest; parts: Parts; problem: null } | { manifest: Manifest | null; parts: null; problem: string }

export interface Place {
  folder: string
  dataFolder(name: string): string
}

/** It never throws. */
export function loadExtension(config: Config, { folder, dataFolder }: Place): Loaded {
  let manifest: Manifest | null = null
  try {
    manifest = readManifest(folder)
    return { manifest, parts: partsOf(manifest, config, folder, dataFolder(manifest.name)), problem: null }
  } catch (error) {
    return { manifest, parts: null, problem: messageOf(error).replaceAll(`${folder}/`, '') }
  }
}

function partsOf(manifest: Manifest, config: Config, folder: string, data: string): Parts {
  const { name, variables } = manifest
  const secret = variables.find((each) => isDaemonSecret(each, config))
  if (secret) throw new Error(`It asks for ${secret}, which stays in the daemon. It needs a variable of its own.`)
  const named = Object.entries(process.env).filter(([each]) => variables.includes(each)) as [string, string][]
  const env = { ...Object.fromEntries(named), [FOLDER_VARIABLE]: folder, [DATA_VARIABLE]: data }
  const fill = <Given extends Command>(given: Given): Given => {
    const { servers, notices } = expandServers({ it: given }, env, {})
    const filled = servers.it
    if (!filled || 'url' in filled) throw new Error(notices[0]?.text.replace(/^.*?: /, 'To use it, '))
    return { ...given, ...filled, env: { ...env, ...filled.env } }
  }
  const servers = Object.entries(manifest.mcp_servers).map(([server, given]) => [server, fromFolder(given)])
  return {
    hooks: manifest.hooks.map((hook) => ({
      ...fill(hook),
      source: 'extension',
      cwd: folder,
      agent: null,
      owner: name,
    })),
    bundle: { folder, variables, mcpServers: Object.fromEntries(servers) },
    process: manifest.process ? fill(manifest.process) : null,
    secrets: named.map(([, value]) => value),
  }
}

function isDaemonSecret(name: string, config: Config): boolean {
  const secrets = [...withheldVariables(), ...tokenVariables(config), ...modelKeyVariables(config)]
  return name.startsWith('TENUTO_') || secrets.includes(name)
}

function fromFolder(server: McpServerConfig): McpServerConfig {
  if ('url' in server) return server
  const args = ['-c', FROM_FOLDER, 'sh', `\${${FOLDER_VARIABLE}}`, server.command, ...server.args]
  return { command: '/bin/sh', args, env: server.env }
}
