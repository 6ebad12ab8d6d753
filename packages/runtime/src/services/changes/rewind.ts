import { MANUAL, type Notice, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { changedPaths, mergeTrees, namePaths } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import {
  type Authors,
  discardWrite,
  joinAuthors,
  loadTurn,
  revisionOf,
  type Stage,
  type TurnStage,
} from '../../workspace/stage.ts'
import type { StagedFiles } from '../../workspace/stages.ts'
import type { Workspace } from '../../workspace/task-worktrees.ts'

type Dependencies = Pick<Workspace, 'sql' | 'stages'>

/**
 * Sets the worktree to how a turn left it. If nothing was applied since, the baseline goes back too, so that a rewind
 * past a sync does not stage the removal of the user's own work.
 */
export function rewind(
  { sql, stages }: Dependencies,
  chatId: string,
  { task_id, dry_run = false }: { task_id: string; dry_run?: boolean },
): Promise<{ revision: string; warning: string | null }> {
  return stages.hold(chatId, async (files) => {
    const { store, stage } = files
    const { position, stage: turn } = await loadTurn(sql, chatId, task_id)
    if (!turn) throw noCheckpoint()
    const untouched = turn.applied.join() === stage.applied.join()
    const warning = untouched ? null : await warnOfReversal(files, turn)
    if (dry_run) {
      await stages.checkMove(files, turn.checkpoint)
      return { revision: revisionOf(stage.baseline, stage.checkpoint), warning }
    }

    const paths = await changedPaths(store, stage.checkpoint, turn.checkpoint)
    const next: Stage = {
      ...stage,
      checkpoint: await store.commit(turn.checkpoint, [stage.checkpoint], 'Rewind'),
      authors: await authorsAt(sql, stage, position, paths),
    }
    if (untouched && turn.baseline !== stage.baseline) {
      next.baseline = await store.commit(turn.baseline, [stage.baseline], 'Rewind')
      next.origin = turn.origin
    }
    // Hand edits may be in no turn's checkpoint, so they are kept as a discard.
    const moved = new Set(paths)
    const dropsHandEdits = stage.authors.some(([path, agents]) => moved.has(path) && agents.includes(MANUAL))
    const discard_id = newId()
    const kept = dropsHandEdits ? discardWrite(discard_id, stage, next.checkpoint, paths) : {}
    const notice = rewound(paths, warning, dropsHandEdits ? { task_id, discard_id } : { task_id })
    await stages.move(files, next, together(kept, systemMessage(chatId, notice)))
    return { revision: revisionOf(next.baseline, next.checkpoint), warning }
  })
}

export function noCheckpoint(): TenutoError {
  return new TenutoError(
    'invalid_state',
    'That turn left no checkpoint: it is read-only, or never ran. Choose another.',
  )
}

/** Who had changed each file by a turn. The stage knows best for all but the `moved` ones. */
export async function authorsAt(sql: Sql, stage: Stage, position: number, moved: string[]): Promise<Authors> {
  const rows = await sql<{ path: string; agent: string }[]>`
    select path, case when kind = 'command' then ${MANUAL} else agent end as agent
    from tasks, jsonb_array_elements_text(changed_paths) as path
    where chat_id = ${stage.chat_id} and position <= ${position} order by position`
  const paths = new Set(moved)
  return joinAuthors(
    stage.authors.filter(([path]) => !paths.has(path)),
    rows.filter(({ path }) => paths.has(path)).map(({ path, agent }) => [path, [agent]]),
  )
}

/** Names what has reached the baseline since the turn, and is not in the turn's files. */
async function warnOfReversal({ store, stage }: StagedFiles, turn: TurnStage): Promise<string | null> {
  const merged = await mergeTrees(store, { base: turn.baseline, ours: stage.baseline, theirs: turn.checkpoint })
  const paths = await changedPaths(store, turn.checkpoint, merged.tree)
  if (paths.length === 0) return null
  return `This goes back past an apply, so it stages the reversal of what the checkout has in ${namePaths(paths)}.`
}

function rewound(paths: string[], warning: string | null, refs: Record<string, string>): Notice {
  const sentences = [
    `Set the worktree to how another turn left it${paths.length > 0 ? `, which changed ${namePaths(paths)}` : ''}.`,
    warning,
    refs.discard_id && 'What it replaced included edits by hand, and can be restored as a discard.',
  ]
  return { level: warning ? 'warning' : 'info', code: 'rewound', text: sentences.filter(Boolean).join(' '), refs }
}
