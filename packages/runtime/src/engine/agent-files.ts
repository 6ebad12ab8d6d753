import fs from 'node:fs/promises'
import path from 'node:path'
import { attachmentText, cutToTokens, describeBytes, isModelImage, type PromptAttachment } from '@tenuto/agents'
import { fenced, MAX_ATTACHMENT_BYTES } from '@tenuto/contracts'
import { lossyText } from '@tenuto/formats'
import { newId } from '../base/ids.ts'
import { storable } from '../base/storable.ts'
import type { Turn } from './agent-turn.ts'

/** Of the files that an agent sends in one turn. */
export const MOST_FILES = 200
export const MOST_BYTES = 5 * MAX_ATTACHMENT_BYTES
const QUOTED_TOKENS = 25_000

/** Gives the function that stores an agent's file as an attachment of its reply. */
export function fileKeeper({ task, stream, fail }: Turn): (file: PromptAttachment) => void {
  let count = 0
  let bytes = 0
  return ({ name, mediaType: media_type, data }) => {
    if (++count > MOST_FILES + 1) return
    if (count > MOST_FILES || data.length > MAX_ATTACHMENT_BYTES || bytes + data.length > MOST_BYTES) {
      const text = `The agent sent ${name}, which was left out: a turn keeps ${MOST_FILES} files of up to 20 MiB, and 100 MiB in all.`
      return stream.emit({ type: 'notice', level: 'warning', code: 'output_cut', text })
    }
    bytes += data.length
    const id = newId()
    const stored = stream.commit({
      events: [{ type: 'attachment', id, name, media_type, size: data.length }],
      statements: (sql) => [
        sql`insert into attachments (id, chat_id, name, media_type, data)
          values (${id}, ${task.chat_id}, ${storable(name)}, ${media_type}, ${data})`,
      ],
    })
    stored.catch(fail)
  }
}

/**
 * For files that a model does not take: the lines that give them to the agent in another way, and the files that are
 * left. A model that cannot see has no use for a PNG, but a TIFF can be converted. With no `worktree`, only what is nearly text can be given.
 */
export async function giveOtherwise(
  files: PromptAttachment[],
  worktree: string | null,
): Promise<{ lines: string[]; left: PromptAttachment[] }> {
  const lines: string[] = []
  const left: PromptAttachment[] = []
  for (const file of files) {
    const isTaken = isModelImage(file) || attachmentText(file) !== null
    const way = isTaken ? null : worktree ? await save(file, worktree) : quote(file)
    if (way) lines.push(`${describeBytes(file)} ${way}`)
    else left.push(file)
  }
  return { lines, left }
}

/** The folder is new, so that no link of the agent's can lead the write elsewhere. It ignores itself, so it is no change. */
async function save({ name, data }: PromptAttachment, worktree: string): Promise<string> {
  const folder = await fs.mkdtemp(path.join(worktree, '.attached-'))
  const file = path.join(folder, name.slice(-60).replace(/^\.|[^\p{L}\p{N}._-]/gu, '_') || 'file')
  await fs.writeFile(path.join(folder, '.gitignore'), '*\n', { flag: 'wx' })
  await fs.writeFile(file, data, { flag: 'wx' })
  return `Open it with your tools, at ${path.relative(worktree, file)}`
}

function quote({ mediaType, data }: PromptAttachment): string | null {
  const text = mediaType === 'application/pdf' ? null : lossyText(data)
  return text && `Here it is, with \uFFFD for each byte that does not fit:\n${fenced(cutToTokens(text, QUOTED_TOKENS))}`
}
