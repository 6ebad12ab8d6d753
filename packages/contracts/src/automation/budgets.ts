import { z } from 'zod'
import { Done, defineRoutes, Id, PageQuery, pageOf } from '../route.ts'
import { NamedUser } from '../team/roles.ts'
import { shortId } from '../text/text.ts'
import { TimeZone } from '../text/time-zone.ts'

export const BudgetScope = z.enum(['day', 'chat', 'run', 'user'])
export type BudgetScope = z.infer<typeof BudgetScope>

export const Spending = z.object({ tokens: z.number(), cost_usd: z.number() })
export type Spending = z.infer<typeof Spending>

/** A limit on unattended work: for each day, each chat, each flow run, or one chat. Or one on all of a user's work in a day. */
export const Budget = z.object({
  id: Id,
  scope: BudgetScope,
  chat_id: Id.nullable(),
  user: NamedUser.optional(),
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
  user_id: Id.optional(),
  tokens: z.number().int().min(0).optional(),
  cost_usd: z.number().min(0).optional(),
  time_zone: TimeZone.optional(),
})
export type NewBudget = z.infer<typeof NewBudget>

export function describeBudget({ scope, chat_id, user, time_zone }: Budget): string {
  if (user) return `${user.name}, each day (${time_zone})`
  if (scope === 'day') return `Each day (${time_zone})`
  return chat_id ? `Chat ${shortId(chat_id)}` : `Each ${scope}`
}

export function describeAmounts({ tokens, cost_usd }: Pick<Budget, 'tokens' | 'cost_usd'>, joiner: string): string {
  const dollars = cost_usd?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 4 })
  return [tokens !== null && `${tokens.toLocaleString('en')} tokens`, dollars && `$${dollars}`]
    .filter(Boolean)
    .join(joiner)
}

export const UsageRow = z.object({
  /** A day as `YYYY-MM-DD`, an agent's name, or the id of a chat, a run or a user. */
  key: z.string(),
  label: z.string(),
  /** By chat, reviewers and sub-agents are summed under their chat, and the steps of a flow under their run. */
  is_run: z.boolean(),
  /** By chat: the row sums work whose chats or runs are gone, so its key names none. */
  is_deleted: z.boolean(),
  turns: z.number(),
  input_tokens: z.number(),
  output_tokens: z.number(),
  cached_tokens: z.number(),
  cost_usd: z.number(),
})
export type UsageRow = z.infer<typeof UsageRow>

export const UsageQuery = PageQuery.extend({
  by: z.enum(['day', 'agent', 'chat', 'user']).default('day'),
  days: z.coerce.number<number>().int().min(1).max(3660).default(30),
  project_id: Id.optional(),
  /** Minutes east of UTC, for where a day begins. */
  utc_offset: z.coerce.number<number>().int().min(-840).max(840).default(0),
})
export type UsageQuery = z.infer<typeof UsageQuery>

export const budgetRoutes = defineRoutes({
  getUsage: {
    method: 'GET',
    path: '/api/usage',
    needs: 'read project',
    summary: 'Sum tokens and cost by day, agent, chat or user',
    input: UsageQuery,
    output: pageOf(UsageRow),
  },
  listBudgets: {
    method: 'GET',
    path: '/api/budgets',
    needs: 'read any',
    summary: 'List the budgets that bind you, or as an admin all, with what is spent',
    input: PageQuery,
    output: pageOf(Budget),
  },
  setBudget: {
    method: 'POST',
    path: '/api/budgets',
    needs: 'admin',
    summary: 'Set the budget of a day, a run, every chat, one chat or one user, in place of the one it had',
    input: NewBudget,
    output: Budget,
  },
  deleteBudget: { method: 'DELETE', path: '/api/budgets/:id', needs: 'admin', summary: 'Lift a budget', output: Done },
})
