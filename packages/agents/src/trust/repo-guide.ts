import path from 'node:path'
import picomatch from 'picomatch'
import { Folder } from '../native/folder.ts'
import { cutToTokens } from '../native/tokens.ts'
import { skillsIn } from '../native/tools/skills.ts'
import { listFiles } from '../native/tools/walk.ts'
import type { SettingsSwitch } from '../presets.ts'
import SKILLS from './skills.md?raw'

const MOST_FILES = 50
const MOST_TOKENS = 20_000
const IMPORT = /(?<=^|\s)@([\w./-]*\w)/g
/** Found by pattern, since the file may have comments, and nothing else in it is wanted. */
const LISTED = /"instructions"\s*:\s*\[([^\]]*)\]/

/** The repo's instructions and skills as text, for an agent that drops them together with the repo's settings. */
export async function repoGuide(cwd: string, home: string, off: SettingsSwitch): Promise<string> {
  const folder = await Folder.open(cwd, home)
  const patterns = [...off.instructions, ...(await listedIn(folder, off.listsInstructions ?? []))].slice(0, MOST_FILES)
  const files = (await Promise.all(patterns.map((pattern) => expand(folder, pattern)))).flat()
  const instructions = await readWithImports(folder, files)
  const skills = (await skillsIn(folder, off.skills, home)).map(
    (skill) => `- ${skill.name} (${path.join(skill.folder.root, skill.file)}): ${skill.description}`,
  )
  return [
    cutToTokens(instructions.join('\n\n'), MOST_TOKENS, '[… read the files for the rest …]'),
    skills.length > 0 ? SKILLS + skills.join('\n') : '',
  ]
    .join('\n\n')
    .trim()
}

async function listedIn(folder: Folder, configs: string[]): Promise<string[]> {
  const texts = await Promise.all(configs.map((config) => folder.readIfText(config)))
  const lists = texts.map((text) => LISTED.exec(text ?? '')?.[1] ?? '')
  return lists.flatMap((list) => [...list.matchAll(/"([^"]+)"/g)].map(([, pattern = '']) => pattern))
}

async function expand(folder: Folder, pattern: string): Promise<string[]> {
  const { isGlob, base } = picomatch.scan(pattern)
  if (!isGlob) return [pattern]
  const files = await folder
    .locate(base)
    .then((start) => listFiles(folder, start, new AbortController().signal))
    .catch(() => [])
  const matches = picomatch(pattern, { dot: true })
  return files.map((file) => folder.relative(file)).filter((file) => matches(file))
}

/** `@path` brings in another file of the repo. A text that two names lead to is given once. */
async function readWithImports(folder: Folder, start: string[]): Promise<string[]> {
  const sections = new Map<string, string>()
  const names = new Set(start)
  for (const name of names) {
    const text = (await folder.readIfText(name))?.trim()
    if (!text || sections.has(text)) continue
    sections.set(text, `# From the repo's ${name}\n\n${text}`)
    if (sections.size === MOST_FILES) break
    for (const [, other = ''] of text.matchAll(IMPORT)) names.add(path.join(path.dirname(name), other))
  }
  return [...sections.values()]
}
