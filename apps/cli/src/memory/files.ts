import fs from 'node:fs/promises'
import path from 'node:path'
import { type ChatImport, importInParts, messageOf, TenutoError } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats/text'
import { type Invocation, typedPath } from '../action.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { count, shortId } from '../terminal/words.ts'
import { currentTarget, type MemoryTarget } from './find.ts'

export async function exportFolder(
  invocation: Invocation,
  typed: string,
  { force }: { force?: boolean },
): Promise<void> {
  const folder = typedPath(typed)
  const { api, project_id } = await currentTarget(invocation)
  const { files } = await api.exportMemory({ project_id })
  await fs.mkdir(folder, { recursive: true }).catch((cause: unknown) => {
    throw new TenutoError('invalid_request', `${folder} cannot be made as a folder. Name another.`, { cause })
  })
  if (!force && (await fs.readdir(folder)).length > 0) {
    throw new TenutoError(
      'invalid_state',
      `${folder} is not empty. Name another folder, or pass --force to write over its files.`,
    )
  }
  for (const file of files) {
    const target = path.join(folder, path.resolve('/', file.path))
    await fs.mkdir(path.dirname(target), { recursive: true })
    await fs.writeFile(target, file.text)
  }
  report(invocation, { folder, paths: files.map((file) => file.path) }, ({ folder }) =>
    success(`Wrote ${count(files.length, 'file')} to ${folder}.`),
  )
}

export async function importPath(invocation: Invocation, typed: string): Promise<void> {
  const source = typedPath(typed)
  const stats = await fs.stat(source).catch((cause: unknown) => {
    throw new TenutoError('not_found', `There is no file or folder ${source}.`, { cause })
  })
  const at = await currentTarget(invocation)
  if (stats.isFile() && /\.json$/i.test(source)) return importTranscript(invocation, at, source)
  const paths = (stats.isDirectory() ? await filesIn(source) : [source]).filter((file) =>
    /\.(?:md|markdown)$/i.test(file),
  )
  if (paths.length === 0)
    throw new TenutoError('invalid_request', `${source} holds no Markdown. Name a .md file, or a folder of them.`)
  const files = paths.map((file) => ({
    path: path.relative('', file),
    read: async () => decodeText(await fs.readFile(file), path.basename(file)),
  }))
  const result = await importInParts(files, (part) => at.api.importMemory({ ...part, project_id: at.project_id }))
  if (result.problems.length > 0) process.exitCode = 1
  report(invocation, result, ({ written, problems }) => {
    const known = written.filter(({ outcome }) => outcome === 'duplicate').length
    const summary = `${written.length - known} remembered, ${known} already known, ${problems.length} left out.`
    const lines = problems.map(({ path, line, message }) => `${color.red(`${path}:${line}:`)} ${message}`)
    return [...lines, problems.length > 0 ? summary : success(summary)].join('\n')
  })
}

async function filesIn(folder: string): Promise<string[]> {
  const entries = (await fs.readdir(folder, { withFileTypes: true })).filter(
    ({ name }) => !/^\.|^node_modules$/.test(name),
  )
  const found = entries.map((entry) =>
    entry.isDirectory() ? filesIn(path.join(folder, entry.name)) : [path.join(folder, entry.name)],
  )
  return (await Promise.all(found)).flat().sort()
}

async function importTranscript(
  invocation: Invocation,
  { api, project_id }: MemoryTarget,
  file: string,
): Promise<void> {
  if (!project_id) throw new UsageError('A transcript becomes a chat of a project. Run this in its repo.')
  const text = decodeText(await fs.readFile(file), file)
  let transcript: Partial<ChatImport> | null
  try {
    transcript = JSON.parse(text)
  } catch (cause) {
    throw new TenutoError('invalid_request', `${file} is not JSON: ${messageOf(cause)}`, { cause })
  }
  const title = transcript?.title || path.parse(file).name
  const messages = transcript?.messages ?? []
  report(invocation, await api.importChat({ project_id, title, messages }), ({ id }) =>
    success(`Imported ${count(messages.length, 'message')} as chat ${shortId(id)}.`),
  )
}
