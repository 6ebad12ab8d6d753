import fs from 'node:fs/promises'
import path from 'node:path'
import { messageOf, sliceWhole } from '@tenuto/contracts'
import { decodeText, splitFrontMatter } from '@tenuto/formats'
import { z } from 'zod'
import { Folder } from '../folder.ts'
import { defineTool, type Tool } from './tool.ts'

const IN_PROJECT = ['.tenuto/skills', '.agents/skills', '.claude/skills']
export const MOST_SKILLS = 100
export const LONGEST_DESCRIPTION = 400
const NOTE_ROOM = 100

export interface Skill {
  name: string
  description: string
  folder: Folder
  /** The name of its `SKILL.md`, as it is spelt on disk. */
  file: string
}

/** The project's skills, then the home's. Of two with one name, the first is kept. */
export async function findSkills(project: Folder, home: string): Promise<Skill[]> {
  return skillsIn(project, IN_PROJECT, home, await foldersIn(path.join(home, 'skills')))
}

/** The skills under these folders of the project, then those in `others`. */
export async function skillsIn(
  project: Folder,
  places: string[],
  home: string,
  others: string[] = [],
): Promise<Skill[]> {
  const inProject = (await Promise.all(places.map((name) => foldersIn(path.join(project.root, name))))).flat()
  // A link in the repo must not lead out of it. One in the home is the user's own.
  const confined = await Promise.all(inProject.map((folder) => project.locate(folder).catch(() => [])))
  const folders = [...confined.flat(), ...others].slice(0, MOST_SKILLS)
  const skills = (await Promise.all(folders.map((folder) => readSkill(folder, home)))).flat()
  return skills.filter((skill) => skills.find(({ name }) => name === skill.name) === skill)
}

/** Only names and descriptions are in every request. */
export function skillTool(skills: Skill[]): Tool {
  const list = skills.map(({ name, description }) => `- ${name}: ${description}`).join('\n')
  return defineTool({
    name: 'skill',
    kind: 'read',
    description: `Load the instructions of a skill before you do work that it covers. The skills:\n${list}`,
    input: z.object({
      name: z.string(),
      file: z.string().optional().describe('Another file of the skill that its instructions name'),
      offset: z.number().int().min(0).default(0).describe('In characters, to read on'),
    }),
    title: ({ name, file }) => `Load the skill ${name}${file ? ` (${file})` : ''}`,
    async run({ name, file, offset }, { room }): Promise<string> {
      const skill = skills.find((each) => each.name.toLowerCase() === name.toLowerCase())
      if (!skill)
        throw new Error(`There is no skill "${name}". There are: ${skills.map((each) => each.name).join(', ')}.`)
      const real = await skill.folder.locate(file ?? skill.file).catch(() => null)
      const bytes = real && (await skill.folder.read(real))
      if (!bytes) throw new Error(`The skill ${name} has no text file ${file ?? skill.file}.`)
      const content = decodeText(bytes, real)
      const text = file ? content : `The skill's folder is ${skill.folder.root}.\n\n${content}`
      const page = sliceWhole(text, offset, room - NOTE_ROOM)
      const next = offset + page.length
      return next < text.length ? `${page}\n(It goes on: load it with offset ${next}.)` : page
    },
  })
}

async function foldersIn(parent: string): Promise<string[]> {
  return (await namesIn(parent)).map((name) => path.join(parent, name))
}

async function namesIn(folder: string): Promise<string[]> {
  return (await fs.readdir(folder).catch(() => [])).sort()
}

async function readSkill(location: string, home: string): Promise<Skill[]> {
  const file = (await namesIn(location)).find((name) => name.toLowerCase() === 'skill.md')
  if (!file) return []
  const folder = await Folder.open(location, home)
  const text = await folder.readIfText(file)
  if (!text?.trim()) return []
  const { name = path.basename(location), description = '' } = fieldsOf(text)
  const brief = sliceWhole(String(description).replace(/\s+/g, ' ').trim(), 0, LONGEST_DESCRIPTION)
  return [{ name: String(name), description: brief, folder, file }]
}

/** A model loads a skill by its description. Without one that can be read, the file's first words stand in. */
function fieldsOf(text: string): Record<string, unknown> {
  try {
    const { fields, body } = splitFrontMatter(text)
    return { description: body, ...fields }
  } catch (error) {
    return { description: `(Its front matter is unread: ${messageOf(error)}.) ${text}` }
  }
}
