import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { messageOf, plainLines, TenutoError, type WorkspaceFile, WorkspaceName } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats'
import { digestOf } from '../entries/page-row.ts'

/** The most characters of one file that an agent is given. */
export const FILE_LENGTH = 20_000
export const LARGEST_BYTES = 8 * 1024 * 1024

/** The workspace files that a folder has, in their order and in any letter case. Of two spellings, the usual one wins. */
export function readWorkspaceFiles(folder: string): WorkspaceFile[] {
  const present = fs.existsSync(folder) && fs.statSync(folder).isDirectory() ? fs.readdirSync(folder).sort() : []
  return WorkspaceName.options.flatMap((name) => {
    const found = present.includes(name) ? name : present.find((file) => file.toLowerCase() === name.toLowerCase())
    return found ? readOne(name, path.join(folder, found)) : []
  })
}

export function readOne<Name extends string>(name: Name, file: string): Omit<WorkspaceFile, 'name'> & { name: Name } {
  try {
    const stats = fs.statSync(file)
    if (!stats.isFile() || stats.size > LARGEST_BYTES) throw new Error('it is not a file of at most 8 MiB')
    const bytes = fs.readFileSync(file)
    const text = plainLines(decodeText(bytes, path.basename(file)))
    const cut = `Agents get only its first ${FILE_LENGTH.toLocaleString('en')} characters.`
    return { name, path: file, text, digest: digestOf(bytes), problem: text.length > FILE_LENGTH ? cut : null }
  } catch (error) {
    const problem = error instanceof TenutoError ? error.message : `It cannot be read: ${messageOf(error)}.`
    return { name, path: file, text: '', digest: 'unreadable', problem }
  }
}

/** Replaces the file only if it is still as it was read, in one step. A `digest` of null stands for no file. */
export function saveOne<Name extends string>(
  name: Name,
  file: string,
  { text, digest }: Pick<WorkspaceFile, 'text' | 'digest'>,
): ReturnType<typeof readOne<Name>> {
  const old = fs.existsSync(file) ? readOne(name, file) : { digest: null, problem: null }
  if (old.digest === 'unreadable') throw new TenutoError('invalid_state', `${file}: ${old.problem}`)
  if (old.digest !== digest) {
    const message = `${name} has changed since you opened it. Copy your text, open the file again, and merge the two.`
    throw new TenutoError('conflict', message, { details: { digest: old.digest } })
  }
  replaceFile(file, text)
  return readOne(name, file)
}

/** All or nothing. A link stays a link, and the file keeps its mode. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  fs.mkdirSync(path.dirname(file), { recursive: true })
  const mode = fs.statSync(file, { throwIfNoEntry: false })?.mode
  const target = mode === undefined ? file : fs.realpathSync(file)
  const draft = `${target}.${randomUUID()}.tmp`
  try {
    fs.writeFileSync(draft, content, { mode: mode ?? 0o600, flush: true })
    fs.renameSync(draft, target)
  } finally {
    fs.rmSync(draft, { force: true })
  }
}
