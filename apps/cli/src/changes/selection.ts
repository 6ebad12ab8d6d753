import path from 'node:path'
import type { Api } from '@tenuto/client'
import { type ChangedFile, type Changes, type Chat, type Selection, TenutoError } from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { chatWithChanges } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { canAsk, cancelledByUser } from '../terminal/prompts.ts'
import { pickHunks } from './pick.ts'

type Named = Pick<ChangedFile, 'path' | 'old_path'>

export interface SelectionOptions {
  pick?: boolean
  file?: string[]
  hunk?: string[]
  revision?: string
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
