import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

export function storeIn(home: string, projectId: string): string {
  return path.join(home, 'projects', projectId, 'store.git')
}

/** Those of `words` that are in any object of a store, reachable or not. It throws if one is removed meanwhile. */
export function wordsInStore(store: string, words: string[]): string[] {
  const objects = execFileSync('git', ['--git-dir', store, 'cat-file', '--batch-all-objects', '--batch'], {
    maxBuffer: 2 ** 28,
  })
  return words.filter((word) => objects.includes(word))
}

/** The files under `folder` whose bytes hold `word`. */
export function filesWith(folder: string, word: string): string[] {
  return fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => fs.lstatSync(path.join(folder, name)).isFile())
    .filter((name) => fs.readFileSync(path.join(folder, name)).includes(word))
}
