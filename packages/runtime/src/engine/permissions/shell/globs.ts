import { readdir } from 'node:fs/promises'
import { fitsPattern } from '@tenuto/contracts'
import { placeIn } from '../paths.ts'
import type { ShellWord } from './parse.ts'

export const MOST_MATCHES = 1000

/**
 * The arguments that these words can become in `cwd`. A glob gives at least the files that a shell would find, each
 * beginning with `./` or `/`. Null if that cannot be known, or a file could be taken for an option or lies outside.
 */
export async function expandWords(words: ShellWord[], root: string, cwd: string): Promise<string[] | null> {
  const expanded: string[] = []
  for (const { kind, value } of words) {
    const matches = kind === 'glob' ? await matchesOf(value, root, cwd) : []
    if (kind === 'dynamic' || !matches) return null
    if (matches.length > 0 && value.startsWith('-')) return null
    expanded.push(...(matches.length > 0 ? matches : [value]))
    if (expanded.length > MOST_MATCHES) return null
  }
  return expanded
}

async function matchesOf(glob: string, root: string, cwd: string): Promise<string[] | null> {
  // zsh goes down every folder for `**`. What `?` matches depends on the locale, so it is taken for a `*`.
  if (glob.includes('**')) return null
  const isAbsolute = glob.startsWith('/')
  let found = [isAbsolute ? '' : '.']
  for (const segment of glob.split('/').slice(isAbsolute ? 1 : 0)) {
    const next: string[] = []
    for (const folder of found) {
      const names = /[*?]/.test(segment) ? await namesLike(segment, root, cwd, `${folder}/`) : [segment]
      if (!names || next.length + names.length > MOST_MATCHES) return null
      next.push(...names.map((name) => `${folder}/${name}`))
    }
    found = next
  }
  return found.some((file) => file.startsWith('./-') || placeIn(root, cwd, file) === null) ? null : found
}

async function namesLike(segment: string, root: string, cwd: string, folder: string): Promise<string[] | null> {
  const place = placeIn(root, cwd, folder.replace(/(?<=.)\/$/, ''))
  if (place === null) return null
  const names = await readdir(`${root}/${place}`).catch(() => [])
  // A name that is not UTF-8 cannot be looked up again.
  if (names.some((name) => name.includes('\uFFFD'))) return null
  // In dash and older Bash, `.*` matches `..`.
  const seen = segment.startsWith('.') ? ['..', ...names] : names.filter((name) => !name.startsWith('.'))
  return seen.filter((name) => fitsPattern(segment.replaceAll('?', '*'), name, null))
}
