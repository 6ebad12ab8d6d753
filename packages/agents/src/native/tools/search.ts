import path from 'node:path'
import { setImmediate as nextLoop } from 'node:timers/promises'
import vm from 'node:vm'
import { sliceWhole } from '@tenuto/contracts'
import { lossyText } from '@tenuto/formats'
import picomatch from 'picomatch'
import { z } from 'zod'
import type { Folder } from '../folder.ts'
import { type Call, defineTool, type Tool } from './tool.ts'
import { listFiles } from './walk.ts'

const Start = z.string().default('.').describe('The folder or file to look in')
export const MOST_RESULTS = 300
const FILES_AT_ONCE = 32
const LINES_AT_ONCE = 50_000
export const LARGEST_SEARCHED = 4 * 2 ** 20
const LONGEST_LINE = 300
export const MATCH_MS = 1000
const NOTE_ROOM = 100

interface Line {
  name: string
  number: number
  text: string
}

export function globTool(folder: Folder): Tool {
  return defineTool({
    name: 'glob',
    kind: 'search',
    description: 'List files by a pattern such as `src/**/*.ts`. With no slash, it matches names at any depth.',
    input: z.object({ pattern: z.string().min(1), path: Start }),
    title: ({ pattern }) => `Find ${pattern}`,
    async run({ pattern, path: start }, call): Promise<string> {
      const files = await filesFor(folder, start, pattern, call)
      const names = files.map((file) => folder.relative(file))
      return report(names, call.room) || 'No file matches. Ignored files are left out.'
    },
  })
}

export function grepTool(folder: Folder): Tool {
  return defineTool({
    name: 'grep',
    kind: 'search',
    description: 'Find the lines that match a JavaScript regular expression. Ignored and binary files are left out.',
    input: z.object({
      pattern: z.string().min(1),
      path: Start,
      glob: z.string().optional().describe('Only files that match this'),
      ignore_case: z.boolean().optional(),
    }),
    title: ({ pattern }) => `Search for ${pattern}`,
    async run({ pattern, path: start, glob, ignore_case }, call): Promise<string> {
      const expression = new RegExp(pattern, ignore_case ? 'i' : '')
      const files = await filesFor(folder, start, glob, call)
      const found: string[] = []
      let unread = 0
      for (let at = 0; at < files.length && found.length <= MOST_RESULTS; at += FILES_AT_ONCE) {
        call.turn.signal.throwIfAborted()
        const batch = files.slice(at, at + FILES_AT_ONCE)
        const contents = await Promise.all(batch.map((file) => folder.read(file, LARGEST_SEARCHED).catch(() => null)))
        unread += contents.filter((bytes) => !bytes).length
        const names = batch.map((file) => folder.relative(file))
        const lines = linesIn(
          names,
          contents.map((bytes) => (bytes && lossyText(bytes)) || ''),
        )
        while (bounded(() => matchSome(lines, expression, found))) await nextLoop(null, { signal: call.turn.signal })
      }
      const skipped = unread > 0 ? `\n(Files that are over 4 MB or unreadable were not searched: ${unread}.)` : ''
      return (report(found, call.room - skipped.length) || 'No line matches.') + skipped
    },
  })
}

async function filesFor(folder: Folder, start: string, glob: string | undefined, call: Call): Promise<string[]> {
  const real = await folder.locate(start)
  await call.permit({ paths: [real] })
  const files = await listFiles(folder, real, call.turn.signal)
  if (!glob) return files
  const matches = picomatch(glob, { dot: true, basename: !glob.includes('/') })
  const spellings = (file: string): string[] => [file.slice(real.length + 1), folder.relative(file)]
  const isWanted = (file: string): boolean =>
    (path.isAbsolute(glob) ? [file] : spellings(file)).some((name) => matches(name))
  return bounded(() => files.filter(isWanted))
}

function* linesIn(names: string[], texts: string[]): Generator<Line, void> {
  for (const [at, text] of texts.entries()) {
    for (let start = 0, number = 1; start < text.length; number++) {
      const next = text.indexOf('\n', start) + 1 || text.length + 1
      yield { name: names[at] ?? '', number, text: text.slice(start, next - (text[next - 2] === '\r' ? 2 : 1)) }
      start = next
    }
  }
}

/** Adds the matches of the next lines to `found`, and says whether to go on. So large files do not count against a pattern. */
function matchSome(lines: Iterator<Line, void>, expression: RegExp, found: string[]): boolean {
  for (let left = LINES_AT_ONCE; left > 0; left--) {
    const line = lines.next().value
    if (!line || found.length > MOST_RESULTS) return false
    const at = line.text.search(expression)
    if (at < 0) continue
    const start = line.text.length > LONGEST_LINE ? Math.max(0, at - LONGEST_LINE / 2) : 0
    found.push(`${line.name}:${line.number}:${sliceWhole(line.text, start, LONGEST_LINE)}`)
  }
  return true
}

/** A pattern can backtrack for ever, and this runs in the daemon. */
function bounded<Result>(work: () => Result): Result {
  try {
    return vm.runInNewContext('work()', { work }, { timeout: MATCH_MS })
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw cause
    throw new Error('The pattern takes too long to match. Use a simpler one.', { cause })
  }
}

function report(results: string[], room: number): string {
  let left = room - NOTE_ROOM
  const shown = results.slice(0, MOST_RESULTS).filter((line) => {
    left -= line.length + 1
    return left >= 0
  })
  if (shown.length < results.length) shown.push(`(There are more than these ${shown.length}. Narrow the search.)`)
  return shown.join('\n')
}
