import path from 'node:path'
import { sliceWhole } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats'
import { z } from 'zod'
import type { SessionSpec } from '../../session.ts'
import { Folder } from '../folder.ts'
import { type FoundSkills, readSkills, type Skill } from '../skill-files.ts'
import { tokensOf } from '../tokens.ts'
import { defineTool, type Tool } from './tool.ts'

const IN_PROJECT = ['.tenuto/skills', '.agents/skills', '.claude/skills', '.opencode/skills', '.opencode/skill']
/** Of the model's window, for the list of skills. */
const LIST_SHARE = 0.15
const NOTE_ROOM = 100

export const SkillCall = z.object({
  name: z.string().optional(),
  search: z.string().optional().describe('In place of a name: words to find skills by'),
  file: z.string().optional().describe('Another file of the skill that its instructions name'),
  offset: z.number().int().min(0).default(0).describe('In characters, to read on'),
})

/** Where the caller finds a skill's folder; null if it cannot reach it. */
type PlaceOf = (skill: Skill) => Promise<string | null>

/** The working folder's, any others in the checkout, such as ignored ones that came later, the home's, and the installed. */
export async function findSkills(project: Folder, home: string, spec: SessionSpec): Promise<FoundSkills> {
  const { trust, skillFolders = [] } = spec
  const checkout = trust && (await Folder.open(trust.checkout, home).catch(() => null))
  const repos = checkout && checkout.root !== project.root ? [project, checkout] : [project]
  const places = repos.flatMap((repo) => IN_PROJECT.map((name) => ({ path: path.join(repo.root, name), repo })))
  const own = [path.join(home, 'skills'), ...skillFolders].map((folder) => ({ path: folder }))
  return readSkills([...places, ...own], home)
}

export function skillTool(skills: Skill[], window: number): Tool {
  return defineTool({
    name: 'skill',
    kind: 'read',
    description: describeSkillTool(skills, window),
    input: SkillCall,
    title: ({ name, file }) => (name ? `Load the skill ${name}${file ? ` (${file})` : ''}` : 'Look for a skill'),
    run: (call, { room }) => answerSkillCall(skills, call, room, async ({ folder }) => folder.root),
  })
}

/** Only names and descriptions are in every request. Where those would crowd the `window`, the model searches them. */
export function describeSkillTool(skills: Skill[], window: number): string {
  return `Load the instructions of a skill before you do work that it covers. ${offerOf(skills, window)}`
}

/** In at most `room` characters. Its errors are written for the model. */
export async function answerSkillCall(
  skills: Skill[],
  { name, search = '', file, offset }: z.output<typeof SkillCall>,
  room: number,
  placeOf: PlaceOf,
): Promise<string> {
  const text = name
    ? await load(skills, name, file, placeOf)
    : listOf(matching(skills, search)) || 'No skill has those words.'
  const page = sliceWhole(text, offset, room - NOTE_ROOM)
  const next = offset + page.length
  return next < text.length ? `${page}\n(It goes on: load it with offset ${next}.)` : page
}

function offerOf(skills: Skill[], window: number): string {
  const searchable = `There are ${skills.length} skills. Give \`search\` to read what they cover.`
  const offers = [
    `The skills:\n${listOf(skills)}`,
    `${searchable} Their names: ${skills.map(({ name }) => name).join(', ')}`,
  ]
  return offers.find((offer) => tokensOf(offer) <= window * LIST_SHARE) ?? searchable
}

function listOf(skills: Skill[]): string {
  return skills.map(({ name, description }) => `- ${name}: ${description}`).join('\n')
}

/** Those with the most of the words come first. No words match all. */
function matching(skills: Skill[], search: string): Skill[] {
  const words = search.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['']
  const scored = skills.map((skill) => {
    const text = `${skill.name} ${skill.description}`.toLowerCase()
    return { skill, score: words.filter((word) => text.includes(word)).length }
  })
  return scored.toSorted((a, b) => b.score - a.score).flatMap(({ skill, score }) => (score > 0 ? skill : []))
}

async function load(skills: Skill[], name: string, file: string | undefined, placeOf: PlaceOf): Promise<string> {
  const wanted = name.toLowerCase()
  const skill = skills.find((each) => each.name.toLowerCase() === wanted) ?? skills.find(({ id }) => id === wanted)
  if (!skill) throw new Error(`There is no skill "${name}". Give \`search\` in place of a name to find one.`)
  const real = await skill.folder.locate(file ?? skill.file).catch(() => null)
  const bytes = real && (await skill.folder.read(real))
  if (!bytes) throw new Error(`The skill ${name} has no text file ${file ?? skill.file}.`)
  const content = decodeText(bytes, real)
  if (file) return content
  const place = await placeOf(skill)
  return `${place ? `The skill's folder is ${place}.` : 'Give `file` to read its other files.'}\n\n${content}`
}
