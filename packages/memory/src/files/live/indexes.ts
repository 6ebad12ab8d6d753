import { posix } from 'node:path'
import { digestOf } from '../../entries/page-row.ts'
import { groupBy } from '../../rows.ts'
import { INDEX, indexText } from '../markdown.ts'
import type { Disk } from './disk.ts'
import type { Item } from './items.ts'
import type { Ledger } from './ledger.ts'

/** A heading that Tenuto writes, or a line that git has put between two. */
const FRAME = /^(?:# Memory$|## (?:global|project|agent|wiki)$|<{7} |={7}$|>{7} )/
const LINK = /^\s*[-*] +\[((?:[^\]\\]|\\.)*)\]\(([^)]*)\)(.*)$/
const SIGNATURE = / <!-- \w{6} -->$/

/** The user's own words in an index become a file of their own, since the index is written over. */
export function saveOwnWords(disk: Disk, folder: string): void {
  const name = indexIn(disk, folder)
  const file = disk.files.get(name)
  if (file?.problem) disk.setAside(name)
  const words = file && ownWordsIn(file.text, (link) => disk.files.get(posix.join(folder, link))?.text)
  if (!words) return
  disk.write(disk.freePath(`${folder}notes`), `${words}\n`)
  disk.write(name, indexText([]))
}

function ownWordsIn(index: string, read: (link: string) => string | undefined): string {
  return index
    .split('\n')
    .filter((line) => !FRAME.test(line) && !isUntouched(line.trimEnd()) && !repeatsItsFile(line, read))
    .map((line) => line.replace(SIGNATURE, ''))
    .join('\n')
    .trim()
}

/** A line's digest tells it from the user's, also in an old index that a checkout brings back with forgotten words. */
function signed(line: string): string {
  return `${line} <!-- ${digestOf(line).slice(0, 6)} -->`
}

function isUntouched(line: string): boolean {
  return line === signed(line.replace(SIGNATURE, ''))
}

/** As in an export's index: a link that says nothing but what its file does. */
function repeatsItsFile(line: string, read: (link: string) => string | undefined): boolean {
  const [, label = '', link = '', rest = ''] = LINK.exec(line) ?? []
  const text = read(link)
  const letters = (words: string): string => words.toLowerCase().replace(/[\s\p{P}]+/gu, '')
  return text !== undefined && [label, rest].every((words) => letters(link + text).includes(letters(words)))
}

/** One for the root and for each project, listing the files of its items. That of a removed project goes. */
export async function writeIndexes(
  disk: Disk,
  ledger: Ledger,
  folders: Map<string, string>,
  items: Map<string, Item>,
): Promise<void> {
  for (const { path, item_id } of ledger.all('index')) {
    if (folders.has(item_id)) continue
    if (![...folders.values()].some((folder) => folder + INDEX === path)) disk.remove(path)
    await ledger.drop(path)
  }
  const filed = ledger.all('item').flatMap(({ path, item_id }) => {
    const value = items.get(item_id)?.value
    return value ? [{ path, value }] : []
  })
  const byProject = groupBy(filed, ({ value }) => value.project_id ?? '')
  for (const [id, folder] of folders) {
    const relative = (path: string): string => (path.startsWith(folder) ? path.slice(folder.length) : `../../${path}`)
    const listed = (byProject.get(id) ?? []).map(({ path, value }) => ({ path: relative(path), value }))
    const text = indexText(listed).replace(/^- [^\n]*/gm, signed)
    const name = indexIn(disk, folder)
    if (disk.files.get(name)?.text !== text) disk.write(name, text)
    const digests = { file_digest: '', item_digest: '', stem: '', removed_by: null }
    await ledger.put({ path: folder + INDEX, folder: disk.folder, role: 'index', item_id: id, ...digests })
  }
}

/** In the letter case that it has on disk. */
export function indexIn(disk: Disk, folder: string): string {
  return (
    [INDEX, 'Memory.md', 'memory.md'].map((name) => folder + name).find((name) => disk.files.has(name)) ??
    folder + INDEX
  )
}
