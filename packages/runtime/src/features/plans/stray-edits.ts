import { hasCode } from '@tenuto/contracts'
import { locateCheckout, mergeCleanly, namePaths } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadTask } from '../../store/task-row.ts'
import { discardWrite } from '../../workspace/stage.ts'
import type { Kernel } from '../feature.ts'

declare module '../../store/events.ts' {
  interface EventData {
    'plan.edited': { task_id: string }
  }
}

const CODE = 'plan_edited'

/** An agent's own settings can let it write without asking. What a turn in plan mode changed becomes a discard. */
export async function takeBackEdits({ sql, log, stages }: Kernel, task_id: string): Promise<void> {
  const { chat_id, checkpoint: edited, changed_paths: paths } = await loadTask(sql, task_id)
  const told = await sql`select from messages where chat_id = ${chat_id} and role = 'system'
    and parts->0->>'code' = ${CODE} and parts->0->'refs'->>'task_id' = ${task_id}`
  const [turn] = await sql<{ before: string }[]>`select before from turn_stages where task_id = ${task_id}`
  if (told.length > 0 || !edited || !turn) return
  const what = `${namePaths(paths)} changed during a turn in plan mode.`
  try {
    await stages.hold(chat_id, async (files) => {
      const { project, store, stage } = files
      const sides = {
        base: edited,
        ours: stage.checkpoint,
        theirs: turn.before,
        checkout: locateCheckout(project.path),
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
    const text = `${what} Later work rests on that, so it is still staged. Look at it before you apply.`
    await log.write(chat_id, systemMessage(chat_id, { level: 'warning', code: CODE, text, refs: { task_id } }))
  }
}
