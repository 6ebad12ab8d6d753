import path from 'node:path'
import type { Api } from '@tenuto/client'
import {
  type ChangedFile,
  type Changes,
  type Chat,
  type FileDiff,
  type Selection,
  TenutoError,
} from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { chatWithChanges } from '../lookup/chat.ts'
import { fileHeading, hunkLines } from '../terminal/diff.ts'
import { UsageError } from '../terminal/failure.ts'
import { readKey } from '../terminal/keyboard.ts'
import { color, note, warn, write } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, cancelledByUser } from '../terminal/prompts.ts'

type Named = Pick<ChangedFile, 'path' | 'old_path'>

export interface SelectionOptions {
  pick?: boolean
  file?: string[]
  hunk?: string[]
  revision?: string
}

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

/** The chat, and the part of its staged changes, that a command line means. `verb` is what will be done with it. */
export async function select(
  api: Api,
  invocation: Invocation,
  typed: string | undefined,
  { verb, ...options }: SelectionOptions & { verb: string },
): Promise<{ chat: Chat; selection: Selection; files: ChangedFile[] }> {
  if (options.pick && options.hunk) throw new UsageError('Pass --pick or --hunk, not both.')
  if (options.pick && !canAsk(invocation)) throw new UsageError('--pick needs a terminal. Use --file or --hunk here.')
  const chat = await chatWithChanges(api, invocation, typed)
  const changes = chat && (await api.getChanges({ id: chat.id }))
  if (changes) showWarnings(changes)
  if (!chat || !changes?.files.length) throw new TenutoError('no_changes', `There are no staged changes to ${verb}.`)
  const files = await filesNamed(api, chat, changes.files, options.file)
  const revision = options.revision ?? changes.revision
  if (options.pick) {
    const picked = await pickHunks(api, chat.id, files, verb)
    if (!picked) throw cancelledByUser()
    return { chat, selection: { revision, ...picked }, files: changes.files }
  }
  const paths = options.file && files.map((file) => file.path)
  // With no revision named, the changes are meant as the command finds them, even while a file keeps growing.
  const allow_newer = options.revision === undefined && !options.hunk
  return { chat, selection: { revision, paths, hunk_ids: options.hunk, allow_newer }, files: changes.files }
}

export function showWarnings({ warnings, conflicts, marked }: Changes): void {
  for (const { path, message } of warnings)
    warn(printableLine(message.includes(path) ? message : `${path}: ${message}`))
  if (conflicts.length + marked.length === 0) return
  const edit = marked.length > 0 ? ', and `tenuto resolve edit` opens your editor' : ''
  warn(`\`tenuto resolve mine\` or \`tenuto resolve agent\` chooses a side${edit}; -f names a file.`)
}

/** The changed files at or under the typed paths, which start from the current folder or else from the repo's root. */
export async function filesNamed<File extends Named>(
  api: Api,
  chat: Chat,
  files: File[],
  typed?: string[],
  none = 'Nothing has changed',
): Promise<File[]> {
  if (!typed) return files
  const roots = [(await api.getProject({ id: chat.project_id })).path, chat.worktree_path ?? []].flat()
  const named = typed.flatMap((name) => {
    const readings = [
      ...roots.map((root) => path.relative(root, typedPath(name))),
      path.join(name, '.').replace(/\/$/, ''),
    ]
    const matches = readings
      .map((reading) => files.filter((file) => isUnder(file, reading)))
      .find((some) => some.length > 0)
    if (!matches || !name) throw new TenutoError('not_found', `${none} in "${name}". See \`tenuto diff --stat\`.`)
    return matches
  })
  const chosen = new Set(named)
  return files.filter((file) => chosen.has(file))
}

function isUnder(file: Named, place: string): boolean {
  return place === '' || [file.path, file.old_path].some((name) => name === place || name?.startsWith(`${place}/`))
}

/** Asks about each hunk with the keys of `git add -p`. Null if the user takes nothing, or backs out. */
async function pickHunks(api: Api, chatId: string, files: ChangedFile[], verb: string): Promise<Picked | null> {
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
