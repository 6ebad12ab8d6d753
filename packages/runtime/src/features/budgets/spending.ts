import { type Budget, describeAmounts, type Spending, type Usage } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { startOfDay } from '../../base/wall-clock.ts'

export type BudgetRow = Omit<Budget, 'spent' | 'user'> & { user_id: string | null }

/** Whose work a task is: a flow run's, or else a chat's. */
export interface Account {
  scope: 'chat' | 'run'
  id: string
}

export interface SpentBudget {
  /** The same for as long as it is the same budget that is used up. */
  key: string
  title: string
  message: string
}

export async function accountOf(sql: Sql, taskId: string): Promise<Account | null> {
  const [account = null] = await sql<Account[]>`${selectAccount(sql, taskId)}`
  return account
}

/** Enters what a task has spent so far, in place of any earlier figure. */
export function recordSpending(sql: Sql, taskId: string, usage: Usage | null): Statement {
  return sql`insert into spending (task_id, project_id, scope, account_id, kind, agent, unattended, usage, spent_at, user_id)
    select tasks.id, project_id, scope, account.id, kind, tasks.agent, unattended,
      ${usage && JSON.stringify(usage)}::text::jsonb, coalesce(ended_at, now()), actor->>'id'
    from tasks join chats on chats.id = chat_id, (${selectAccount(sql, taskId)}) as account where tasks.id = ${taskId}
    on conflict (task_id) do update set usage = excluded.usage, spent_at = excluded.spent_at`
}

/** Enters a call that memory made to a model, which is no task and has no chat. */
export function recordMemoryCall(
  sql: Sql,
  { projectId, userId }: { projectId: string; userId: string },
  model: string,
  usage: Usage,
): Statement {
  return sql`insert into spending (task_id, project_id, scope, account_id, kind, agent, unattended, usage, spent_at, user_id)
    values (${newId()}, ${projectId}, 'chat', '', 'memory', ${model}, true, ${JSON.stringify(usage)}::text::jsonb, now(), ${userId})`
}

/** Enters a call that the manager made to its model, to choose for a message in this chat. */
export function recordManagerCall(
  sql: Sql,
  { chatId, userId }: { chatId: string; userId: string },
  model: string,
  usage: Usage,
): Statement {
  return sql`insert into spending (task_id, project_id, scope, account_id, kind, agent, unattended, usage, spent_at, user_id)
    select ${newId()}, project_id, 'chat', id, 'manager', ${model}, false, ${JSON.stringify(usage)}::text::jsonb, now(), ${userId}
    from chats where id = ${chatId}`
}

/** A sub-agent is charged with the task that it came from, and a review to the chat that it works for. */
function selectAccount(sql: Sql, taskId: string): Statement {
  return sql`
    with recursive line as (
      select parent_id, kind, chat_id, task_group from tasks where id = ${taskId}
      union all select tasks.parent_id, tasks.kind, tasks.chat_id, tasks.task_group
      from tasks join line on tasks.id = line.parent_id
    )
    select case when kind = 'step' then 'run' else 'chat' end as scope, case when kind = 'step' then task_group
      else (select coalesce(owner_id, id) from chats where id = chat_id) end as id
    from line where parent_id is null`
}

export function spentDayBudget(sql: Sql, now: number): Promise<SpentBudget | null> {
  return spentBudget(sql, null, now)
}

/** The budget, the day's or the account's, that has nothing left. A chat's own stands in for that of every chat. */
export async function spentBudget(sql: Sql, account: Account | null, now: number): Promise<SpentBudget | null> {
  const budgets = await sql<BudgetRow[]>`
    select distinct on (scope) * from budgets
    where scope = 'day' or (scope = ${account?.scope ?? null} and (chat_id is null or chat_id = ${account?.id ?? null}))
    order by scope, chat_id nulls last`
  for (const budget of budgets) {
    const ofAccount = budget.scope !== 'day' && account
    const spent = await (ofAccount ? spentBy(sql, account) : spentToday(sql, budget.time_zone, now))
    if (!isUsedUp(budget, spent)) continue
    const limit = describeAmounts(budget, ' or ')
    return {
      key: `budget:${ofAccount ? account.id : await startOfDay(now, budget.time_zone)}:${limit}`,
      title: 'A budget stopped unattended work',
      message: `This ${budget.scope}'s budget of ${limit} for unattended work is used up. Raise it on the Schedules page or with \`tenuto budget set\`.`,
    }
  }
  return null
}

export async function spentToday(sql: Sql, timeZone: string, now: number): Promise<Spending> {
  return sum(sql, sql`spent_at >= ${new Date(await startOfDay(now, timeZone))}::timestamptz`)
}

export function spentBy(sql: Sql, { id }: Account): Promise<Spending> {
  return sum(sql, sql`account_id = ${id}`)
}

export function isUsedUp({ tokens, cost_usd }: BudgetRow, spent: Spending): boolean {
  return spent.tokens >= (tokens ?? Infinity) || spent.cost_usd >= (cost_usd ?? Infinity)
}

/** The columns of `Spending`, over the rows of `spending`. */
export function totals(sql: Sql): Statement {
  const total = (field: string): Statement => sql`coalesce(sum((spending.usage->>${field}::text)::numeric), 0)::float8`
  return sql`${total('input_tokens')} + ${total('output_tokens')} as tokens, ${total('cost_usd')} as cost_usd`
}

async function sum(sql: Sql, which: Statement): Promise<Spending> {
  const [spent] = await sql<[Spending]>`select ${totals(sql)} from spending where unattended and ${which}`
  return spent
}
