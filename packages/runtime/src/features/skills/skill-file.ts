import fs from 'node:fs/promises'
import path from 'node:path'
import { excerpt, type HookConfig, HookList, messageOf, plainLines, TenutoError } from '@tenuto/contracts'
import { checkFields, decodeText, splitFrontMatter } from '@tenuto/formats'
import { z } from 'zod'
import { LARGEST_FILE_BYTES, readText } from '../../base/text-file.ts'
import { namesIn } from '../../store/agent-files.ts'
import { slugOf } from '../installs/source.ts'

const DEEPEST = 6
const MOST_FOLDERS = 20_000
const LONGEST_DESCRIPTION = 1024

export interface SkillFile {
  /** As a slug; empty if the file gives none. */
  name: string
  description: string
  hooks: HookConfig[]
  /** What it says that is not followed. */
  notes: string[]
  text: string
  /** Why it cannot be used. */
  problem: string | null
}

export interface FoundSkill extends Pick<SkillFile, 'name' | 'description'> {
  folder: string
}

export function isSkillFile(name: string): boolean {
  return name.toLowerCase() === 'skill.md'
}

/** It never throws. */
export function readSkillFile(folder: string): SkillFile {
  const name = namesIn(folder).find(isSkillFile)
  return parse(() => (name ? readText(path.join(folder, name)) : null), folder)
}

/** It never throws. */
export function parseSkillFile(data: Buffer | undefined): SkillFile {
  return parse(() => {
    if (data && data.length > LARGEST_FILE_BYTES) throw new Error('it is larger than 1 MiB')
    return data ? plainLines(decodeText(data, 'SKILL.md')) : null
  })
}

/**
 * The skills in a source, by name. Of two with one name, that nearer the top counts, and a hidden folder comes last:
 * repos often copy `skills/` to `.claude/skills/`. No link is followed.
 */
export async function findSkills(root: string, rootName: string): Promise<FoundSkill[]> {
  const found = new Map<string, FoundSkill>()
  const [plain, hidden] = [[root], [] as string[]]
  for (let seen = 0; plain.length + hidden.length > 0; seen++) {
    if (seen > MOST_FOLDERS)
      throw new TenutoError('too_large', 'That has too many folders. Name the one with the skills.')
    const folder = plain.shift() ?? hidden.shift() ?? root
    const entries = await fs.readdir(folder, { withFileTypes: true }).catch(() => [])
    const file = entries.find((entry) => isSkillFile(entry.name))
    if (file) {
      const { name: own = '', description = '' } = file.isFile() ? readSkillFile(folder) : {}
      const name = own || slugOf(folder === root ? rootName : path.basename(folder)) || 'skill'
      if (!found.has(name)) found.set(name, { name, description, folder })
      continue
    }
    if (path.relative(root, folder).split(path.sep).length >= DEEPEST) continue
    const below = entries.filter((entry) => entry.isDirectory() && !['.git', 'node_modules'].includes(entry.name))
    for (const name of below.map((entry) => entry.name).sort())
      (name.startsWith('.') ? hidden : plain).push(path.join(folder, name))
  }
  return [...found.values()]
}

function parse(read: () => string | null, folder?: string): SkillFile {
  try {
    const text = read()
    if (!text?.trim()) throw new Error('it is missing or empty')
    const { fields, body } = splitFrontMatter(text, { looseText: true })
    const description = excerpt(String(fields.description ?? body), LONGEST_DESCRIPTION)
    return { name: slugOf(String(fields.name ?? '')), description, ...hooksOf(fields.hooks), text, problem: null }
  } catch (error) {
    const reason = (folder ? messageOf(error).replaceAll(`${folder}/`, '') : messageOf(error)).replace(/\.$/, '')
    return {
      name: '',
      description: '',
      hooks: [],
      notes: [],
      text: '',
      problem: `Its SKILL.md cannot be used: ${reason}.`,
    }
  }
}

function hooksOf(given: unknown): Pick<SkillFile, 'hooks' | 'notes'> {
  if (given === undefined) return { hooks: [], notes: [] }
  if (!Array.isArray(given))
    return { hooks: [], notes: ["Its hooks are in another program's form, and are never run."] }
  const { hooks } = checkFields(z.object({ hooks: HookList }), { hooks: given })
  if (hooks.some(({ pass_env }) => pass_env.length > 0)) throw new Error("a skill's hook cannot have pass_env")
  return { hooks, notes: [] }
}
