import fs from 'node:fs/promises'
import path from 'node:path'
import { excerpt } from '@tenuto/contracts'
import type { SessionRequest } from '../backend.ts'
import { foldersDownTo } from '../start-folder.ts'
import type { Folder } from './folder.ts'
import READ_ONLY from './prompts/read-only.md?raw'
import SYSTEM from './prompts/system.md?raw'
import TEXT_ONLY from './prompts/text-only.md?raw'
import { type InstructionFile, joinInstructions, readInstructions } from './repo-instructions.ts'
import { cutToTokens } from './tokens.ts'

const MORE_OF_CLAUDE = ['.claude/CLAUDE.md', 'CLAUDE.local.md', '.claude/rules/**/*.md']
const REPO_SHARE = 0.15
const LONGEST_NAMES = 500

/** Tells the user of something in their files that the agent does not get. */
export type Warn = (text: string) => void

/** The system prompt. It holds nothing that varies from call to call, such as the time, so that caches hit. */
export async function writeInstructions(
  { agent, spec }: SessionRequest,
  folder: Folder,
  { window, hasTools, forTurn, warn }: { window: number; hasTools: boolean; forTurn: string; warn: Warn },
): Promise<string> {
  const folders = foldersDownTo(spec.folder)
  const tokens = Math.floor((window * REPO_SHARE) / folders.length)
  const ofRepo = await Promise.all(folders.map((each) => repoInstructions(folder.from(), each, tokens, warn)))
  const sections = [
    hasTools ? SYSTEM : TEXT_ONLY,
    spec.access === 'read_only' && hasTools ? READ_ONLY : '',
    `Your name in this chat is ${agent.name}. The working folder is ${folder.start}, on ${process.platform}.`,
    agent.profile?.prompt ?? '',
    ...ofRepo,
    forTurn,
  ]
  return sections
    .map((section) => section.trim())
    .filter(Boolean)
    .join('\n\n')
}

/** `AGENTS.md` stands for Claude Code's files, unless those build on it. */
async function repoInstructions(folder: Folder, inside: string, tokens: number, warn: Warn): Promise<string> {
  const names = (await fs.readdir(path.join(folder.root, inside))).sort()
  const spelt = (wanted: string): string[] => names.filter((name) => name.toLowerCase() === wanted.toLowerCase())
  const placed = (files: string[]): string[] => files.map((name) => path.join(inside, name))
  const [shared, claudes] = [placed(spelt('AGENTS.md')), placed([...spelt('CLAUDE.md'), ...MORE_OF_CLAUDE])]
  const [own, all] = await Promise.all([
    readInstructions(folder, shared),
    readInstructions(folder, [...shared, ...claudes]),
  ])
  const others = all.files.filter(({ text }) => !own.files.some((file) => file.text === text))
  const takesAll = own.files.length === 0 || others.some(({ imports }) => imports.some((name) => shared.includes(name)))
  const { files, problems } = takesAll ? all : own
  const nameAll = (listed: InstructionFile[]): string =>
    excerpt(listed.map(({ name }) => name).join(', '), LONGEST_NAMES)
  for (const problem of problems) warn(problem)
  if (!takesAll && others.length > 0) {
    warn(`${shared[0]} is followed in place of ${nameAll(others)}. For both, put the line @${shared[0]} in CLAUDE.md.`)
  }
  const whole = joinInstructions(files)
  const text = cutToTokens(whole, tokens, `[… for the rest, read ${nameAll(files)} …]`)
  if (text !== whole) {
    warn(
      `The repo's instructions (${nameAll(files)}) are too long for this model, which gets their start and their end.`,
    )
  }
  return text
}
