import { awakeTimeout, type CheckResult, hasCode } from '@tenuto/contracts'
import { storable } from '../../base/storable.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'

export const KEPT_CHARACTERS = 8000
/** Whom the diff names for a file that a check wrote. */
const AUTHOR = 'checks'

export type CheckDependencies = Pick<
  Kernel,
  'sql' | 'config' | 'settings' | 'stages' | 'previews' | 'changes' | 'chats'
>

/**
 * Runs the project's checks on the files that a turn left. That is in the chat's own worktree, which is already set up,
 * unless the chat has moved on or is a worker's: then it is in a fork that lasts as long as they do.
 */
export async function runChecks(deps: CheckDependencies, task: TaskRow, signal: AbortSignal): Promise<CheckResult[]> {
  const { settings, stages, changes, chats } = deps
  const { chat, project, stage } = await stages.readFresh(task.chat_id)
  const commands = settings.read(project).checks ?? []
  if (commands.length === 0 || task.checkpoint === null) return []
  if (chat.holder === null && stage?.checkpoint === task.checkpoint) {
    const results = await runInPlace(deps, task, commands, signal)
    if (results) return results
  }
  const fork = await changes.fork(chat.id, { task_id: task.id, title: 'Checks', hidden: true })
  try {
    const results: CheckResult[] = []
    for (const command of commands) results.push(await runCheck(deps, fork.id, command, signal))
    return results
  } finally {
    await chats.delete(fork.id, true)
  }
}

/** Null if another turn wants the worktree, or has had it. */
async function runInPlace(
  deps: CheckDependencies,
  task: TaskRow,
  commands: string[],
  signal: AbortSignal,
): Promise<CheckResult[] | null> {
  const results: CheckResult[] = []
  try {
    for (const command of commands) {
      const later = await deps.sql`select from tasks where chat_id = ${task.chat_id} and position > ${task.position}`
      if (later.length > 0) return null
      results.push(await runCheck(deps, task.chat_id, command, signal))
    }
    return results
  } catch (error) {
    if (hasCode(error, 'turn_running', 'chat_archived')) return null
    throw error
  }
}

async function runCheck(
  { config, previews }: CheckDependencies,
  chatId: string,
  command: string,
  signal: AbortSignal,
): Promise<CheckResult> {
  const limit = config.reviews.check_timeout
  const timeout = awakeTimeout(limit)
  const options = { signal: AbortSignal.any([signal, timeout]), author: AUTHOR }
  const { code, output } = await previews.run(chatId, command, options).catch((error: unknown) => {
    if (timeout.aborted && error === timeout.reason) return { code: null, output: '' }
    throw error
  })
  signal.throwIfAborted()
  const note = code === null && timeout.aborted ? `\n[timed out after ${limit / 1000} s]` : ''
  return { command, exit_code: code, output: storable(output.slice(-KEPT_CHARACTERS)) + note }
}
