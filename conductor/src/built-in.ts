import { basename, extname } from 'node:path'

/** The text of each flow that comes with Tenuto, by name. */
export function builtInFlows(): Map<string, string> {
  return byName(import.meta.glob<string>('../flows/*.yaml', { query: '?raw', import: 'default', eager: true }))
}

export function builtInPersonas(): Map<string, string> {
  return byName(import.meta.glob<string>('../personas/*.md', { query: '?raw', import: 'default', eager: true }))
}

function byName(files: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(files).map(([path, text]) => [basename(path, extname(path)), text]))
}
