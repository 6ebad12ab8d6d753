import { MAX_EDITED_BYTES, TenutoError, type TextFile } from '@tenuto/contracts'
import { exactText } from '@tenuto/formats'
import { sha256 } from '@tenuto/formats/digest'

/** Throws unless saving it again would give the very same bytes. */
export function toTextFile(path: string, bytes: Uint8Array): TextFile {
  if (bytes.length > MAX_EDITED_BYTES)
    throw new TenutoError('too_large', `${path} is over 1 MiB. Open it in your own editor.`)
  const text = exactText(bytes)
  if (text === null) throw new TenutoError('invalid_request', `${path} is not UTF-8 text. Open it in your own editor.`)
  // The store holds a file with other line endings than a worktree may, and both are the same version.
  return { path, text, digest: sha256(text.replaceAll('\r\n', '\n'), 32) }
}
