import { readFileSync, type Stats, statSync } from 'node:fs'
import { decodeText, messageOf, plainLines, TenutoError } from '@tenuto/contracts'

export const LARGEST_FILE_BYTES = 2 ** 20

/** Throws for what no person wrote: a huge file, or a pipe or a device, whose reading might never end. */
export function checkWrittenFile(stats: Stats): void {
  if (!stats.isFile()) throw new Error('it is not a file')
  if (stats.size > LARGEST_FILE_BYTES) throw new Error('it is larger than 1 MiB')
}

/** A text file as editors save it: UTF-8 or UTF-16, with or without a BOM, with any line ending. Null if absent. */
export function readText(file: string): string | null {
  try {
    checkWrittenFile(statSync(file))
    return plainLines(decodeText(readFileSync(file), { fatal: true }))
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR') return null
    const why = code === 'ERR_ENCODING_INVALID_ENCODED_DATA' ? 'save it as UTF-8' : messageOf(cause)
    throw new TenutoError('invalid_config', `${file} cannot be read: ${why}.`, { cause })
  }
}
