import fs from 'node:fs/promises'
import path from 'node:path'
import { ifPresent } from '@tenuto/worktrees'
import type { Member } from './archive.ts'

export const BACKUPS_FOLDER = 'backups'

/**
 * Everything in a home is backed up but this: the database, which goes as rows; what belongs to one daemon; and
 * caches. A project's folder holds only caches and open journals beside its store.
 */
const LEFT_OUT = [
  /^(database|backups|embeddings|worktrees|lock|run|sign-ins)$/,
  /^(token|daemon\.json|daemon\.log|address\.json|login\.json|database\.kind)(\.\w+)?$/,
  /^projects\/[^/]+\/(?!store\.git$)[^/]+$/,
  /^projects\/.*\/(tmp_[^/]*|[^/]*\.lock)$/,
  /(^|\/)\.tenuto-\d+\.partial$/,
]

function belongsInBackup(name: string): boolean {
  const steps = name.split('/')
  const withAncestors = steps.map((_, at) => steps.slice(0, at + 1).join('/'))
  return !withAncestors.some((each) => LEFT_OUT.some((pattern) => pattern.test(each)))
}

/** A home's files by their paths in it, with links followed, but for the folders `skipped`. */
export function homeFiles(home: string, skipped: string[] = []): AsyncGenerator<Member> {
  async function* walk(folder: string, above: string[]): AsyncGenerator<Member> {
    const names = (await ifPresent(fs.readdir(path.join(home, folder)))) ?? []
    for (const base of names) {
      const name = path.posix.join(folder, base)
      const file = path.join(home, name)
      const stat = belongsInBackup(name) && !skipped.includes(file) && (await ifPresent(fs.stat(file)))
      if (!stat) continue
      if (stat.isFile()) yield { name, file, isFolder: false }
      const identity = `${stat.dev}:${stat.ino}`
      if (!stat.isDirectory() || above.includes(identity)) continue
      yield { name, file, isFolder: true }
      yield* walk(name, [...above, identity])
    }
  }
  return walk('', [])
}
