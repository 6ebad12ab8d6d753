import { type Selection, TenutoError } from '@tenuto/contracts'
import { conflictIn, dropChosen, filesWithMarkers, type Selected, takeChosen } from '@tenuto/worktrees'
import { type Authors, revisionOf, type Stage } from '../../workspace/stage.ts'
import type { StagedFiles } from '../../workspace/stages.ts'

/** The baseline with the selected changes: what an apply or a branch takes out of the chat. */
export async function takeSelected(files: StagedFiles, selection: Selection): Promise<Selected> {
  const selected = await select(takeChosen, files, selection)
  const marked = await filesWithMarkers(files.store, selected.tree, files.stage.conflicts)
  if (marked.length > 0) throw conflictIn(marked, 'A sync left conflict markers there; settle or discard them.')
  return selected
}

/** The checkpoint without the selected changes. */
export function dropSelected(files: StagedFiles, selection: Selection): Promise<Selected> {
  return select(dropChosen, files, selection)
}

async function select(
  choose: typeof takeChosen,
  { store, stage }: StagedFiles,
  selection: Selection,
): Promise<Selected> {
  const revision = revisionOf(stage.baseline, stage.checkpoint)
  if (selection.revision !== revision) {
    const message = 'The changes are no longer the ones that were reviewed. Look at them again.'
    throw new TenutoError('stale_revision', message, { details: { revision } })
  }
  const choice = { paths: selection.paths, hunkIds: selection.hunk_ids }
  const selected = await choose(store, stage.baseline, stage.checkpoint, choice)
  if (selected.paths.length > 0) return selected
  throw new TenutoError(
    'no_changes',
    selection.paths || selection.hunk_ids ? 'Nothing was chosen.' : 'Nothing is staged.',
  )
}

export function authorsOf(stage: Stage, paths: string[]): Authors {
  const wanted = new Set(paths)
  return stage.authors.filter(([path]) => wanted.has(path))
}
