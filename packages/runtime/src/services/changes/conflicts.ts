import { type ConflictSide, TenutoError } from '@tenuto/contracts'
import { conflictPaths, namePaths, openConflicts, takeSide, type UnmarkedConflict } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { discardWrite, revisionOf } from '../../workspace/stage.ts'
import type { Stages } from '../../workspace/stages.ts'

/** Settles conflicts that have no markers, by taking one side whole. What that replaces is kept as a discard. */
export function chooseSide(
  stages: Stages,
  { id, side, paths: named }: { id: string; side: ConflictSide; paths?: string[] | undefined },
): Promise<{ revision: string; paths: string[] }> {
  return stages.hold(id, async (files) => {
    const { store, stage } = files
    const chosen = conflictsAt(await openConflicts(store, stage), named)
    const { tree, paths: replaced } = await takeSide(store, stage.checkpoint, chosen, side)
    const checkpoint =
      replaced.length > 0 ? await store.commit(tree, [stage.checkpoint], 'Choose a side') : stage.checkpoint
    // The files cannot show a choice of the side that they already had, so that conflict leaves the record.
    const unshown = new Set<unknown>(await openConflicts(store, { ...stage, checkpoint, conflicts: chosen }))
    const conflicts = stage.conflicts.filter((conflict) => !unshown.has(conflict))

    const paths = chosen.flatMap(conflictPaths)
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

function conflictsAt(open: UnmarkedConflict[], named: string[] | undefined): UnmarkedConflict[] {
  const known = new Set(open.flatMap(({ paths }) => paths))
  const unknown = named?.find((path) => !known.has(path))
  if (unknown !== undefined) {
    const message = `"${unknown}" has no conflict that waits for a side. Settle conflict markers by editing the file.`
    throw new TenutoError('invalid_request', message)
  }
  const wanted = new Set(named ?? known)
  const chosen = open.filter(({ paths }) => paths.some((path) => wanted.has(path)))
  if (chosen.length === 0) throw new TenutoError('invalid_state', 'No conflict waits for a side to be chosen.')
  return chosen
}
