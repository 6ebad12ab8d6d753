import { hasCode } from '@tenuto/contracts'
import { changedPaths, dropChosen, locateCheckout, mergeCleanly, namePaths } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadTask } from '../../store/task-row.ts'
import { discardWrite } from '../../workspace/stage.ts'
import type { Kernel } from '../feature.ts'
import { agentsShare, wasSaved } from './writers.ts'

declare module '../../store/events.ts' {
  interface EventData {
    'plan.edited': { task_id: string }
  }
}

const CODE = 'plan_edited'
const MAY_BE_YOURS = "That may be your edit or the agent's"

/**
 * An agent's own settings can let it write without asking, and its edits in plan mode become a discard. What only a
 * command that failed or was refused could have written may well be a save in the user's editor, so that stays.
 */
export async function takeBackEdits(kernel: Kernel, task_id: string): Promise<void> {
  const { sql, log, stages } = kernel
  const task = await loadTask(sql, task_id)
  const { chat_id, checkpoint: edited } = task
  const told = await sql`select from messages where chat_id = ${chat_id} and role = 'system'
    and parts->0->>'code' = ${CODE} and parts->0->'refs'->>'task_id' = ${task_id}`
  const [turn] = await sql<{ before: string }[]>`select before from turn_stages where task_id = ${task_id}`
  if (told.length > 0 || !edited || !turn) return
  const { chat, store } = await stages.read(chat_id)
  const { possible, own } = await agentsShare(kernel, chat, task, await changedPaths(store, turn.before, edited))
  const paths = own.filter((path) => !wasSaved(store, task, path))
  const leaveStaged = async (reason: string): Promise<void> => {
    const text = stillStaged(possible, reason)
    await log.write(chat_id, systemMessage(chat_id, { level: 'warning', code: CODE, text, refs: { task_id } }))
  }
  if (paths.length === 0) return possible.length > 0 ? leaveStaged(MAY_BE_YOURS) : undefined
  try {
    await stages.hold(chat_id, async (files) => {
      const { project, stage } = files
      const sides = {
        base: edited,
        ours: stage.checkpoint,
        theirs: (await dropChosen(store, turn.before, edited, { paths })).tree,
        checkout: locateCheckout(project),
      }
      const tree = await mergeCleanly(store, sides, '')
      const checkpoint = await store.commit(tree, [stage.checkpoint], 'Discard')
      const refs = { task_id, discard_id: newId() }
      const text = discarded(paths, possible)
      const record = together(
        discardWrite(refs.discard_id, stage, checkpoint, paths),
        systemMessage(chat_id, { level: 'warning', code: CODE, text, refs }),
      )
      await stages.move(files, { ...stage, checkpoint }, record)
    })
  } catch (error) {
    if (!hasCode(error, 'turn_running', 'conflict')) throw error
    await leaveStaged('Later work rests on that')
  }
}

function discarded(paths: string[], possible: string[]): string {
  const gone = new Set(paths)
  const left = possible.filter((path) => !gone.has(path))
  const what = `${namePaths(paths)} changed during a turn in plan mode. That was discarded as the agent's edit.`
  const remedy = 'If an edit of yours went with it, /undo or `tenuto undo --discard` brings it back.'
  return [what, remedy, ...(left.length > 0 ? [stillStaged(left, MAY_BE_YOURS)] : [])].join(' ')
}

function stillStaged(paths: string[], reason: string): string {
  return `${namePaths(paths)} changed during a turn in plan mode. ${reason}, so it is still staged. Look at it before you apply.`
}
