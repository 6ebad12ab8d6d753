import { createWriteStream } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { messageOf, TenutoError } from '@tenuto/contracts'
import { typedPath } from '../action.ts'
import { print, report, success } from './output.ts'
import { printable } from './printable.ts'

export interface Destination {
  output?: string
  force?: boolean
}

type Bytes = AsyncIterable<Uint8Array>

const REMEDIES: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  EACCES: 'you may not write there',
  ENOSPC: 'the disk is full',
}

/** Bytes go to a pipe exactly as they are, and to a terminal as text that cannot act on it. */
export async function printBytes(content: Bytes): Promise<void> {
  if (process.stdout.isTTY) print(printable(await text(content)).trimEnd())
  else for await (const chunk of content) await new Promise((written) => process.stdout.write(chunk, written))
}

/** Saves to the file that `--output` names, or else prints. */
export async function deliver(invocation: { json: boolean }, content: Bytes, to: Destination): Promise<void> {
  if (!to.output) {
    return invocation.json ? report(invocation, { text: await text(content) }, () => '') : printBytes(content)
  }
  const saved = await saveFile(to.output, async () => content, to)
  report(invocation, saved, ({ file }) => success(`Saved ${file}`))
}

export async function checkDestination(typed: string, { force }: { force?: boolean }): Promise<string> {
  const file = typedPath(typed)
  const present = await fs.stat(file).catch(() => null)
  if (present && !present.isFile()) throw new TenutoError('invalid_request', `${file} is not a file. Name a file.`)
  if (present && !force) throw new TenutoError('invalid_state', `${file} exists. Pass --force to replace it.`)
  return file
}

/** The file appears whole or not at all, and replaces another only with `force`. */
export async function saveFile(
  typed: string,
  open: () => Promise<Bytes>,
  { force, mode }: { force?: boolean; mode?: number },
): Promise<{ file: string; bytes: number }> {
  const file = await checkDestination(typed, { force })
  const draft = path.join(path.dirname(file), `.tenuto-${process.pid}.partial`)
  try {
    await fs.writeFile(draft, '', { mode })
    // A pipeline can fail before its file is opened, and that must not make the draft again once it is removed.
    await pipeline(await open(), createWriteStream(draft, { flags: 'r+', flush: true }))
    await fs.rename(draft, file)
    return { file, bytes: (await fs.stat(file)).size }
  } catch (cause) {
    if (cause instanceof TenutoError) throw cause
    const why = REMEDIES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause)
    throw new TenutoError('command_failed', `${file} was not saved: ${why}.`, { cause })
  } finally {
    await fs.rm(draft, { force: true })
  }
}
