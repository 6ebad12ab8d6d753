import { hasCode } from '@tenuto/contracts'
import { changedPaths, dropChosen, locateCheckout, mergeCleanly, namePaths } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadTask } from '../../store/task-row.ts'
import { discardWrite } from '../../workspace/stage.ts'
import type { Kernel } from '../feature.ts'
import { mayHaveWritten, wasSaved } from './writers.ts'

declare module '../../store/events.ts' {
  interface EventData {
    'plan.edited': { task_id: string }
  }
}

const CODE = 'plan_edited'

/** An agent's own settings can let it write without asking. What it may have changed in plan mode becomes a discard. */
export async function takeBackEdits(kernel: Kernel, task_id: string): Promise<void> {
  const { sql, log, stages } = kernel
  const task = await loadTask(sql, task_id)
  const { chat_id, checkpoint: edited } = task
  const told = await sql`select from messages where chat_id = ${chat_id} and role = 'system'
    and parts->0->>'code' = ${CODE} and parts->0->'refs'->>'task_id' = ${task_id}`
  const [turn] = await sql<{ before: string }[]>`select before from turn_stages where task_id = ${task_id}`
  if (told.length > 0 || !edited || !turn) return
  const { chat, store } = await stages.read(chat_id)
  const suspect = await mayHaveWritten(kernel, chat, task, await changedPaths(store, turn.before, edited))
  const paths = suspect.filter((path) => !wasSaved(store, task, path))
  const what = `${namePaths(paths.length > 0 ? paths : suspect)} changed during a turn in plan mode.`
  const leaveStaged = async (reason: string): Promise<void> => {
    const text = `${what} ${reason}, so it is still staged. Look at it before you apply.`
    await log.write(chat_id, systemMessage(chat_id, { level: 'warning', code: CODE, text, refs: { task_id } }))
  }
  if (paths.length === 0) return suspect.length > 0 ? leaveStaged('You saved that meanwhile') : undefined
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
      const text = `${what} That was discarded, and can be restored.`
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
