import fs from 'node:fs/promises'
import type { SessionRequest, Turn } from '../backend.ts'
import type { Folder } from './folder.ts'
import READ_ONLY from './prompts/read-only.md?raw'
import SYSTEM from './prompts/system.md?raw'
import TEXT_ONLY from './prompts/text-only.md?raw'
import { cutToTokens } from './tokens.ts'

const REPO_FILES = ['agents.md', 'claude.md']
const REPO_SHARE = 0.15

/** The system prompt. It holds nothing that varies from call to call, such as the time, so that caches hit. */
export async function writeInstructions(
  { agent, spec }: SessionRequest,
  folder: Folder,
  { window, hasTools, turn }: { window: number; hasTools: boolean; turn: Turn },
): Promise<string> {
  const sections = [
    hasTools ? SYSTEM : TEXT_ONLY,
    spec.access === 'read_only' && hasTools ? READ_ONLY : '',
    `Your name in this chat is ${agent.name}. The working folder is ${folder.root}, on ${process.platform}.`,
    agent.profile?.prompt ?? '',
    await repoInstructions(folder, Math.floor(window * REPO_SHARE), turn),
  ]
  return sections
    .map((section) => section.trim())
    .filter(Boolean)
    .join('\n\n')
}

async function repoInstructions(folder: Folder, tokens: number, turn: Turn): Promise<string> {
  const names = (await fs.readdir(folder.root)).sort()
  for (const name of REPO_FILES.flatMap((wanted) => names.filter((each) => each.toLowerCase() === wanted))) {
    const text = (await folder.readIfText(name))?.replace(/\r\n?/g, '\n').trim()
    if (text?.includes('\uFFFD')) {
      const warning = `Some characters of ${name} could not be read, since it is not UTF-8 text. Save it as UTF-8.`
      turn.emit({ type: 'notice', level: 'warning', code: 'unreadable_instructions', text: warning })
    }
    if (text) return `# From the repo's ${name}\n\n${cutToTokens(text, tokens, `[… read ${name} for the rest …]`)}`
  }
  return ''
}
