import fs from 'node:fs/promises'
import path from 'node:path'
import { decodeText } from '@tenuto/contracts'
import type { Checkout } from './checkout.ts'
import { blockingAncestor, copyEntry, ifPresent, inBatches, statInside, statOf } from './disk.ts'
import { joinRecords, onDisk, splitRecords } from './file-names.ts'
import type { Store } from './store.ts'

/** The checkout's ignored files that match `patterns` or its `.worktreeinclude`, both written as in `.gitignore`. */
export async function findFilesToCopy(store: Store, checkout: Checkout, patterns: string[]): Promise<string[]> {
  const included = await ifPresent(fs.readFile(path.join(checkout.root, '.worktreeinclude')))
  const rules = [...(included ? linesOf(included) : []), ...patterns].filter((rule) => /^[^#]/.test(rule))
  if (rules.length === 0) return []
  const matching = await store.withScratch(async (scratch) => {
    const file = path.join(scratch, 'rules')
    await fs.writeFile(file, `${rules.join('\n')}\n`)
    return splitRecords(await checkout.git.bytes(['ls-files', '--others', '--ignored', `--exclude-from=${file}`, '-z']))
  })
  // The prefix keeps a name that starts with a colon from being read as a pathspec.
  const input = joinRecords(matching.filter((file) => !file.endsWith('/')).map((file) => `./${file}`))
  const ignored = await checkout.git.bytes(['check-ignore', '-z', '--stdin'], { input, allow: [1] })
  return splitRecords(ignored).map((file) => file.replace(/^\.\//, ''))
}

/** PowerShell saves UTF-16. The decoder drops a byte order mark. */
function linesOf(bytes: Buffer): string[] {
  return decodeText(bytes).split(/\r\n?|\n/)
}

/** Replaces nothing, and writes through no symlink. A symlink to a file is copied as that file. */
export async function copyFiles(from: string, to: string, files: string[]): Promise<void> {
  await inBatches(files, async (file) => {
    const [source, target] = [onDisk(from, file), onDisk(to, file)]
    const entry = await statInside(from, file)
    if (!entry || entry.isDirectory() || (await blockingAncestor(to, file)) || (await statOf(target))) return
    const followed = await ifPresent(fs.stat(source))
    await fs.mkdir(onDisk(to, path.posix.dirname(file)), { recursive: true })
    await copyEntry(source, target, followed?.isFile() ? followed : entry)
  })
}
