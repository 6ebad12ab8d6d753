import type { Stats } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { ifPresent, replaceFile } from './disk.ts'
import type { FoundFile } from './untracked.ts'

export type Generator = 'copy' | 'setup'

/** By path, the size and time that a file had when it was made. */
export type Signatures = Map<string, string>

/** The ignored files of a worktree that `copy` or the set-up made. While nobody edits one, it can be made again. */
export class GeneratedFiles {
  constructor(private readonly stateFolder: string) {}

  /** A list that a power cut tore counts as empty, so its files are kept like any others. */
  async read(by: Generator): Promise<Signatures> {
    const text = await ifPresent(fs.readFile(this.#fileOf(by), 'utf8'))
    return new Map(text?.startsWith('[') && text.endsWith(']]') && !text.includes('\0') ? JSON.parse(text) : [])
  }

  async add(by: Generator, files: FoundFile[]): Promise<void> {
    if (files.length === 0) return
    const signatures = await this.read(by)
    for (const file of files) signatures.set(file.path, signatureOf(file.stat))
    await replaceFile(this.#fileOf(by), JSON.stringify([...signatures]))
  }

  #fileOf(by: Generator): string {
    return path.join(this.stateFolder, `made-by-${by}`)
  }
}

export function signatureOf(stat: Stats): string {
  return stat.isDirectory() ? 'folder' : `${stat.size} ${stat.mtimeMs}`
}

export function isUnedited(signatures: Signatures, { path, stat }: FoundFile): boolean {
  return signatures.get(path) === signatureOf(stat)
}
