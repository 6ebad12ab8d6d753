import { type Budget, type BudgetScope, describeAmounts, describeBudget, localTimeZone } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { findChat } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.listBudgets({ limit: 500 }), ({ items }) =>
    items.length === 0
      ? 'No budgets. Set one: tenuto budget set day --cost 5'
      : table(items.map(rowOf), { head: ['FOR', 'LIMIT', 'SPENT'] }),
  )
}

export async function set(
  invocation: Invocation,
  scope: BudgetScope,
  chat: string | undefined,
  { tokens, cost, tz = localTimeZone() }: { tokens?: number; cost?: number; tz?: string },
): Promise<void> {
  if (tokens === undefined && cost === undefined) throw new UsageError('Give --tokens, --cost or both.')
  const { api } = await connect(invocation)
  const chat_id = chat === undefined ? undefined : (await findChat(api, chat)).id
  report(invocation, await api.setBudget({ scope, chat_id, tokens, cost_usd: cost, time_zone: tz }), (budget) =>
    success(
      `${describeBudget(budget)}: unattended work stops at ${describeAmounts(budget, ' or ')}. That includes every flow, and \`tenuto run\` in a script.`,
    ),
  )
}

export async function remove(invocation: Invocation, scope: BudgetScope, chat: string | undefined): Promise<void> {
  if (chat !== undefined && scope !== 'chat') throw new UsageError(`A ${scope}'s budget names no chat.`)
  const { api } = await connect(invocation)
  const id = chat === undefined ? scope : (await findChat(api, chat)).id
  report(invocation, await api.deleteBudget({ id }), () => success('Lifted.'))
}

function rowOf(budget: Budget): string[] {
  return [
    describeBudget(budget),
    describeAmounts(budget, ' or '),
    budget.spent ? describeAmounts(budget.spent, ', ') : '',
  ]
}
