import type { Stats } from 'node:fs'
import fs from 'node:fs/promises'
import { setImmediate as nextLoop } from 'node:timers/promises'
import { ifPresent, statOf } from './disk.ts'
import { ancestorsOf, decodePath, onDisk } from './file-names.ts'
import { makeReadable, permitted } from './writable.ts'

export interface FoundFile {
  path: string
  stat: Stats
}

/** A file, or a folder with all that is in it, of which no part is tracked. */
export interface Untracked {
  path: string
  /** Files, symlinks and folders, each folder before its content. */
  files: FoundFile[]
  /** It has more files than were listed. */
  isCutShort: boolean
  unreadable: string[]
}

export interface SearchOptions {
  /** How many files of this folder are listed. */
  limitOf(path: string): number
  /** Changes the mode of what its owner may not read. */
  unlock?: boolean
}

/** Everything under `root` but the files `tracked`. Unlike git, it also finds each `.git`, and empty folders. */
export async function findUntracked(root: string, tracked: string[], options: SearchOptions): Promise<Untracked[]> {
  const folders = new Set(['.', ...tracked.flatMap(ancestorsOf)])
  const known = new Set(tracked)
  const found: Untracked[] = []
  const queue = ['.']
  for (const folder of queue) {
    for (const path of (await childrenOf(root, folder)) ?? []) {
      if (known.has(path)) continue
      if (!folders.has(path)) found.push(await walk(root, path, options))
      else if ((await statOf(onDisk(root, path)))?.isDirectory()) queue.push(path)
    }
  }
  return found
}

async function walk(root: string, top: string, { limitOf, unlock }: SearchOptions): Promise<Untracked> {
  const found: Untracked = { path: top, files: [], isCutShort: false, unreadable: [] }
  const limit = limitOf(top)
  const queue = [top]
  for (const path of queue) {
    if (found.files.length >= limit) return { ...found, isCutShort: true }
    if (found.files.length % 256 === 255) await nextLoop()
    const stat = await statOf(onDisk(root, path))
    if (!stat || !(stat.isFile() || stat.isDirectory() || stat.isSymbolicLink())) continue
    if (unlock && (stat.mode & 0o500) !== 0o500) await makeReadable(root, path)
    const children = stat.isDirectory() ? await childrenOf(root, path) : []
    if (children && (await isReadable(root, path, stat))) found.files.push({ path, stat })
    else found.unreadable.push(path)
    for (const child of children ?? []) queue.push(child)
  }
  return found
}

async function isReadable(root: string, path: string, stat: Stats): Promise<boolean> {
  if (!stat.isFile() || (stat.uid === process.getuid?.() && stat.mode & 0o400)) return true
  return permitted(fs.access(onDisk(root, path), fs.constants.R_OK))
}

/** Null for a folder that may not be read. */
async function childrenOf(root: string, folder: string): Promise<string[] | null> {
  if (!(await permitted(fs.access(onDisk(root, folder), fs.constants.R_OK | fs.constants.X_OK)))) return null
  const names = (await ifPresent(fs.readdir(onDisk(root, folder), 'buffer'))) ?? []
  return names.map((name) => (folder === '.' ? '' : `${folder}/`) + decodePath(name))
}
