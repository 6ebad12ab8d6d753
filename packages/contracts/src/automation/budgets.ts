import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf } from '../route.ts'
import { TimeZone } from '../text/time-zone.ts'

export const BudgetScope = z.enum(['day', 'chat', 'run'])
export type BudgetScope = z.infer<typeof BudgetScope>

export const Spending = z.object({ tokens: z.number(), cost_usd: z.number() })
export type Spending = z.infer<typeof Spending>

/** A limit on unattended work: for each day, each chat, each flow run, or one chat. */
export const Budget = z.object({
  id: Id,
  scope: BudgetScope,
  chat_id: Id.nullable(),
  tokens: z.number().nullable(),
  cost_usd: z.number().nullable(),
  /** Where a day begins. */
  time_zone: z.string(),
  /** Null for a budget that each chat or run has to itself. */
  spent: Spending.nullable(),
})
export type Budget = z.infer<typeof Budget>

export const NewBudget = z.object({
  scope: BudgetScope,
  chat_id: Id.optional(),
  tokens: z.number().int().min(0).optional(),
  cost_usd: z.number().min(0).optional(),
  time_zone: TimeZone.optional(),
})
export type NewBudget = z.infer<typeof NewBudget>

export function describeBudget({ scope, chat_id, time_zone }: Budget): string {
  if (scope === 'day') return `Each day (${time_zone})`
  return chat_id ? `Chat ${chat_id.slice(0, 8)}` : `Each ${scope}`
}

export function describeAmounts({ tokens, cost_usd }: Pick<Budget, 'tokens' | 'cost_usd'>, joiner: string): string {
  const dollars = cost_usd?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 4 })
  return [tokens !== null && `${tokens.toLocaleString('en')} tokens`, dollars && `$${dollars}`]
    .filter(Boolean)
    .join(joiner)
}

export const budgetRoutes = defineRoutes({
  listBudgets: {
    method: 'GET',
    path: '/api/budgets',
    summary: 'List the budgets of unattended work, with what is spent',
    input: PageQuery,
    output: pageOf(Budget),
  },
  setBudget: {
    method: 'POST',
    path: '/api/budgets',
    summary: 'Set the budget of a day, a run, every chat or one chat, in place of the one it had',
    input: NewBudget,
    output: Budget,
  },
  deleteBudget: { method: 'DELETE', path: '/api/budgets/:id', summary: 'Lift a budget', output: Done },
})
