import { decodeText, encodingOf } from '@tenuto/contracts'

const BOM = '\uFEFF'
const LINE = /([^\n]*?)(\r?\n)/gy

/** A file's text without its byte order mark, or null if it could not be written back as it was. */
export function decodeExactly(bytes: Buffer): string | null {
  const text = decodeText(bytes)
  return encodeLike(bytes, text).equals(bytes) ? text : null
}

/** `text` in the encoding of the file that it replaces, with that file's byte order mark. A model sees neither. */
export function encodeLike(before: Buffer | null, text: string): Buffer {
  const encoding = before ? encodingOf(before) : 'utf-8'
  const hadMark = encoding !== 'utf-8' || before?.toString('utf8', 0, 3) === BOM
  const marked = hadMark && !text.startsWith(BOM) ? BOM + text : text
  if (encoding === 'utf-8') return Buffer.from(marked)
  const bytes = Buffer.from(marked, 'utf16le')
  return encoding === 'utf-16be' ? bytes.swap16() : bytes
}

/** A line that `old` has too ends as it did there, and a new one as most did. A CRLF that `text` spells out stays. */
export function withEndingsOf(old: string, text: string): string {
  const endings = new Map<string, string[]>()
  let crlfLead = 0
  for (const [, line = '', ending = ''] of [...old.matchAll(LINE)].reverse()) {
    const known = endings.get(line) ?? []
    known.push(ending)
    endings.set(line, known)
    crlfLead += ending === '\n' ? -1 : 1
  }
  const usual = crlfLead > 0 ? '\r\n' : '\n'
  return text.replace(LINE, (whole, line: string, ending: string) => {
    const kept = endings.get(line)?.pop() ?? usual
    return ending === '\n' ? line + kept : whole
  })
}
