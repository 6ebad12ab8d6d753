import { readdirSync } from 'node:fs'
import path from 'node:path'
import { type AgentProfile, brokenProfile, parseAgentFile } from '@tenuto/agents'
import { messageOf } from '@tenuto/contracts'
import { readText } from '../base/text-file.ts'

export interface AgentFile {
  file: string
  /** For a file that cannot be read, the reason. */
  text: string
  readable: boolean
}

/** The `agents/*.md` of a home, or of a repo's `.tenuto/`. They are read at each use, so a new one needs no restart. */
export function readAgentFiles(folder: string): AgentFile[] {
  const parent = path.join(folder, 'agents')
  return namesIn(parent)
    .filter((name) => /^[^.].*\.md$/i.test(name) && name.toLowerCase() !== 'readme.md')
    .map((name) => {
      const file = path.join(parent, name)
      try {
        return { file, text: readText(file) ?? '', readable: true }
      } catch (error) {
        return { file, text: messageOf(error), readable: false }
      }
    })
}

export function toProfile({ file, text, readable }: AgentFile): AgentProfile {
  return readable ? parseAgentFile(file, text) : brokenProfile(file, text)
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort()
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) return []
    throw error
  }
}
