import { describeAmounts, type Spending, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { startOfDay } from '../../base/wall-clock.ts'
import type { Kernel } from '../feature.ts'
import { type BudgetRow, isUsedUp, type SpentBudget, totals } from './spending.ts'

/** A user's budget, with what they have spent in each quarter of an hour lately. Every zone's day begins at one. */
export interface UserBudget extends BudgetRow {
  quarters: (Spending & { at: number })[]
}

/** One value, so that it can be read with a claim. Null for a user who has no budget. */
export function selectUserBudget(sql: Sql, userId: Statement): Statement {
  return sql`(select to_jsonb(budgets) || jsonb_build_object('quarters', (
      select coalesce(jsonb_agg(quarter), '[]') from (
        select floor(extract(epoch from spent_at) / 900) * 900000 as at, ${totals(sql)} from spending
        where spending.user_id = budgets.user_id and spent_at > now() - interval '26 hours' group by 1
      ) as quarter))
    from budgets where budgets.id = ${userId} and scope = 'user')`
}

export async function readUserBudget(sql: Sql, userId: string): Promise<UserBudget | null> {
  const [{ budget }] = await sql<
    [{ budget: UserBudget | null }]
  >`select ${selectUserBudget(sql, sql`${userId}`)} as budget`
  return budget
}

export async function spentOf({ quarters, time_zone }: UserBudget, now: number): Promise<Spending> {
  const start = await startOfDay(now, time_zone)
  const sum = (field: keyof Spending): number =>
    quarters.reduce((all, each) => all + (each.at >= start ? each[field] : 0), 0)
  return { tokens: sum('tokens'), cost_usd: sum('cost_usd') }
}

/** Null while some is left. */
export async function spentUserBudget(budget: UserBudget | null, now: number): Promise<SpentBudget | null> {
  if (!budget || !isUsedUp(budget, await spentOf(budget, now))) return null
  const limit = describeAmounts(budget, ' or ')
  return {
    key: `budget:${budget.id}:${await startOfDay(now, budget.time_zone)}:${limit}`,
    title: 'Your budget is used up',
    message: `Your budget of ${limit} a day is used up. It starts again at midnight, ${budget.time_zone} time, and an admin can raise it.`,
  }
}

/** For a call to a model that is no task. */
export async function requireBudget({ sql, now }: Kernel, userId: string): Promise<void> {
  const spent = await spentUserBudget(await readUserBudget(sql, userId), now())
  if (spent) throw new TenutoError('budget_exceeded', spent.message)
}
