import type { Api } from '@tenuto/client'
import type { ChangedFile, FileDiff } from '@tenuto/contracts'
import { fileHeading, hunkLines } from '../terminal/diff.ts'
import { readKey } from '../terminal/keyboard.ts'
import { color, note, write } from '../terminal/output.ts'

interface Picked {
  paths: string[]
  hunk_ids: string[]
}

const KEYS = {
  y: 'take this',
  n: 'leave this',
  a: 'take this and the rest of the file',
  d: 'leave this and the rest of the file',
  q: 'finish with what is taken so far',
  '?': 'show this help; Ctrl-C changes nothing',
}

/** Asks about each hunk with the keys of `git add -p`. Null if the user takes nothing, or backs out. */
export async function pickHunks(api: Api, chatId: string, files: ChangedFile[], verb: string): Promise<Picked | null> {
  const picked: Picked = { paths: [], hunk_ids: [] }
  for (const [at, { path }] of files.entries()) {
    const file = await api.getFileDiff({ id: chatId, path })
    note(`\n${fileHeading(file)}  ${color.dim(`(file ${at + 1} of ${files.length})`)}`)
    const { taken, last } = await pickInFile(file, verb)
    if (last === null) return null
    // A whole file goes by its path, which also carries its mode and its new name.
    if (taken.length === Math.max(1, file.hunks.length)) picked.paths.push(path)
    else picked.hunk_ids.push(...taken.flatMap((index) => file.hunks[index]?.id ?? []))
    if (last === 'q') break
  }
  return picked.paths.length + picked.hunk_ids.length > 0 ? picked : null
}

async function pickInFile({ hunks }: FileDiff, verb: string): Promise<{ taken: number[]; last: string | null }> {
  const taken: number[] = []
  let last: string | null = ''
  for (let at = 0; at < Math.max(1, hunks.length); at++) {
    const hunk = hunks[at]
    if (last !== 'a') {
      if (hunk) note(hunkLines(hunk))
      const what = hunk ? `this hunk (${at + 1}/${hunks.length})` : 'this file'
      last = await askKey(`${verb.charAt(0).toUpperCase()}${verb.slice(1)} ${what}?`)
    }
    if (last === 'y' || last === 'a') taken.push(at)
    else if (last !== 'n') break
  }
  return { taken, last }
}

async function askKey(question: string): Promise<string | null> {
  const keys = Object.keys(KEYS)
  for (;;) {
    const pressed = readKey(keys.join(''))
    write(process.stderr, color.bold(color.blue(`${question} [${keys.join(',')}] `)))
    const key = await pressed
    note(key ?? '')
    if (key !== '?') return key
    for (const [name, meaning] of Object.entries(KEYS)) note(color.dim(`  ${name}  ${meaning}`))
  }
}
