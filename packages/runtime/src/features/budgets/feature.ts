import { type Budget, budgetRoutes, done, localTimeZone, type NewBudget, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { slicePage } from '../../base/pages.ts'
import type { Clock } from '../../base/wall-clock.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Feature } from '../feature.ts'
import { guardBudgets } from './guard.ts'
import { type BudgetRow, recordSpending, spentBy, spentToday } from './spending.ts'
import { sumUsage } from './usage.ts'

/** The ledger of what agents spend, and the limits on what they may spend unattended. */
export const budgetsFeature: Feature<Budgets> = {
  turnHooks: (host) => ({
    beforeTurn: async (turn) => (turn.task.unattended ? guardBudgets(host, turn) : undefined),
    atEnd: ({ task }, { reply }) => ({
      statements: (sql) => (task.kind === 'command' ? [] : [recordSpending(sql, task.id, reply.usage)]),
    }),
  }),

  create({ sql, now }, register) {
    const budgets = new Budgets(sql, now)
    register.routes(budgetRoutes, {
      listBudgets: async (query, call) => slicePage(await budgets.list(call), query),
      setBudget: (budget) => budgets.set(budget),
      deleteBudget: ({ id }) => budgets.delete(id).then(() => done),
      getUsage: async (query, { projects }) => slicePage(await sumUsage(sql, { ...query, projects }), query),
    })
    return budgets
  },
}

/** Budgets are rows and not settings, so that every host reads the same ones and a change needs no restart. */
class Budgets {
  constructor(
    private readonly sql: Sql,
    private readonly now: Clock,
  ) {}

  /** What a day has cost is the sum of every project, so only an admin is told it. */
  async list(within: Within = {}): Promise<Budget[]> {
    const rows = await this.sql<BudgetRow[]>`select * from budgets
      where chat_id is null or chat_id in (select id from chats where ${isWithin(this.sql, within)})
      order by scope <> 'day', chat_id nulls first, id`
    const isHidden = (row: BudgetRow): boolean => row.scope === 'day' && Boolean(within.projects)
    return Promise.all(rows.map((row) => (isHidden(row) ? { ...row, spent: null } : this.#withSpending(row))))
  }

  async set({ scope, chat_id, tokens, cost_usd, time_zone = localTimeZone() }: NewBudget): Promise<Budget> {
    if (tokens === undefined && cost_usd === undefined) {
      throw new TenutoError('invalid_request', 'A budget needs a number of tokens, a cost, or both.')
    }
    if (chat_id && scope !== 'chat') throw new TenutoError('invalid_request', `A ${scope}'s budget names no chat.`)
    if (chat_id) await loadChat(this.sql, chat_id)
    const [row] = await this.sql<[BudgetRow]>`
      insert into budgets (id, scope, chat_id, tokens, cost_usd, time_zone)
      values (${chat_id ?? scope}, ${scope}, ${chat_id ?? null}, ${tokens ?? null}, ${cost_usd ?? null}, ${time_zone})
      on conflict (id) do update set tokens = excluded.tokens, cost_usd = excluded.cost_usd, time_zone = excluded.time_zone
      returning *`
    return this.#withSpending(row)
  }

  async delete(id: string): Promise<void> {
    found(await this.sql`delete from budgets where id = ${id} returning id`, 'budget', id)
  }

  async #withSpending(row: BudgetRow): Promise<Budget> {
    if (row.scope === 'day') return { ...row, spent: await spentToday(this.sql, row.time_zone, this.now()) }
    return { ...row, spent: row.chat_id ? await spentBy(this.sql, { scope: 'chat', id: row.chat_id }) : null }
  }
}
