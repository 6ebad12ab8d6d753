import { readFileSync, statSync } from 'node:fs'
import { messageOf, plainLines, TenutoError } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats'

export const LARGEST_FILE_BYTES = 2 ** 20

/** A file that a user wrote, with plain line endings. Null if absent. A pipe or a device is refused: it might never end. */
export function readText(file: string): string | null {
  try {
    const stats = statSync(file)
    if (!stats.isFile()) throw new Error('it is not a file')
    if (stats.size > LARGEST_FILE_BYTES) throw new Error('it is larger than 1 MiB')
    return plainLines(decodeText(readFileSync(file), file))
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR') return null
    const message = cause instanceof TenutoError ? cause.message : `${file} cannot be read: ${messageOf(cause)}.`
    throw new TenutoError('invalid_config', message, { cause })
  }
}
