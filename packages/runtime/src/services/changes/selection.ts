import { hasCode, type Selection, TenutoError } from '@tenuto/contracts'
import {
  ancestorsOf,
  changedPaths,
  conflictIn,
  conflictPaths,
  dropChosen,
  filesWithMarkers,
  namePaths,
  openConflicts,
  type Selected,
  takeChosen,
} from '@tenuto/worktrees'
import { type Authors, revisionOf, type Stage } from '../../workspace/stage.ts'
import type { StagedFiles } from '../../workspace/stages.ts'

/** How far back a revision is looked for. A file that keeps growing makes a checkpoint at every look. */
const MOST_CHECKPOINTS = 5000

/** The baseline with the selected changes: what an apply or a branch takes out of the chat. */
export async function takeSelected(files: StagedFiles, selection: Selection): Promise<Selected> {
  const { store } = files
  const stage = { ...files.stage, checkpoint: await reviewedCheckpoint(files, selection) }
  const selected = await select(takeChosen, { ...files, stage }, selection)
  const marked = await filesWithMarkers(store, { ...stage, checkpoint: selected.tree })
  if (marked.length > 0) throw conflictIn(marked, 'A sync left conflict markers there; settle or discard them.')
  const open = await openConflicts(store, stage)
  if (open.length === 0) return selected
  const taken = await changedPaths(store, stage.baseline, selected.tree)
  const touched = new Set(taken.flatMap((path) => [path, ...ancestorsOf(path)]))
  const met = open.filter(({ paths }) => isWhole(selection) || paths.some((path) => touched.has(path)))
  if (met.length === 0) return selected
  throw conflictIn(
    met.flatMap(conflictPaths),
    "A sync could not merge that; choose your side or the agent's with `tenuto resolve`.",
  )
}

/** The checkpoint without the selected changes. */
export async function dropSelected(files: StagedFiles, selection: Selection): Promise<Selected> {
  const { stage } = files
  const checkpoint = await reviewedCheckpoint(files, selection)
  if (checkpoint === stage.checkpoint || selection.hunk_ids) return select(dropChosen, files, selection)
  // Only the files that were listed go, and none that has appeared since.
  const { paths } = await select(takeChosen, { ...files, stage: { ...stage, checkpoint } }, selection)
  return select(dropChosen, files, { ...selection, paths })
}

export function isWhole({ paths, hunk_ids }: Pick<Selection, 'paths' | 'hunk_ids'>): boolean {
  return !paths && !hunk_ids
}

function choiceOf({ paths, hunk_ids, edited_hunks }: Selection): Parameters<typeof takeChosen>[3] {
  return { paths, hunkIds: hunk_ids, edits: edited_hunks }
}

async function select(choose: typeof takeChosen, files: StagedFiles, selection: Selection): Promise<Selected> {
  const { store, stage } = files
  const selected = await choose(store, stage.baseline, stage.checkpoint, choiceOf(selection))
  if (selected.paths.length > 0) return selected
  throw new TenutoError('no_changes', isWhole(selection) ? 'Nothing is staged.' : 'Nothing was chosen.')
}

/**
 * The checkpoint to take the selection from. An earlier revision stands for the latest one if the selection takes the
 * very same files from both; with `allow_newer`, it stands for itself.
 */
async function reviewedCheckpoint({ store, stage }: StagedFiles, selection: Selection): Promise<string> {
  const revision = revisionOf(stage.baseline, stage.checkpoint)
  if (selection.revision === revision) return stage.checkpoint
  const history = await store.git.text(['rev-list', '--first-parent', `-${MOST_CHECKPOINTS}`, stage.checkpoint])
  const reviewed = history.split('\n').find((commit) => revisionOf(stage.baseline, commit) === selection.revision)
  if (!reviewed) throw stale(revision, [])
  if (selection.allow_newer) return reviewed
  const then = await takeChosen(store, stage.baseline, reviewed, choiceOf(selection))
  const now = await takeChosen(store, stage.baseline, stage.checkpoint, choiceOf(selection)).catch(
    async (error: unknown) => {
      if (!hasCode(error, 'invalid_request')) throw error
      throw stale(revision, await changedPaths(store, reviewed, stage.checkpoint))
    },
  )
  const changed = await changedPaths(store, then.tree, now.tree)
  if (changed.length > 0) throw stale(revision, changed)
  return stage.checkpoint
}

function stale(revision: string, paths: string[]): TenutoError {
  const advice = paths.length > 0 ? `Look at ${namePaths(paths)} again, or choose other files.` : 'Look at them again.'
  const message = `The changes are no longer the ones that were reviewed. ${advice}`
  return new TenutoError('stale_revision', message, { details: { revision, paths } })
}

export function authorsOf(stage: Stage, paths: string[]): Authors {
  const wanted = new Set(paths)
  return stage.authors.filter(([path]) => wanted.has(path))
}
