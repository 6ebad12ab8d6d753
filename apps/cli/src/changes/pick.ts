import { isDeepStrictEqual } from 'node:util'
import type { Api } from '@tenuto/client'
import {
  type ChangedFile,
  capitalised,
  type FileDiff,
  type Hunk,
  lineIds,
  messageOf,
  type Selection,
} from '@tenuto/contracts'
import { fileHeading, hunkLines } from '../terminal/diff.ts'
import { readKey } from '../terminal/keyboard.ts'
import { color, note, warn, write } from '../terminal/output.ts'
import { editText } from './editor.ts'

type Picked = Required<Pick<Selection, 'paths' | 'hunk_ids' | 'edited_hunks'>>

/** A hunk, some of its lines, or with no ids a file that has no hunks. */
interface Piece {
  hunk?: Hunk
  ids: string[]
}

const KEYS = {
  y: 'take this',
  n: 'leave this',
  a: 'take this and the rest of the file',
  d: 'leave this and the rest of the file',
  s: 'split this: into its separate changes, and then into single lines',
  e: 'edit this hunk, and take the result; what differs from it stays staged',
  q: 'finish with what is taken so far',
  '?': 'show this help; Ctrl-C changes nothing',
}
const HOW_TO_EDIT =
  '# Change or delete the lines that start with +. To keep a line that starts with -, make that a space.\n'
const CONTEXT_LINES = 3

/** Asks about each hunk with the keys of `git add -p`. Null if the user takes nothing, or backs out. */
export async function pickHunks(api: Api, chatId: string, files: ChangedFile[], verb: string): Promise<Picked | null> {
  const picked: Picked = { paths: [], hunk_ids: [], edited_hunks: [] }
  for (const [at, { path }] of files.entries()) {
    const file = await api.getFileDiff({ id: chatId, path })
    note(`\n${fileHeading(file)}  ${color.dim(`(file ${at + 1} of ${files.length})`)}`)
    const last = await pickInFile(file, verb, picked)
    if (last === null) return null
    if (last === 'q') break
  }
  return picked.paths.length + picked.hunk_ids.length > 0 ? picked : null
}

/** Adds to `picked`, and gives the last key. */
async function pickInFile({ path, hunks }: FileDiff, verb: string, picked: Picked): Promise<string | null> {
  const pieces: Piece[] = hunks.length > 0 ? hunks.map((hunk) => ({ hunk, ids: [hunk.id] })) : [{ ids: [] }]
  const taken: Piece[] = []
  let isEdited = false
  let last: string | null = ''
  for (let at = 0, piece = pieces[0]; piece; piece = pieces[++at]) {
    if (last !== 'a') last = await ask(piece, verb, `(${at + 1}/${pieces.length})`)
    const lines = last === 'e' && piece.hunk && (await edit(piece.hunk))
    if (last === 's') pieces.splice(at--, 1, ...split(piece))
    else if (lines === null) at--
    else if (last === 'y' || last === 'a' || last === 'e') taken.push(piece)
    else if (last !== 'n') break
    if (!lines || !piece.hunk) continue
    picked.edited_hunks.push({ id: piece.hunk.id, lines })
    isEdited = true
  }
  // A whole file goes by its path, which also carries its mode and its new name.
  if (taken.length === pieces.length && !isEdited) picked.paths.push(path)
  else picked.hunk_ids.push(...taken.flatMap(({ ids }) => ids))
  return last
}

async function ask(piece: Piece, verb: string, place: string): Promise<string | null> {
  const { hunk, ids } = piece
  const isWhole = ids[0] === hunk?.id
  if (hunk) note(hunkLines(isWhole ? hunk : excerptOf(hunk, ids)))
  const offered = { s: split(piece).length > 1, e: hunk !== undefined && isWhole && verb !== 'discard' }
  const keys = Object.entries(KEYS).filter(([key]) => offered[key as keyof typeof offered] ?? true)
  const names = keys.map(([key]) => key)
  const what = hunk ? `this ${isWhole ? 'hunk' : 'part'} ${place}` : 'this file'
  for (;;) {
    const pressed = readKey(names.join(''))
    write(process.stderr, color.bold(color.blue(`${capitalised(verb)} ${what}? [${names.join(',')}] `)))
    const key = await pressed
    note(key ?? '')
    if (key !== '?') return key
    for (const [name, meaning] of keys) note(color.dim(`  ${name}  ${meaning}`))
  }
}

/** Into the runs that unchanged lines part or, if it is one run, into its lines. */
function split({ hunk, ids }: Piece): Piece[] {
  if (!hunk) return []
  const lines = ids[0] === hunk.id ? lineIds(hunk) : ids
  const runs: string[][] = []
  for (const id of lines) {
    if (runs.length === 0 || hunk.lines[placeOf(id) - 1]?.startsWith(' ')) runs.push([])
    runs.at(-1)?.push(id)
  }
  return (runs.length > 1 ? runs : lines.map((id) => [id])).map((ids) => ({ hunk, ids }))
}

/** Those lines, with the unchanged ones beside them. */
function excerptOf(hunk: Hunk, ids: string[]): Hunk {
  const places = new Set(ids.map(placeOf))
  const [from, to] = [placeOf(ids[0] ?? '') - CONTEXT_LINES, placeOf(ids.at(-1) ?? '') + CONTEXT_LINES]
  return {
    ...hunk,
    lines: hunk.lines.filter((line, at) => places.has(at) || (at >= from && at <= to && line.startsWith(' '))),
  }
}

function placeOf(lineId: string): number {
  return Number(lineId.split('.')[1])
}

/** Null, with the reason shown, if the edit is given up or does not fit. An editor may have taken the space off an empty line. */
function edit(hunk: Hunk): Promise<string[] | null> {
  const oldSide = (lines: string[]): string[] =>
    lines.flatMap((line) => (/^[+\\]/.test(line) ? [] : line.slice(1).trimEnd()))
  const read = async (text: string): Promise<string[]> => {
    const lines = text
      .replace(/\r?\n$/, '')
      .split(/\r?\n/)
      .flatMap((line) => (line.startsWith('#') ? [] : line || ' '))
    if (isDeepStrictEqual(oldSide(lines), oldSide(hunk.lines))) return lines
    throw new Error(
      'That does not fit the file. Leave the lines that start with a space or - as they are, but for that sign.',
    )
  }
  return editText('hunk.diff', `${HOW_TO_EDIT}${hunk.lines.join('\n')}\n`, read).catch((error: unknown) => {
    warn(messageOf(error))
    return null
  })
}
