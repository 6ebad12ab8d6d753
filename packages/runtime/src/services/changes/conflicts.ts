import { type ConflictFile, type ConflictSide, MANUAL, TenutoError } from '@tenuto/contracts'
import { decodeText, encodeLike } from '@tenuto/formats'
import {
  conflictPaths,
  type Entry,
  filesWithMarkers,
  MAX_TEXT_BYTES,
  namePaths,
  openConflicts,
  takeSide,
  withSide,
} from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { creditTo, discardWrite, joinAuthors, revisionOf } from '../../workspace/stage.ts'
import { begun, type StagedFiles, type Stages } from '../../workspace/stages.ts'

interface Settled {
  revision: string
  paths: string[]
}

/** The files in which a sync's conflict is still open, with markers or without. */
export async function unsettledPaths({ store, stage }: StagedFiles): Promise<string[]> {
  const marked = await filesWithMarkers(store, stage)
  return marked.concat((await openConflicts(store, stage)).flatMap(conflictPaths))
}

/** Takes one side between a file's markers, or of the whole file if it has none. What that replaces is kept as a discard. */
export function chooseSide(
  stages: Stages,
  { id, side, paths: named }: { id: string; side: ConflictSide; paths?: string[] | undefined },
): Promise<Settled> {
  return stages.hold(id, async (files) => {
    const { store, stage } = files
    const [open, withMarkers] = [await openConflicts(store, stage), await filesWithMarkers(store, stage)]
    const wanted = wantedAmong([...withMarkers, ...open.flatMap(({ paths }) => paths)], named)
    const chosen = open.filter(({ paths }) => paths.some((path) => wanted.has(path)))
    const whole = new Set(chosen.flatMap(({ paths }) => paths))
    const marked = withMarkers.filter((path) => wanted.has(path) && !whole.has(path))
    const taken = await takeSide(store, await takeMarkedSide(files, marked, side), chosen, side)
    const replaced = [...marked, ...taken.paths]
    const checkpoint =
      replaced.length > 0 ? await store.commit(taken.tree, [stage.checkpoint], 'Choose a side') : stage.checkpoint
    // The files cannot show a choice of the side that they already had, so that conflict leaves the record.
    const unshown = new Set<unknown>(await openConflicts(store, { ...stage, checkpoint, conflicts: chosen }))
    const conflicts = stage.conflicts.filter((conflict) => !unshown.has(conflict))

    const paths = [...marked, ...chosen.flatMap(conflictPaths)]
    const discard_id = newId()
    const text = `Settled the conflict in ${namePaths(paths)} with ${side === 'mine' ? "the checkout's" : "the agent's"} side.`
    const refs = replaced.length > 0 ? { discard_id } : undefined
    const record = together(
      refs ? discardWrite(discard_id, stage, checkpoint, replaced) : {},
      systemMessage(id, { level: 'info', code: 'conflict_settled', text, refs }),
    )
    const { stage: next } = await stages.move(files, { ...stage, checkpoint, conflicts }, record)
    return { revision: revisionOf(next.baseline, next.checkpoint), paths }
  })
}

export async function readConflict(stages: Stages, { id, path }: { id: string; path: string }): Promise<ConflictFile> {
  const files = begun(await stages.readFresh(id))
  const { entry, content } = await markedFile(files, path)
  return { path, text: decodeText(content, path), digest: entry.id }
}

/** Saves a person's edit of a file with markers. It is settled once none is left. */
export function editConflict(
  stages: Stages,
  { id, path, text, digest }: ConflictFile & { id: string },
): Promise<Settled> {
  return stages.hold(id, async (files) => {
    const { store, stage } = files
    const { entry, content } = await markedFile(files, path)
    if (entry.id !== digest) {
      throw new TenutoError('stale_revision', `${path} has changed in the chat since you opened it. Open it again.`)
    }
    const edited = { ...entry, id: await store.writeBlob(Buffer.from(encodeLike(content, text))) }
    const tree = await store.editTree(stage.checkpoint, [], [edited])
    const checkpoint = await store.commit(tree, [stage.checkpoint], 'Edit a conflict')
    const next = { ...stage, checkpoint, authors: joinAuthors(stage.authors, creditTo(MANUAL, [path])) }
    const paths = (await filesWithMarkers(store, next)).includes(path) ? [] : [path]
    const said = `Settled the conflict in ${path} by hand.`
    const record = paths.length > 0 ? systemMessage(id, { level: 'info', code: 'conflict_settled', text: said }) : {}
    await stages.move(files, next, record)
    return { revision: revisionOf(stage.baseline, checkpoint), paths }
  })
}

function wantedAmong(open: string[], named: string[] | undefined): Set<string> {
  const known = new Set(open)
  const unknown = named?.find((path) => !known.has(path))
  if (unknown !== undefined) throw noConflictIn(unknown)
  const wanted = new Set(named ?? known)
  if (wanted.size === 0) throw new TenutoError('invalid_state', 'No conflict waits for a side to be chosen.')
  return wanted
}

async function takeMarkedSide(files: StagedFiles, paths: string[], side: ConflictSide): Promise<string> {
  const { store, stage } = files
  if (paths.length === 0) return stage.checkpoint
  const wanted = new Set(paths)
  const settled: Entry[] = []
  for (const entry of (await store.entries(stage.checkpoint)).filter(({ path }) => wanted.has(path))) {
    const content = withSide(await contentOf(files, entry), side, await store.readFile(stage.baseline, entry.path))
    settled.push({ ...entry, id: await store.writeBlob(content) })
  }
  const tree = await store.editTree(stage.checkpoint, [], settled)
  const broken = (await filesWithMarkers(store, { ...stage, checkpoint: tree })).filter((path) => wanted.has(path))
  if (broken.length === 0) return tree
  const message = `Some markers are missing in ${namePaths(broken)}, so its sides cannot be told apart. Settle it by editing.`
  throw new TenutoError('invalid_state', message)
}

async function markedFile(files: StagedFiles, path: string): Promise<{ entry: Entry; content: Buffer }> {
  const { store, stage } = files
  const isMarked = (await filesWithMarkers(store, stage)).includes(path)
  const entry = isMarked && (await store.entries(stage.checkpoint)).find((each) => each.path === path)
  if (!entry) throw noConflictIn(path)
  return { entry, content: await contentOf(files, entry) }
}

async function contentOf({ store }: StagedFiles, { id, path }: Entry): Promise<Buffer> {
  const [size] = await store.sizes([id])
  if ((size ?? 0) <= MAX_TEXT_BYTES) return store.readBlob(id)
  throw new TenutoError(
    'too_large',
    `${path} is too large to settle here. Edit it in the worktree, at \`tenuto path\`.`,
  )
}

function noConflictIn(path: string): TenutoError {
  return new TenutoError('invalid_request', `"${path}" has no such conflict. List the changes again.`)
}
