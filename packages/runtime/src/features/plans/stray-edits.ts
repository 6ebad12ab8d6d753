import { hasCode, type ToolCall, type ToolKind } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { locateCheckout, mergeCleanly, namePaths } from '@tenuto/worktrees'
import { z } from 'zod'
import { newId } from '../../base/ids.ts'
import { placeIn } from '../../engine/permissions/paths.ts'
import { onlyReads } from '../../engine/plan/plan-mode.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import { readReplyParts } from '../../store/reply.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import { discardWrite } from '../../workspace/stage.ts'
import type { Kernel } from '../feature.ts'

declare module '../../store/events.ts' {
  interface EventData {
    'plan.edited': { task_id: string }
  }
}

const CODE = 'plan_edited'
const HARMLESS: ToolKind[] = ['read', 'search', 'think', 'fetch', 'switch_mode']
const WithCommand = z.object({ command: z.string() })

/** An agent's own settings can let it write without asking. What a turn in plan mode changed becomes a discard. */
export async function takeBackEdits(kernel: Kernel, task_id: string): Promise<void> {
  const { sql, log, stages } = kernel
  const task = await loadTask(sql, task_id)
  const { chat_id, checkpoint: edited, changed_paths: paths } = task
  const told = await sql`select from messages where chat_id = ${chat_id} and role = 'system'
    and parts->0->>'code' = ${CODE} and parts->0->'refs'->>'task_id' = ${task_id}`
  const [turn] = await sql<{ before: string }[]>`select before from turn_stages where task_id = ${task_id}`
  if (told.length > 0 || !edited || !turn || !(await mayHaveWritten(kernel, task))) return
  const what = `${namePaths(paths)} changed during a turn in plan mode.`
  try {
    await stages.hold(chat_id, async (files) => {
      const { project, store, stage } = files
      const sides = {
        base: edited,
        ours: stage.checkpoint,
        theirs: turn.before,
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
    const text = `${what} Later work rests on that, so it is still staged. Look at it before you apply.`
    await log.write(chat_id, systemMessage(chat_id, { level: 'warning', code: CODE, text, refs: { task_id } }))
  }
}

/** If not, the changes are the user's own, made in an editor or a terminal while the agent planned. */
async function mayHaveWritten({ sql, pool }: Kernel, task: TaskRow): Promise<boolean> {
  const { project_id, holder, worktree_path, folder } = await loadChat(sql, task.chat_id)
  // The built-in agent asks before every write.
  if ((await pool.list(project_id)).find(({ name }) => name === task.agent)?.backend === 'native') return false
  const calls = await callsOf(sql, task)
  // An agent that reports no call gives nothing to go by.
  if (calls.length === 0) return true
  const cwd = holder === null ? worktree_path : null
  for (const call of calls) if (!(await isHarmless(call, cwd, folder ?? undefined))) return true
  return false
}

async function callsOf(sql: Sql, { id }: TaskRow): Promise<ToolCall[]> {
  return (await readReplyParts(sql, id)).filter((part) => part.type === 'tool')
}

/** Paths and commands can be judged only with a `cwd` on this host. */
async function isHarmless(
  { kind, title, status, input, paths = [], whole_id }: ToolCall,
  cwd: string | null,
  folder?: string,
): Promise<boolean> {
  if (HARMLESS.includes(kind)) return true
  if (cwd === null || whole_id || kind === 'other') return false
  // Some agents draft their plan in a file of their own.
  if (kind !== 'execute')
    return status === 'failed' || (paths.length > 0 && paths.every((file) => placeIn(cwd, cwd, file) === null))
  const command = WithCommand.safeParse(input).data?.command
  return onlyReads({ kind, title, command, input, options: [] }, cwd, folder)
}
