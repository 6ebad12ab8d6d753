import { patch } from '@decimalturn/toml-patch'
import { diffLines } from 'diff'
import { stringify } from 'smol-toml'

type Table = Record<string, unknown>

/**
 * The text of `stored`, changed to say `wanted`, with its comments and spacing. New tables go at its end under headers,
 * as a person writes them: the library would make them inline, and cannot begin a list of tables.
 */
export function rewrite(text: string, stored: Table, wanted: Table): string {
  // No header can add to a table that is written inline.
  const inline = new Set([...text.matchAll(/^[ \t]*["']?(\w+)["']?\s*=\s*\{/gm)].map(([, name]) => name))
  const kept: Table = {}
  const added: Table = {}
  for (const [name, value] of Object.entries(wanted)) {
    const old = stored[name]
    if (old === undefined && [value].flat().some(isTable)) added[name] = value
    else if (isTable(old) && isTable(value) && !inline.has(name)) {
      const entries = Object.entries(value)
      const fresh = entries.filter(([key, entry]) => isTable(entry) && !Object.hasOwn(old, key))
      const others = entries.filter((entry) => !fresh.includes(entry))
      if (others.length > 0 || Object.keys(old).length === 0 || fresh.length === 0)
        kept[name] = Object.fromEntries(others)
      if (fresh.length > 0) added[name] = Object.fromEntries(fresh)
    } else kept[name] = value
  }
  const patched = keepComments(text, patch(text, kept))
  return Object.keys(added).length === 0
    ? patched
    : `${patched.trimEnd()}\n\n${stringify(added).trimEnd()}\n`.trimStart()
}

/** The library removes the comment above a setting together with it, though that may be about the whole file. */
function keepComments(before: string, after: string): string {
  // In a string of several lines, # starts no comment.
  const strings = before.match(/("""|''').*?\1/gs)?.join('') ?? ''
  const keptOf = ({ removed, value }: { removed: boolean; value: string }): string =>
    removed
      ? (value.match(/^[ \t]*#.*\n/gm) ?? [])
          .filter((line) => !after.includes(line) && !strings.includes(line))
          .join('')
      : value
  return diffLines(before, after).map(keptOf).join('')
}

function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
