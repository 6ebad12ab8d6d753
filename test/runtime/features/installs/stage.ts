import fs from 'node:fs'
import type { Tenuto } from '../../../support/daemon.ts'
import { descendantsOf } from '../../../support/processes.ts'
import { scratchFolder, writeFiles } from '../../../support/scratch.ts'
import { until } from '../../../support/wait.ts'

/** An MCP server with one tool, whose name is its first argument. */
export const MCP_SERVER = `import { createInterface } from 'node:readline'
for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, params } = JSON.parse(line)
  const results = {
    initialize: { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: 's', version: '1' } },
    'tools/list': { tools: [{ name: process.argv[2], inputSchema: { type: 'object' } }] },
    'tools/call': { content: [{ type: 'text', text: 'served ' + process.env.WORD }] },
  }
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: '2.0', id, result: results[method] ?? {} }))
}
`

export function providerOf(url: string): string {
  return `[providers.local]\napi = "openai-chat"\nbase_url = "${url}"\nmodels = ["small"]\ncontext_window = 100000\n`
}

export function folderOf(files: Record<string, string | Uint8Array>): string {
  const folder = scratchFolder('source')
  writeFiles(folder, files)
  return folder
}

export async function installExtension({ api }: Tenuto, source: string) {
  const { digest, commit } = await api.previewExtension({ source })
  return api.installExtension({ source, digest, commit })
}

/** Installs an extension with a process, and waits for that. Gives a function that finds all such processes. */
export async function installSleeper(tenuto: Tenuto): Promise<() => number[]> {
  const sleep = `sleep ${process.pid}${Math.floor(Math.random() * 1_000_000)}`
  const sleepers = () => descendantsOf(1).flatMap(({ command, pid }) => (command === sleep ? pid : []))
  const source = folderOf({
    'extension.toml': 'name = "bot"\n[process]\ncommand = "./bot"',
    bot: `#!/bin/sh\nexec ${sleep}\n`,
  })
  fs.chmodSync(`${source}/bot`, 0o755)
  await installExtension(tenuto, source)
  await until("the extension's process", () => sleepers()[0])
  return sleepers
}

export async function installSkills(
  { api }: Tenuto,
  source: string,
  more: { names?: string[]; agents?: string[] } = {},
) {
  const { items } = await api.previewSkills({ source, names: more.names })
  const skills = items.map(({ name, digest }) => ({ name, digest }))
  return (await api.installSkills({ source, skills, commit: items[0].commit, agents: more.agents })).items
}
