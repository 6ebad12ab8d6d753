import path from 'node:path'
import { OWN_SERVER } from '@tenuto/agents'
import { HookList, McpServerConfig, type Need, routes, TenutoError } from '@tenuto/contracts'
import { findProgram } from '@tenuto/sandbox'
import { z } from 'zod'
import { version } from '../../../../../package.json'
import { parseSettings, parseToml } from '../../base/settings-file.ts'
import { readText } from '../../base/text-file.ts'
import { namesIn } from '../../store/agent-files.ts'
import { FOLDER_VARIABLE } from '../../store/bundles.ts'

const FILE = 'extension.toml'
export const DATA_VARIABLE = 'EXTENSION_DATA'
/** `$${NAME}` is plain text. */
const VARIABLE = /(?<!\$)\$\{([A-Za-z_]\w*)/g
const RELEASE = /^(?:>=\s*|v)?(\d+)(?:\.(\d+))?(?:\.(\d+))?$/i
/** With `self`, a token could make another that has no limit. */
const NEEDS = [...new Set<Need>(Object.values(routes).map(({ needs }) => needs))]
  .filter((need) => !['nothing', 'invitation', 'self'].includes(need))
  .sort()

const Name = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^[a-z0-9][a-z0-9._-]{0,63}$/, 'expected up to 64 letters, digits, dots, _ and -')

const Manifest = z.strictObject({
  name: Name,
  version: z.string().trim().max(64).default(''),
  description: z.string().trim().max(1000).default(''),
  min_tenuto: z.string().trim().regex(RELEASE, 'expected a version such as "0.2.0"').optional(),
  /** Those of the daemon's that it may use. */
  variables: z.array(z.string().regex(/^[A-Za-z_]\w*$/, 'expected the name of a variable')).default([]),
  hooks: HookList.default([]),
  mcp_servers: z
    .record(
      z
        .string()
        .regex(/^[\w-]{1,64}$/, 'expected a name of letters, digits, _ and -')
        .refine((name) => name !== OWN_SERVER, "that is the name of Tenuto's own server"),
      McpServerConfig,
    )
    .default({}),
  process: z
    .strictObject({
      command: z.string().min(1),
      args: z.array(z.string()).default([]),
      env: z.record(z.string(), z.string()).default({}),
      needs: z.array(z.enum(NEEDS)).default([]),
    })
    .optional(),
})
export type Manifest = z.output<typeof Manifest>

export interface Command {
  command: string
  args: string[]
  env: Record<string, string>
}

export function manifestIn(folder: string): string | null {
  const name = namesIn(folder).find((each) => each.toLowerCase() === FILE)
  return name ? path.join(folder, name) : null
}

/** Throws with what to mend. */
export function readManifest(folder: string): Manifest {
  const text = textIn(folder)
  // First, since a later version's keys are unknown to this one.
  const least = parseToml(FILE, text).min_tenuto
  if (typeof least === 'string' && isNewer(least.trim(), version))
    throw invalid(`It needs Tenuto ${least} or later, and this is ${version}. Upgrade Tenuto.`)
  const manifest = parseSettings(FILE, text, Manifest)
  const variables = [...new Set([...manifest.variables, ...manifest.hooks.flatMap((hook) => hook.pass_env)])]
  const local = [...manifest.hooks, ...(manifest.process ? [manifest.process] : [])]
  const servers = Object.values(manifest.mcp_servers)
  for (const each of local) checkVariables(textsOf(each), [...variables, FOLDER_VARIABLE, DATA_VARIABLE])
  for (const each of servers) checkVariables(textsOf(each), [...variables, FOLDER_VARIABLE])
  for (const each of [...local, ...servers]) if ('command' in each) checkPaths(each, folder)
  return { ...manifest, variables }
}

/** The name of one that cannot be read whole, if it has one. */
export function nameIn(folder: string): string | undefined {
  try {
    return Name.safeParse(parseToml(FILE, textIn(folder)).name).data
  } catch {
    return undefined
  }
}

function textIn(folder: string): string {
  const file = manifestIn(folder)
  const text = file && readText(file)
  if (text === null) throw invalid(`Its ${FILE} is missing. Update it to fetch its files again.`)
  return text
}

function isNewer(wanted: string, running: string): boolean {
  const numbersOf = (text: string): number[] => (RELEASE.exec(text)?.slice(1) ?? []).map((part = '0') => Number(part))
  const have = numbersOf(running.replace(/[-+].*/, ''))
  const differences = numbersOf(wanted.replace(/[-+].*/, '')).map((part, at) => part - (have[at] ?? 0))
  return (differences.find(Boolean) ?? 0) > 0
}

function textsOf(given: McpServerConfig | Command): string[] {
  if ('url' in given) return [given.url, ...Object.values(given.headers)]
  return [given.command, ...given.args, ...Object.values(given.env)]
}

function checkVariables(texts: string[], known: string[]): void {
  const used = texts.flatMap((text) => [...text.matchAll(VARIABLE)].map(([, name = '']) => name))
  const stray = used.find((name) => !known.includes(name))
  if (stray === DATA_VARIABLE) throw invalid(`${FILE}: an MCP server may run on a worker, so it has no ${stray}.`)
  if (stray)
    throw invalid(`${FILE} uses \${${stray}}. Add it to \`variables\`, or write $\${${stray}} for the text itself.`)
}

/** A relative path, as the command or as an argument or an option's value, must stay in the folder. */
function checkPaths({ command, args }: Command, folder: string): void {
  const relative = (word: string): string => word.replace(new RegExp(`^\\$\\{${FOLDER_VARIABLE}(:-[^}]*)?\\}`), '.')
  const words = [command, ...args.flatMap((arg) => [arg, arg.replace(/^-[\w-]+=/, '')])]
  const stray = words.find((word) => path.normalize(relative(word)).split('/')[0] === '..')
  if (stray) throw invalid(`${FILE}: ${JSON.stringify(stray)} leads out of the extension's folder.`)
  const program = relative(command)
  if (path.isAbsolute(program) || !program.includes('/') || program.includes('${')) return
  if (!findProgram(program, {}, folder))
    throw invalid(
      `${FILE}: ${JSON.stringify(command)} is missing, or is not executable. Run \`chmod +x\` on it, or name its interpreter.`,
    )
}

function invalid(message: string): TenutoError {
  return new TenutoError('invalid_config', message)
}
