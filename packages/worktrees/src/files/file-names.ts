import { isUtf8 } from 'node:buffer'

/*
 * A file name is any bytes, but JSON, URLs and the database carry text. In a name that is not UTF-8, each byte above
 * 127 stands as a private-use character. A name that really holds one of those is escaped too, so no two names meet.
 */
const ESCAPE_BASE = 0xf700
const ESCAPED = /[\uf780-\uf7ff]/
const HIGH_BYTE = /[\x80-\xff]/g

function decodeName(raw: string): string {
  const bytes = Buffer.from(raw, 'latin1')
  if (isUtf8(bytes) && !ESCAPED.test(bytes.toString())) return bytes.toString()
  return raw.replace(HIGH_BYTE, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)))
}

export function encodePath(path: string): Buffer {
  if (!ESCAPED.test(path)) return Buffer.from(path)
  const encode = (char: string): Buffer =>
    ESCAPED.test(char) ? Buffer.of(char.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(char)
  return Buffer.concat([...path].map(encode))
}

export function decodePath(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, decodeName)
}

/** Reads the output of a git command that was given `-z`. */
export function splitRecords(output: Buffer): string[] {
  const text = output.toString()
  const plain = isUtf8(output) && !ESCAPED.test(text)
  return (plain ? text : decodePath(output)).split('\0').slice(0, -1)
}

/** Makes the input of a git command that is given `-z`. Names never travel as arguments, which must be UTF-8. */
export function joinRecords(records: string[]): Buffer {
  return Buffer.concat(records.map((record) => encodePath(`${record}\0`)))
}

/** Splits a record of the form `FIELD FIELD…<tab>PATH`. */
export function splitEntry(record: string): { fields: string[]; path: string } {
  const tab = record.indexOf('\t')
  return { fields: record.slice(0, tab).split(/ +/), path: record.slice(tab + 1) }
}

/** A repo's path under a folder, as `node:fs` takes it. */
export function onDisk(folder: string, path: string): Buffer {
  if (!ESCAPED.test(path)) return Buffer.from(`${folder}/${path}`)
  return Buffer.concat([Buffer.from(`${folder}/`), encodePath(path)])
}

/** The folders that lead to a path, outermost first. */
export function ancestorsOf(path: string): string[] {
  const folders: string[] = []
  for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) folders.push(path.slice(0, end))
  return folders
}

/** For a message: the first few, and how many more. */
export function namePaths(paths: string[], most = 8): string {
  const named = paths.slice(0, most).join(', ')
  return paths.length > most ? `${named} and ${paths.length - most} more` : named
}
