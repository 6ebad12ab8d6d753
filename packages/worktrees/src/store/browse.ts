import { readStart } from '../files/contents.ts'
import { splitEntry, splitRecords } from '../files/file-names.ts'
import type { Store } from './store.ts'

export const MOST_MATCHES = 300
const READ_BYTES = 4 * 2 ** 20
const SHOWN_CHARACTERS = 200
const LITERAL = { GIT_LITERAL_PATHSPECS: '1' }

/** Folders first, and then by name. It is empty for what is no folder of the commit. */
export async function listFolder(
  store: Store,
  commit: string,
  folder: string,
): Promise<{ name: string; is_folder: boolean }[]> {
  const inside = folder ? ['--', `${folder.replace(/\/+$/, '')}/`] : []
  const records = await store.git.bytes(['ls-tree', '-z', commit, ...inside], { env: LITERAL, allow: 'any' })
  return splitRecords(records)
    .map(splitEntry)
    .map(({ fields, path }) => ({ name: path.slice(path.lastIndexOf('/') + 1), is_folder: fields[1] !== 'blob' }))
    .sort((a, b) => Number(b.is_folder) - Number(a.is_folder) || a.name.localeCompare(b.name, 'en', { numeric: true }))
}

/** The first lines of the commit's text files that hold `text`, each cut to the part around it. */
export async function searchText(
  store: Store,
  commit: string,
  text: string,
): Promise<{ items: { path: string; line: number; text: string }[]; is_cut: boolean }> {
  const wanted = text.replace(/[\r\n\0].*/s, '')
  const anyCase = wanted === wanted.toLowerCase() ? ['--ignore-case'] : []
  const command = ['grep', '-I', '-n', '-z', '--no-color', '--fixed-strings', ...anyCase, '-e', wanted, commit]
  const output = await readStart(store.git.stream(command, { allow: [1], env: { LC_ALL: 'C.UTF-8' } }), READ_BYTES)
  const matches = [...output.toString().matchAll(/\w+:([^\0]+)\0(\d+)\0([^\n]*)\n?/gy)]
  const items = matches.slice(0, MOST_MATCHES).map(([, path = '', line, whole = '']) => {
    const start = Math.max(0, whole.toLowerCase().indexOf(wanted.toLowerCase()) - SHOWN_CHARACTERS / 4)
    return { path, line: Number(line), text: whole.slice(start, start + SHOWN_CHARACTERS).trim() }
  })
  return { items, is_cut: matches.length > MOST_MATCHES || output.length >= READ_BYTES }
}
