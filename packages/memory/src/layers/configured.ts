import fs from 'node:fs/promises'
import { BYTES_PER_TOKEN, type MemoryConfig, plainLines, TenutoError } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats'
import { digestOf } from '../entries/page-row.ts'
import { LARGEST_BYTES } from '../workspace/files.ts'
import { type Layer, type LayerContext, SESSION_TIMEOUT_MS } from './layer.ts'

type Settings = MemoryConfig['layers'][string]

/** The layers of `[memory.layers]`. `locate` gives the real path of one that the settings name. */
export function configuredLayers(layers: MemoryConfig['layers'], locate: (path: string) => string): Layer[] {
  const isFor = ({ agents, projects }: Settings, { agent, projectPath }: LayerContext): boolean =>
    (agents?.some((name) => name.toLowerCase() === agent.toLowerCase()) ?? true) &&
    (projects?.some((path) => locate(path) === projectPath) ?? true)
  return Object.entries(layers).map(([name, settings]) => ({
    name,
    slot: settings.slot,
    scope: 'turn',
    authored: true,
    forGroups: true,
    // The text is cut, where a layer's own limit would leave all of it out.
    tokens: Number.POSITIVE_INFINITY,
    timeoutMs: SESSION_TIMEOUT_MS,
    heading: `From the user: ${name}`,
    gather: async (context) => {
      if (!isFor(settings, context)) return []
      const { file, tokens } = settings
      const text = cut((file ? await readText(locate(file)) : (settings.text ?? '')).trim(), tokens * BYTES_PER_TOKEN)
      const why = file ? `read from ${file}` : 'in the settings'
      return text ? [{ source: 'layer', id: name, version: digestOf(text), text, why }] : []
    },
  }))
}

async function readText(file: string): Promise<string> {
  const stats = await fs.stat(file)
  if (!stats.isFile() || stats.size > LARGEST_BYTES)
    throw new TenutoError('invalid_config', `${file} is not a file of at most 8 MiB.`)
  return plainLines(decodeText(await fs.readFile(file), file))
}

function cut(text: string, bytes: number): string {
  if (Buffer.byteLength(text) <= bytes) return text
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(bytes))
  return `${text.slice(0, read)}\n(Cut here: it has ${text.length - read} more characters.)`
}
