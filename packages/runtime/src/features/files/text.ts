import { MAX_EDITED_BYTES, TenutoError, type TextFile } from '@tenuto/contracts'
import { exactText } from '@tenuto/formats'
import { sha256 } from '@tenuto/formats/digest'

const LINE = /([^\n]*?)(\r?\n)/g

/** Throws unless saving it again would give the very same bytes. */
export function toTextFile(path: string, bytes: Uint8Array): TextFile {
  if (bytes.length > MAX_EDITED_BYTES)
    throw new TenutoError('too_large', `${path} is over 1 MiB. Open it in your own editor.`)
  const text = exactText(bytes)
  if (text === null) throw new TenutoError('invalid_request', `${path} is not UTF-8 text. Open it in your own editor.`)
  // The store holds a file with other line endings than a worktree may, and both are the same version.
  return { path, text, digest: sha256(text.replaceAll('\r\n', '\n'), 32) }
}

/** `text` with the line endings of `before`. Where those are mixed, a line that was there keeps its own. */
export function withEndingsOf(before: string, text: string): string {
  const old = [...before.slice(0, before.lastIndexOf('\n') + 1).matchAll(LINE)]
  if (old.length === 0) return text
  const usual = old.filter(([, , ending]) => ending === '\r\n').length * 2 > old.length ? '\r\n' : '\n'
  const endings = new Map<string, string[]>()
  for (const [, line = '', ending = ''] of old.toReversed()) {
    if (!endings.get(line)?.push(ending)) endings.set(line, [ending])
  }
  const lines = text.split(/\r?\n/)
  return lines.map((line, at) => (at === lines.length - 1 ? line : line + (endings.get(line)?.pop() ?? usual))).join('')
}
