import { sliceWhole } from '@tenuto/contracts'
import { encodeLike, exactText, lossyText, withEndingsOf } from '@tenuto/formats'
import { z } from 'zod'
import type { Folder } from '../folder.ts'
import { LARGEST_PICTURE, pictureType } from '../pictures.ts'
import { type Call, defineTool, type Tool } from './tool.ts'

const Path = z.string().min(1).describe('Relative to the working folder')
const Place = z.number().int().min(1)
const Page = z.object({
  offset: Place.default(1).describe('The first line'),
  limit: Place.default(2000).describe('How many lines'),
  column: Place.default(1).describe('Where to start in the first line, if it was cut'),
})
const NOTE_ROOM = 150

export function readTool(folder: Folder): Tool {
  return defineTool({
    name: 'read',
    kind: 'read',
    description: 'Read a text file, with line numbers, or look at an image. A long file comes in pages.',
    input: z.object({ path: Path, ...Page.shape }),
    title: ({ path }) => `Read ${path}`,
    async run({ path, ...page }, call): Promise<string> {
      const real = await folder.locate(path)
      await call.permit({ paths: [real] })
      const bytes = await folder.read(real)
      if (!bytes) throw new Error(`There is no file ${path}.`)
      const mediaType = bytes.length <= LARGEST_PICTURE && pictureType(bytes)
      if (mediaType) {
        call.attach({ name: path, mediaType, data: bytes })
        return `${path} is an image of ${bytes.length} bytes. It follows if it fits, and only in the turn that read it.`
      }
      const text = lossyText(bytes)
      if (text === null) throw new Error(`${path} is a binary file of ${bytes.length} bytes.`)
      return pageOf(text, page, call.room - NOTE_ROOM)
    },
  })
}

export function writeTool(folder: Folder): Tool {
  return defineTool({
    name: 'write',
    kind: 'edit',
    description:
      'Create a file, or replace all of one, which keeps its encoding and line endings. Missing folders are made.',
    input: z.object({ path: Path, content: z.string() }),
    title: ({ path }) => `Write ${path}`,
    async run({ path, content }, call): Promise<string> {
      const real = await folder.locateWritable(path)
      const before = await folder.read(real)
      const old = before && lossyText(before)
      if (before && old !== null && exactText(before) === null && /\P{ASCII}/u.test(content)) throw notText(path)
      await change(
        folder,
        real,
        before,
        old === null ? content : withEndingsOf(old, content, { keepsCrlf: true }),
        call,
      )
      return `${before ? 'Replaced' : 'Created'} ${path}.`
    },
  })
}

export function editTool(folder: Folder): Tool {
  return defineTool({
    name: 'edit',
    kind: 'edit',
    description: 'Replace one piece of a file. `old` must match exactly once, without the line numbers of `read`.',
    input: z.object({ path: Path, old: z.string().min(1), new: z.string() }),
    title: ({ path }) => `Edit ${path}`,
    async run({ path, old, new: replacement }, call): Promise<string> {
      const real = await folder.locateWritable(path)
      const before = await folder.read(real)
      if (!before) throw new Error(`There is no file ${path}. Create it with write.`)
      const text = exactText(before)
      if (text === null) throw notText(path)
      await change(folder, real, before, replaceOnce(text, old, replacement), call)
      return `Edited ${path}.`
    },
  })
}

function notText(path: string): Error {
  return new Error(`${path} is not UTF-8, and this would damage it. Use the shell, or save it as UTF-8 first.`)
}

/** Someone may edit the file while the request waits, and what they approved would then undo that. */
async function change(folder: Folder, real: string, before: Buffer | null, after: string, call: Call): Promise<void> {
  const name = folder.relative(real)
  const diffs = [{ path: real, old_text: before && (lossyText(before) ?? ''), new_text: after.replace(/^\uFEFF/, '') }]
  await call.permit({ paths: [real], diffs })
  const now = (await folder.locate(real)) === real ? await folder.read(real) : undefined
  const isSame = before ? now?.equals(before) : now === null
  if (!isSame) throw new Error(`${name} changed meanwhile, so nothing was written. Read it again.`)
  await folder.write(real, encodeLike(before, after))
  call.show({ diffs })
}

function pageOf(text: string, { offset, limit, column }: z.output<typeof Page>, room: number): string {
  if (text === '') return '(The file is empty.)'
  const { lines, total } = linesAt(text, offset, limit)
  if (offset > total) throw new Error(`The file has only ${total} lines.`)
  const shown: string[] = []
  let left = room
  for (const [index, whole] of lines.entries()) {
    const line = `${offset + index}\t${index === 0 ? sliceWhole(whole, column - 1, whole.length) : whole}`
    if (line.length > left && index === 0) {
      const piece = sliceWhole(whole, column - 1, room)
      return `${offset}\t${piece}\n(The line goes on: read with offset ${offset} and column ${column + piece.length}.)`
    }
    if (line.length > left) break
    shown.push(line)
    left -= line.length + 1
  }
  const next = offset + shown.length
  if (next <= total) shown.push(`(The file has ${total} lines: read on with offset ${next}.)`)
  return shown.join('\n')
}

/** Up to `limit` lines from the one numbered `first`. The others, which may be millions, are only counted. */
function linesAt(text: string, first: number, limit: number): { lines: string[]; total: number } {
  const lines: string[] = []
  let total = 0
  for (let start = 0; start < text.length; ) {
    const next = text.indexOf('\n', start) + 1 || text.length
    total++
    if (total >= first && lines.length < limit) lines.push(text.slice(start, next).replace(/\r?\n$/, ''))
    start = next
  }
  return { lines, total }
}

/** Line endings are ignored in the match. The new lines end like the line they start on, and no other is touched. */
function replaceOnce(text: string, old: string, replacement: string): string {
  const plain = (words: string): string => words.replaceAll('\r\n', '\n')
  const [haystack, needle] = [plain(text), plain(old)]
  const at = haystack.indexOf(needle)
  if (at < 0) throw new Error('`old` is not in the file. Read it again, and copy the text exactly.')
  if (haystack.includes(needle, at + 1)) {
    throw new Error('`old` is in the file more than once. Add neighbouring lines until it is unique.')
  }
  const start = advance(text, 0, at)
  const lineEnd = text.includes('\n', start) ? text.indexOf('\n', start) : text.lastIndexOf('\n')
  const ending = text[lineEnd - 1] === '\r' ? '\r\n' : '\n'
  const rest = text.slice(advance(text, start, needle.length))
  return text.slice(0, start) + plain(replacement).replaceAll('\n', ending) + rest
}

/** The index `count` characters on, where CRLF counts as one. */
function advance(text: string, from: number, count: number): number {
  let index = from
  for (let taken = 0; taken < count; taken++) index += text.startsWith('\r\n', index) ? 2 : 1
  return index
}
