import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { excerpt, messageOf } from '@tenuto/contracts'
import { splitFrontMatter } from '@tenuto/formats'
import { Folder } from './folder.ts'

/** How far below a folder of skills one is looked for, since collections sort theirs into folders. */
const DEEPEST = 4
const STAND_IN_LENGTH = 400

export interface Skill {
  /** Its path below the folder of skills. */
  id: string
  name: string
  description: string
  folder: Folder
  /** The name of its `SKILL.md`, as it is spelt on disk. */
  file: string
}

/** A folder of skills. A link must not lead out of the `repo` that has it; any other is the user's own. */
export interface SkillPlace {
  path: string
  repo?: Folder
}

export interface FoundSkills {
  skills: Skill[]
  /** Why each of the others is left out. */
  problems: string[]
}

interface Candidate {
  /** Its path below the place. */
  id: string
  location: string
  real: string
  /** Null for a link that leads out of the repo. */
  file: string | null
}

/** Of two skills at the same path below their places, the first takes the place of the other. */
export async function readSkills(places: SkillPlace[], home: string): Promise<FoundSkills> {
  const candidates = new Map<string, Candidate>()
  for (const candidate of (await Promise.all(places.map((place) => candidatesIn(place, '', new Set())))).flat()) {
    if (!candidates.get(candidate.id)?.file) candidates.set(candidate.id, candidate)
  }
  const read = await Promise.all([...candidates.values()].map((each) => readSkill(each, home)))
  const skills = new Map<string, Skill>()
  const problems: string[] = []
  for (const { id, location, skill, problem } of read) {
    const name = skill && [skill.name, id].find((each) => !skills.has(each.toLowerCase()))
    if (name) skills.set(name.toLowerCase(), { ...skill, name })
    else problems.push(`The skill in ${location} is left out: ${problem ?? 'another has its name'}.`)
  }
  return { skills: [...skills.values()], problems }
}

async function candidatesIn(place: SkillPlace, id: string, entered: Set<string>): Promise<Candidate[]> {
  const location = path.join(place.path, id)
  // Most places are missing, and each turn looks at them all. This tells so for far less than a read that fails.
  if (!existsSync(location)) return []
  const entries = await fs.readdir(location, { withFileTypes: true }).catch(() => [])
  if (entries.length === 0) return []
  const real = await fs.realpath(location).catch(() => location)
  if (place.repo && !place.repo.holds(real)) return [{ id, location, real, file: null }]
  const file = entries.find(({ name }) => name.toLowerCase() === 'skill.md')
  if (id && file) return [{ id, location, real, file: file.name }]
  if (id.split(path.sep).length >= DEEPEST || entered.has(real)) return []
  entered.add(real)
  const below = entries.filter((entry) => !entry.isFile() && !/^(\.|node_modules$)/.test(entry.name))
  const names = below.map(({ name }) => name).sort()
  return (await Promise.all(names.map((name) => candidatesIn(place, path.join(id, name), entered)))).flat()
}

async function readSkill(candidate: Candidate, home: string): Promise<Candidate & { skill?: Skill; problem?: string }> {
  const { id, location, file } = candidate
  const folder = await Folder.open(location, home)
  // The second, if a command has swapped the folder for a link meanwhile.
  if (!file || folder.root !== candidate.real)
    return { ...candidate, problem: "a link leads out of the repo. Link it from the home's skills/ instead" }
  const text = await folder.readIfText(file)
  if (!text?.trim())
    return { ...candidate, problem: `its ${file} is empty, is not text, or is a link out of its folder` }
  const { name = path.basename(location), description, when_to_use, ...fields } = fieldsOf(text)
  const onRequest = fields['disable-model-invocation'] === true && '(Load it only if the user asks for it.)'
  const whole = [onRequest, description, when_to_use].filter(Boolean).join(' ').replace(/\s+/g, ' ').trim()
  return { ...candidate, skill: { id, name: String(name), description: whole, folder, file } }
}

/** A model loads a skill by its description. Without one that can be read, the file's first words stand in. */
function fieldsOf(text: string): Record<string, unknown> {
  try {
    const { fields, body } = splitFrontMatter(text, { looseText: true })
    return { description: excerpt(body, STAND_IN_LENGTH), ...fields }
  } catch (error) {
    return { description: `(Its front matter is unread: ${messageOf(error)}.) ${excerpt(text, STAND_IN_LENGTH)}` }
  }
}
