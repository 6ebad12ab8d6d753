import { lineIds, type Selection, TenutoError } from '@tenuto/contracts'
import { ancestorsOf } from '../files/file-names.ts'
import type { Store } from '../store/store.ts'
import { type Change, diffFiles, type FileChange, listChanges } from './diff.ts'
import { applyHunks, digestOfHunk, editedLines, linesWith, readRawHunks } from './hunks.ts'

/** With neither field, everything. A path may name a file, either side of a rename, or a folder. */
export interface Choice {
  paths?: string[] | undefined
  /** Of hunks, or of single lines. */
  hunkIds?: string[] | undefined
  edits?: Selection['edited_hunks']
}

export interface Selected {
  tree: string
  /** The files that the choice touched. */
  paths: string[]
}

type Direction = 'take' | 'drop'

/** `base` with only the chosen part of its difference from `tip`. */
export function takeChosen(store: Store, base: string, tip: string, choice: Choice): Promise<Selected> {
  return select(store, base, tip, choice, 'take')
}

/** `tip` without the chosen part of its difference from `base`. */
export function dropChosen(store: Store, base: string, tip: string, choice: Choice): Promise<Selected> {
  return select(store, base, tip, choice, 'drop')
}

async function select(
  store: Store,
  base: string,
  tip: string,
  choice: Choice,
  direction: Direction,
): Promise<Selected> {
  const stray = choice.edits?.find(({ id }) => direction === 'drop' || !choice.hunkIds?.includes(id))
  if (stray) throw new TenutoError('invalid_request', 'Only a hunk that is chosen to be taken can be edited.')
  const [start, end] = direction === 'take' ? [base, tip] : [tip, base]
  if (!choice.paths && !choice.hunkIds)
    return { tree: end, paths: (await listChanges(store, base, tip)).map((change) => change.path) }

  // Only a choice of hunks needs git to read the files.
  const counted = choice.hunkIds ? await diffFiles(store, base, tip) : null
  const files = counted ?? (await listChanges(store, base, tip))
  const whole = (file: Change): Change =>
    direction === 'take' ? file : { path: file.path, before: file.after, after: file.before }
  const steps = new Map(filesAt(files, choice.paths ?? []).map((file) => [file.path, whole(file)]))
  for (const [file, ids] of hunksByFile(counted ?? [], choice.hunkIds ?? [])) {
    const step = (await partialStep(store, file, { ids, edits: choice.edits ?? [] }, direction)) ?? whole(file)
    if (!steps.has(file.path)) steps.set(file.path, step)
  }
  addPrerequisites(steps, files.map(whole))

  const chosen = [...steps.values()]
  const removed = chosen.flatMap((step) => step.before?.path ?? [])
  const added = chosen.flatMap((step) => step.after ?? [])
  return { tree: await store.editTree(start, removed, added), paths: [...steps.keys()].sort() }
}

function filesAt(files: Change[], paths: string[]): Change[] {
  const namesOf = (file: Change): string[] => [file.path, file.before?.path ?? file.path, ...ancestorsOf(file.path)]
  const wanted = new Set(paths.map((path) => path.replace(/\/+$/, '')))
  const known = new Set(files.flatMap(namesOf))
  const unknown = [...wanted].find((path) => !known.has(path))
  if (unknown !== undefined) {
    throw new TenutoError(
      'invalid_request',
      `"${unknown}" has no staged change. List the changes and choose from them.`,
    )
  }
  // Where a file became a folder, its name means the file alone.
  const exact = new Set(files.map((file) => file.path))
  const isChosen = (file: Change): boolean =>
    namesOf(file).some((name) => wanted.has(name) && (name === file.path || !exact.has(name)))
  return files.filter(isChosen)
}

function hunksByFile(files: FileChange[], hunkIds: string[]): Map<FileChange, Set<string>> {
  const byDigest = new Map(files.map((file) => [file.digest, file]))
  const chosen = new Map<FileChange, Set<string>>()
  for (const id of hunkIds) {
    const file = byDigest.get(digestOfHunk(id))
    if (!file) throw unknownHunk(id)
    chosen.set(file, (chosen.get(file) ?? new Set<string>()).add(id))
  }
  return chosen
}

function unknownHunk(id: string): TenutoError {
  return new TenutoError('invalid_request', `"${id}" is not a hunk of these changes. Read the file's diff again.`)
}

/** Null when all of it is chosen, as any part of a link's is. A file's new name and mode go with any part of it. */
async function partialStep(
  store: Store,
  file: FileChange,
  { ids, edits }: { ids: Set<string>; edits: NonNullable<Choice['edits']> },
  direction: Direction,
): Promise<Change | null> {
  const hunks = (await readRawHunks(store, file)) ?? []
  const known = new Set(hunks.flatMap((hunk) => [hunk.id, ...lineIds(hunk)]))
  const unknown = [...ids].find((id) => !known.has(id))
  if (unknown !== undefined) throw unknownHunk(unknown)
  const edited = new Map(edits.flatMap(({ id, lines }) => (ids.has(id) ? [[id, lines]] : [])))
  const isAll = edited.size === 0 && hunks.every((hunk) => ids.has(hunk.id) || lineIds(hunk).every((id) => ids.has(id)))
  const entry = file.after ?? file.before
  if (isAll || !entry || [file.before, file.after].some((side) => side && !side.mode.startsWith('100'))) return null
  const made = hunks.map((hunk) => {
    const isMade = (at: number): boolean => (ids.has(hunk.id) || ids.has(`${hunk.id}.${at}`)) === (direction === 'take')
    const lines = edited.get(hunk.id)
    return { hunk, lines: lines ? editedLines(hunk, lines) : linesWith(hunk, isMade) }
  })
  const id = await store.writeBlob(
    applyHunks(file.before ? await store.readBlob(file.before.id) : Buffer.alloc(0), made),
  )
  return { path: file.path, before: direction === 'take' ? file.before : file.after, after: { ...entry, id } }
}

/** A file cannot arrive while a folder of its name stands, nor the reverse, so what clears its way is chosen too. */
function addPrerequisites(steps: Map<string, Change>, all: Change[]): void {
  const leavingAt = new Map<string, Change>()
  const leavingUnder = new Map<string, Change[]>()
  for (const step of all) {
    if (!step.before) continue
    leavingAt.set(step.before.path, step)
    for (const folder of ancestorsOf(step.before.path)) {
      if (!leavingUnder.has(folder)) leavingUnder.set(folder, [])
      leavingUnder.get(folder)?.push(step)
    }
  }
  // A map's iterator also visits what is added on the way.
  for (const { after } of steps.values()) {
    if (!after) continue
    const above = ancestorsOf(after.path).flatMap((folder) => leavingAt.get(folder) ?? [])
    for (const step of above.concat(leavingUnder.get(after.path) ?? [])) {
      if (!steps.has(step.path)) steps.set(step.path, step)
    }
  }
}
