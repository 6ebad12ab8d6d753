import path from 'node:path'
import { Folder } from '../native/folder.ts'
import { joinInstructions, readInstructions } from '../native/repo-instructions.ts'
import { readSkills } from '../native/skill-files.ts'
import { cutToTokens, tokensOf } from '../native/tokens.ts'
import type { SettingsSwitch } from '../presets.ts'
import type { SessionSpec } from '../session.ts'
import { foldersDownTo } from '../start-folder.ts'
import SKILLS from './skills.md?raw'

const MOST_PATTERNS = 200
/** For the instructions, and again for the list of skills. */
const MOST_TOKENS = 20_000
/** Found by pattern, since the file may have comments, and nothing else in it is wanted. */
const LISTED = /"instructions"\s*:\s*\[([^\]]*)\]/

/** The repo's instructions and skills as text, for an agent that drops them together with the repo's settings. */
export async function repoGuide(
  spec: Pick<SessionSpec, 'cwd' | 'folder'>,
  home: string,
  off: SettingsSwitch,
): Promise<string> {
  const folder = await Folder.open(spec.cwd, home)
  const own = foldersDownTo(spec.folder).flatMap((each) => off.instructions.map((name) => path.join(each, name)))
  const patterns = [...own, ...(await listedIn(folder, off.listsInstructions ?? []))]
  const { files, problems } = await readInstructions(folder, patterns.slice(0, MOST_PATTERNS))
  const places = off.skills.map((name) => ({ path: path.join(folder.root, name), repo: folder }))
  const found = await readSkills(places, home)
  const skills = found.skills.map(
    (skill) => `- ${skill.name} (${path.join(skill.folder.root, skill.file)}): ${skill.description}`,
  )
  const list = tokensOf(skills) <= MOST_TOKENS ? skills : [`Search the SKILL.md files in ${off.skills.join(' and ')}.`]
  const leftOut = [...problems, ...found.problems]
  return [
    cutToTokens(
      joinInstructions(files),
      MOST_TOKENS,
      `[… for the rest, read ${files.map(({ name }) => name).join(', ')} …]`,
    ),
    list.length > 0 && SKILLS + list.join('\n'),
    leftOut.length > 0 && `Tell the user: ${cutToTokens(leftOut.join(' '), MOST_TOKENS / 20)}`,
  ]
    .filter(Boolean)
    .join('\n\n')
}

async function listedIn(folder: Folder, configs: string[]): Promise<string[]> {
  const texts = await Promise.all(configs.map((config) => folder.readIfText(config)))
  const lists = texts.map((text) => LISTED.exec(text ?? '')?.[1] ?? '')
  return lists.flatMap((list) => [...list.matchAll(/"([^"]+)"/g)].map(([, pattern = '']) => pattern))
}
