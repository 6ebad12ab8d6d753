import { createHash } from 'node:crypto'
import fs from 'node:fs/promises'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { isWithin } from '@tenuto/sandbox'

export const MOST_BYTES = 50 * 2 ** 20
export const MOST_FILES = 5000

/** Plain files by their relative paths. */
export type Files = Map<string, { data: Buffer; executable: boolean }>

/** What may still be read. Several folders can share one. */
export function newAllowance(): { bytes: number; entries: number } {
  return { bytes: MOST_BYTES, entries: MOST_FILES }
}

/** Everything but `.git`. A link is read as what it leads to, which must be inside the folder. */
export async function readFiles(folder: string, left = newAllowance()): Promise<Files> {
  const root = await fs.realpath(folder)
  const files: Files = new Map()
  async function visit(name: string, above: string[]): Promise<void> {
    const real = await fs.realpath(path.join(root, name)).catch(() => null)
    if (!real || !isWithin(root, real) || path.relative(root, real).split(path.sep).some(isGitFolder))
      throw unsafe(name, 'is a link that leads nowhere, or out of the folder. Put the file itself there')
    if (above.includes(real)) throw unsafe(name, 'is a link to a folder that holds it. Remove the link')
    const stats = await fs.stat(real)
    left.entries -= 1
    left.bytes -= stats.isFile() ? stats.size : 0
    if (left.entries < 0 || left.bytes < 0) throw tooLarge()
    if (stats.isFile())
      return void files.set(name, { data: await fs.readFile(real), executable: (stats.mode & 0o100) > 0 })
    if (!stats.isDirectory()) throw unsafe(name, 'is neither a file nor a folder. Remove it')
    for (const inner of (await fs.readdir(real)).filter((each) => !isGitFolder(each)))
      await visit(path.join(name, inner), [...above, real])
  }
  await visit('', [])
  return files
}

/** Into a folder that holds no link. */
export async function writeFiles(folder: string, files: Files, { flush = false } = {}): Promise<void> {
  await fs.mkdir(folder, { recursive: true })
  for (const [name, { data, executable }] of files) {
    if (name.includes('\0') || name.split('/').some((step) => ['', '.', '..'].includes(step) || isGitFolder(step)))
      throw unsafe(name, 'is not a path inside the folder. Nothing was installed')
    await fs.mkdir(path.dirname(path.join(folder, name)), { recursive: true })
    await fs.writeFile(path.join(folder, name), data, { mode: executable ? 0o755 : 0o644, flag: 'wx', flush })
  }
}

export function textFiles(texts: [name: string, text: string][]): Files {
  return new Map(texts.map(([name, text]) => [name, { data: Buffer.from(text), executable: text.startsWith('#!') }]))
}

export function digestOf(files: Files): string {
  const hash = createHash('sha256')
  for (const [name, { data, executable }] of [...files].sort(([a], [b]) => (a < b ? -1 : 1)))
    hash.update(JSON.stringify([name, executable, data.length])).update(data)
  return hash.digest('hex')
}

export function tooLarge(): TenutoError {
  const most = `${MOST_BYTES / 2 ** 20} MiB in ${MOST_FILES} files and folders`
  return new TenutoError('too_large', `One install takes at most ${most}. Name a smaller folder, or fewer skills.`)
}

function isGitFolder(name: string): boolean {
  return name.toLowerCase() === '.git'
}

function unsafe(name: string, what: string): TenutoError {
  return new TenutoError('unsafe_path', `${JSON.stringify(name)} ${what}.`)
}
