import { existsSync, lstatSync, readdirSync, type Stats, statSync } from 'node:fs'
import path from 'node:path'
import { type AgentProfile, brokenProfile, parseAgentFile } from '@tenuto/agents'
import { messageOf } from '@tenuto/contracts'
import { readText } from '../base/text-file.ts'

/** How far below `agents/` a file is looked for, since collections sort theirs into folders. */
const DEEPEST = 4
/** A collection's other parts, whose files have front matter too. */
const OTHER_FOLDERS = ['commands', 'skills', 'docs', 'node_modules']
const MOST_KEPT = 10_000
/** A file that is newer than this could change again and keep its times. */
const SETTLED_MS = 2000

export interface AgentFile {
  file: string
  /** For a file that cannot be read, the reason. */
  text: string
  profile: AgentProfile
}

/** Reads definitions at each use, so that a new one needs no restart, and parses only those that have changed. */
export class AgentFiles {
  readonly #kept = new Map<string, { stamp: string | null; read: AgentFile }>()

  /** The files under `agents/` of a home, or of a repo's `.tenuto/`, in which a link to a folder could lead anywhere. */
  read(folder: string, { isRepo = false } = {}): AgentFile[] {
    const entered = new Set<string>()
    return this.#below(path.join(folder, 'agents'), 0, (file, { dev, ino }) => {
      if (OTHER_FOLDERS.includes(path.basename(file)) || (isRepo && lstatSync(file).isSymbolicLink())) return false
      return !entered.has(`${dev} ${ino}`) && Boolean(entered.add(`${dev} ${ino}`))
    })
  }

  /** For a text that has been read already. */
  parse(file: string, text: string, stamp: string | null = null): AgentFile {
    const kept = this.#kept.get(file)?.read
    const read = kept?.text === text ? kept : { file, text, profile: parseAgentFile(file, text) }
    if (this.#kept.size >= MOST_KEPT) this.#kept.clear()
    this.#kept.set(file, { stamp, read })
    return read
  }

  #below(folder: string, depth: number, enters: (folder: string, stats: Stats) => boolean): AgentFile[] {
    const entries = namesIn(folder)
      .filter((name) => !name.startsWith('.'))
      .map((name) => ({ file: path.join(folder, name), stats: statOf(path.join(folder, name)) }))
    const files = entries.flatMap(({ file, stats }) =>
      isDefinitionName(file, depth) ? this.#readOne(file, stats) : [],
    )
    const folders =
      depth < DEEPEST ? entries.filter(({ file, stats }) => stats?.isDirectory() && enters(file, stats)) : []
    return [
      // Folders hold notes too, which have no front matter.
      ...files.filter(({ text, profile }) => depth === 0 || profile.problem || /^\s*---/.test(text)),
      ...folders.flatMap(({ file }) => this.#below(file, depth + 1, enters)),
    ]
  }

  #readOne(file: string, stats: Stats | null): AgentFile {
    const stamp =
      stats && Date.now() - stats.ctimeMs > SETTLED_MS ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : null
    const kept = this.#kept.get(file)
    if (stamp && kept?.stamp === stamp) return kept.read
    try {
      return this.parse(file, readText(file) ?? '', stamp)
    } catch (error) {
      return { file, text: messageOf(error), profile: brokenProfile(file, messageOf(error)) }
    }
  }
}

export function isDefinitionName(file: string, depth = 0): boolean {
  const others = depth === 0 ? /^readme\.md$/i : /^(readme|heartbeat|skill)\.md$/i
  return /\.md$/i.test(file) && !others.test(path.basename(file))
}

/** For a bundle's definition. Its hooks would not run, and it may count on them. */
export function withoutHooks({ profile }: AgentFile): AgentProfile {
  return profile.hooks?.length ? { ...profile, problem: 'Move its hooks to extension.toml.' } : profile
}

/** The first of each name, with a note of the files that it keeps out. */
export function firstOfEachName(profiles: AgentProfile[]): AgentProfile[] {
  const first = new Map<string, AgentProfile>()
  for (const profile of profiles) {
    const kept = first.get(profile.name.toLowerCase())
    const note = `${profile.file} has the same name, and is left out.`
    first.set(profile.name.toLowerCase(), kept ? { ...kept, notes: [...kept.notes, note] } : profile)
  }
  return [...first.values()]
}

export function namesIn(folder: string): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder).sort() : []
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) return []
    throw error
  }
}

/** Null for a link that leads nowhere, or in a circle. */
function statOf(file: string): Stats | null {
  try {
    return statSync(file)
  } catch {
    return null
  }
}
