import fs from 'node:fs/promises'
import path from 'node:path'
import ignore, { type Ignore } from 'ignore'
import type { Folder } from '../folder.ts'

const IGNORE_FILES = ['.git/info/exclude', '.gitignore', '.ignore']

interface Rules {
  folder: string
  patterns: Ignore
}

/**
 * The regular files at or under `start` that no ignore file covers, in order. Links are not followed. It does not ask
 * git, which would run what the agent can write into the worktree's git config.
 */
export async function listFiles(folder: Folder, start: string, signal: AbortSignal): Promise<string[]> {
  const stats = await fs.lstat(start).catch(() => null)
  if (!stats) throw new Error(`There is no ${folder.relative(start)}.`)
  if (!stats.isDirectory()) return [start]

  async function walk(directory: string, inherited: Rules[]): Promise<string[]> {
    signal.throwIfAborted()
    const entries = await folder.list(directory).catch(() => [])
    const hasRules = entries.some(({ name }) => name === '.git' || IGNORE_FILES.includes(name))
    const rules = hasRules ? [...inherited, await rulesIn(folder, directory)] : inherited
    const found = entries.map(async (entry) => {
      const file = path.join(directory, entry.name)
      if (entry.name === '.git' || !folder.holds(file) || isIgnored(rules, file, entry.isDirectory())) return []
      if (entry.isDirectory()) return walk(file, rules)
      return entry.isFile() ? [file] : []
    })
    return (await Promise.all(found)).flat()
  }

  const above: Rules[] = []
  for (let directory = start; directory !== folder.root; ) {
    directory = path.dirname(directory)
    above.unshift(await rulesIn(folder, directory))
  }
  // Whoever names an ignored folder wants to see inside it.
  return (await walk(start, isIgnored(above, start, true) ? [] : above)).sort()
}

async function rulesIn(folder: Folder, directory: string): Promise<Rules> {
  const texts = await Promise.all(IGNORE_FILES.map((name) => folder.readIfText(path.join(directory, name))))
  return { folder: directory, patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(texts.join('\n')) }
}

/** The deepest rule that speaks of the file decides. */
function isIgnored(rules: Rules[], file: string, isFolder: boolean): boolean {
  for (const { folder, patterns } of rules.toReversed()) {
    const { ignored, unignored } = patterns.test(file.slice(folder.length + 1) + (isFolder ? '/' : ''))
    if (ignored || unignored) return ignored
  }
  return false
}
