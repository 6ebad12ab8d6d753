import { type Logger, TenutoError, type Usage } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { ChatLog } from '../../store/chat-log.ts'
import type { TaskRow } from '../../store/task-row.ts'
import { accountOf, spentBudget } from './spending.ts'

interface Dependencies {
  sql: Sql
  log: ChatLog
  logger: Logger
  patiently<Result>(read: () => Promise<Result>): Promise<Result>
}

/**
 * Holds an unattended task to its budgets, on whichever host runs it: once before it starts, and again each time that
 * it reports usage and then goes on. A report that comes with the turn's end stops nothing, since that work is done.
 * Returns the function that ends the watch.
 */
export async function guardBudgets(deps: Dependencies, task: TaskRow, stop: AbortController): Promise<() => void> {
  const { sql, log, logger, patiently } = deps
  const account = await patiently(() => accountOf(sql, task.id))
  const watch = new AbortController()

  async function check(usage: Usage | null): Promise<void> {
    // Tasks that run side by side see each other's spending through their rows.
    if (usage)
      await sql`update tasks set usage = ${JSON.stringify(usage)}::text::jsonb where id = ${task.id} and state = 'running'`
    const spent = await spentBudget(sql, account, Date.now())
    if (spent && !watch.signal.aborted) stop.abort(new TenutoError('budget_exceeded', spent.message))
  }

  await patiently(() => check(null))
  let unchecked: Usage | null = null
  let checking = Promise.resolve()
  const unsubscribe = log.frames.subscribe(task.chat_id, (frames) => {
    for (const frame of frames.filter(({ task_id }) => task_id === task.id)) {
      if (frame.type === 'usage') unchecked = { ...unchecked, ...frame }
      else if (unchecked) {
        const usage = unchecked
        unchecked = null
        checking = checking
          .then(() => check(usage))
          .catch((err: unknown) => logger.warn({ err }, 'could not check a budget'))
      }
    }
  })
  return () => {
    watch.abort()
    unsubscribe()
  }
}
