import path from 'node:path'
import { plainLines } from '@tenuto/contracts'
import { findFences, spanAt } from '@tenuto/formats'
import picomatch from 'picomatch'
import type { Folder } from './folder.ts'
import { listFiles } from './tools/walk.ts'

export const MOST_FILES = 200
/** Inline code comes first and is passed over. A space in a path is written with a backslash before it. */
const CODE_OR_IMPORT = /(``?)[^\n]+?\1|(?<=^|[\s(*])@((?:\\ |[^\s#`*)\],;])+)/g
/** Any other word after an `@` that names no file may be a person, a package or a decorator. */
const SURELY_A_FILE = /^(~|\.\.)\/|\.(md|mdc|markdown|txt)$/i

export interface InstructionFile {
  name: string
  text: string
  /** The files that it imports. */
  imports: string[]
}

/** The files that these names or globs match, then those that they import with `@path`. Each text is given once. */
export async function readInstructions(
  folder: Folder,
  patterns: string[],
): Promise<{ files: InstructionFile[]; problems: string[] }> {
  const start = (await Promise.all(patterns.map((pattern) => expand(folder, pattern)))).flat()
  const importers = new Map<string, string | null>(start.map((name) => [name, null]))
  const files = new Map<string, InstructionFile>()
  const problems: string[] = []
  for (const [name, importer] of importers) {
    const content = await folder.readIfText(name)
    if (content === null && importer && SURELY_A_FILE.test(name)) {
      problems.push(`${importer} imports ${name}, which is left out: it is no text file inside the repo.`)
    }
    const text = plainLines(content ?? '').trim()
    if (!text || files.has(text)) continue
    if (files.size === MOST_FILES) {
      problems.push(`The repo's instructions span more than ${MOST_FILES} files. From ${name} on, they are left out.`)
      break
    }
    if (text.includes('\uFFFD')) {
      problems.push(`Some characters of ${name} could not be read, since it is not UTF-8 text. Save it as UTF-8.`)
    }
    const imports = importsOf(text).map((target) =>
      /^[~/]/.test(target) ? target : path.join(path.dirname(name), target),
    )
    files.set(text, { name, text, imports })
    for (const target of imports) if (!importers.has(target)) importers.set(target, name)
  }
  return { files: [...files.values()], problems }
}

export function joinInstructions(files: InstructionFile[]): string {
  return files.map(({ name, text }) => `# From the repo's ${name}\n\n${text}`).join('\n\n')
}

function importsOf(text: string): string[] {
  const fences = findFences(text)
  return [...text.matchAll(CODE_OR_IMPORT)].flatMap(({ 2: target, index }) =>
    target && !spanAt(fences, index) ? target.replaceAll('\\ ', ' ').replace(/[.:!?"']{1,3}$/, '') : [],
  )
}

async function expand(folder: Folder, pattern: string): Promise<string[]> {
  const { isGlob, base } = picomatch.scan(pattern)
  if (!isGlob) return [pattern]
  const files = await folder
    .locate(base)
    .then((start) => listFiles(folder, start, new AbortController().signal))
    .catch(() => [])
  const matches = picomatch(pattern, { dot: true })
  return files.map((file) => folder.relative(file)).filter((file) => matches(file))
}
