import { contentOf, TenutoError, type Usage } from '@tenuto/contracts'
import type { Turn } from '../../engine/agent-turn.ts'
import type { Host } from '../feature.ts'
import { accountOf, recordSpending, spentBudget } from './spending.ts'
import { readUserBudget, spentUserBudget, type UserBudget } from './user-budget.ts'

/**
 * Holds a task to its user's budget, and an unattended one to the others: once before it starts, and again each time that it reports usage and then
 * goes on. A report that comes with the turn's end stops nothing, since that work is done.
 */
export async function guardBudgets({ sql, log, logger, withRetry }: Host, turn: Turn): Promise<undefined> {
  const { task } = turn
  const own = task.kind === 'command' ? null : (turn.read.userBudget as UserBudget | null)
  const hasOthers = task.unattended && (await withRetry(() => sql`select from budgets limit 1`)).length > 0
  if (!own && !hasOthers) return
  const account = hasOthers ? await withRetry(() => accountOf(sql, task.id)) : null
  const exceeded = async (budget: UserBudget | null): Promise<TenutoError | null> => {
    const now = Date.now()
    const spent = (await spentUserBudget(budget, now)) ?? (hasOthers ? await spentBudget(sql, account, now) : null)
    return spent && new TenutoError('budget_exceeded', spent.message)
  }
  // What an agent did after its turn has been spent already, and must still be recorded.
  const atStart = await withRetry(() => exceeded(task.kind === 'background' ? null : own))
  if (atStart) throw atStart

  /** Tasks that run side by side see each other's spending through the ledger. */
  async function check(usage: Usage): Promise<void> {
    await recordSpending(sql, task.id, usage)
    const error = await exceeded(own && (await readUserBudget(sql, task.actor.id)))
    if (error) turn.fail(error)
  }

  let unchecked: Usage | null = null
  let checking = Promise.resolve()
  const unsubscribe = log.frames.subscribe(task.chat_id, (frames) => {
    for (const frame of frames.filter(({ task_id }) => task_id === task.id)) {
      if (frame.type === 'usage') unchecked = { ...unchecked, ...contentOf(frame) }
      else if (unchecked) {
        const usage = unchecked
        unchecked = null
        checking = checking
          .then(() => check(usage))
          .catch((err: unknown) => logger.warn({ err }, 'could not check a budget'))
      }
    }
  })
  turn.cleanUps.push(unsubscribe, () => checking)
}
