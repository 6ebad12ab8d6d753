import type { Api } from '@tenuto/client'
import { type Budget, type BudgetScope, describeAmounts, describeBudget, localTimeZone } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { findChat } from '../lookup/chat.ts'
import { findUser } from '../team/find.ts'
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
  which: string | undefined,
  {
    tokens,
    cost,
    tz = scope === 'user' ? undefined : localTimeZone(),
  }: { tokens?: number; cost?: number; tz?: string },
): Promise<void> {
  if (tokens === undefined && cost === undefined) throw new UsageError('Give --tokens, --cost or both.')
  const { api } = await connect(invocation)
  const named = await find(api, scope, which)
  report(invocation, await api.setBudget({ scope, ...named, tokens, cost_usd: cost, time_zone: tz }), (budget) =>
    success(
      budget.user
        ? `${describeBudget(budget)}: all of their work stops at ${describeAmounts(budget, ' or ')}.`
        : `${describeBudget(budget)}: unattended work stops at ${describeAmounts(budget, ' or ')}. That includes every flow, and \`tenuto run\` in a script.`,
    ),
  )
}

export async function remove(invocation: Invocation, scope: BudgetScope, which: string | undefined): Promise<void> {
  if (which !== undefined && scope !== 'chat' && scope !== 'user')
    throw new UsageError(`A ${scope}'s budget names no chat.`)
  const { api } = await connect(invocation)
  const { chat_id, user_id } = await find(api, scope, which)
  const id = chat_id ?? user_id ?? scope
  report(invocation, await api.deleteBudget({ id }), () => success('Lifted.'))
}

async function find(api: Api, scope: BudgetScope, which?: string): Promise<{ chat_id?: string; user_id?: string }> {
  if (scope !== 'user') return which === undefined ? {} : { chat_id: (await findChat(api, which)).id }
  if (which === undefined) throw new UsageError('Name the user, as in: tenuto budget set user Ada --cost 5')
  return { user_id: (await findUser(api, which)).id }
}

function rowOf(budget: Budget): string[] {
  return [
    describeBudget(budget),
    describeAmounts(budget, ' or '),
    budget.spent ? describeAmounts(budget.spent, ', ') : '',
  ]
}
