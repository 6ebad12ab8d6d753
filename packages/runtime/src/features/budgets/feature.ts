import { type Budget, budgetRoutes, done, localTimeZone, type NewBudget, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { slicePage } from '../../base/pages.ts'
import type { Clock } from '../../base/wall-clock.ts'
import { preferencesOf } from '../../store/access/people.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import type { Access } from '../../store/access.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Feature } from '../feature.ts'
import { guardBudgets } from './guard.ts'
import { type BudgetRow, recordSpending, spentBy, spentToday } from './spending.ts'
import { readUsage } from './usage.ts'
import { readUserBudget, selectUserBudget, spentOf } from './user-budget.ts'

/** The ledger of what agents spend, and the limits on what they may spend unattended. */
export const budgetsFeature: Feature<Budgets> = {
  turnHooks: (host) => ({
    readAtClaim: { userBudget: (sql) => selectUserBudget(sql, sql`tasks.actor->>'id'`) },
    beforeTurn: (turn) => guardBudgets(host, turn),
    atEnd: ({ task }, { reply }) => ({
      statements: (sql) => (task.kind === 'command' ? [] : [recordSpending(sql, task.id, reply.usage)]),
    }),
  }),

  create({ sql, now, access }, register) {
    const budgets = new Budgets(sql, now, access)
    register.on('user.removed', ({ id }) => sql`delete from budgets where user_id = ${id}`)
    register.routes(budgetRoutes, {
      listBudgets: async (query, call) => slicePage(await budgets.list(call, call.actor.id), query),
      setBudget: (budget) => budgets.set(budget),
      deleteBudget: ({ id }) => budgets.delete(id).then(() => done),
      getUsage: async (query, { projects }) => slicePage(await readUsage(sql, { ...query, projects }), query),
    })
    return budgets
  },
}

/** Budgets are rows and not settings, so that every host reads the same ones and a change needs no restart. */
class Budgets {
  constructor(
    private readonly sql: Sql,
    private readonly now: Clock,
    private readonly access: Access,
  ) {}

  /** What a day has cost is the sum of every project, so only an admin is told it. */
  async list(within: Within = {}, userId = ''): Promise<Budget[]> {
    const rows = await this.sql<BudgetRow[]>`select * from budgets
      where (chat_id is null or chat_id in (select id from chats where ${isWithin(this.sql, within)}))
        and (user_id is null or user_id = ${userId} or ${!within.projects}::boolean)
      order by scope <> 'day', chat_id nulls first, id`
    const isHidden = (row: BudgetRow): boolean => row.scope === 'day' && Boolean(within.projects)
    return Promise.all(rows.map((row) => this.#toBudget(row, isHidden(row))))
  }

  async set({ scope, chat_id, user_id, tokens, cost_usd, time_zone: zone }: NewBudget): Promise<Budget> {
    if (tokens === undefined && cost_usd === undefined) {
      throw new TenutoError('invalid_request', 'A budget needs a number of tokens, a cost, or both.')
    }
    if (chat_id && scope !== 'chat') throw new TenutoError('invalid_request', `A ${scope}'s budget names no chat.`)
    if ((scope === 'user') !== (user_id !== undefined))
      throw new TenutoError('invalid_request', 'Give `user_id` with the scope `user`, and with no other.')
    if (user_id && !this.access.actorOf(user_id)) throw new TenutoError('not_found', `There is no user "${user_id}".`)
    if (chat_id) await loadChat(this.sql, chat_id)
    const time_zone = zone ?? preferencesOf(this.access, user_id ?? '').time_zone ?? localTimeZone()
    const [row] = await this.sql<[BudgetRow]>`
      insert into budgets (id, scope, chat_id, tokens, cost_usd, time_zone, user_id)
      values (${chat_id ?? user_id ?? scope}, ${scope}, ${chat_id ?? null}, ${tokens ?? null}, ${cost_usd ?? null}, ${time_zone}, ${user_id ?? null})
      on conflict (id) do update set tokens = excluded.tokens, cost_usd = excluded.cost_usd, time_zone = excluded.time_zone
      returning *`
    return this.#toBudget(row)
  }

  async delete(id: string): Promise<void> {
    found(await this.sql`delete from budgets where id = ${id} returning id`, 'budget', id)
  }

  async #toBudget({ user_id, ...row }: BudgetRow, hidesSpending = false): Promise<Budget> {
    if (hidesSpending) return { ...row, spent: null }
    if (user_id) {
      const budget = await readUserBudget(this.sql, user_id)
      const user = { id: user_id, name: this.access.actorOf(user_id)?.name ?? '' }
      return { ...row, user, spent: budget && (await spentOf(budget, this.now())) }
    }
    if (row.scope === 'day') return { ...row, spent: await spentToday(this.sql, row.time_zone, this.now()) }
    return { ...row, spent: row.chat_id ? await spentBy(this.sql, { scope: 'chat', id: row.chat_id }) : null }
  }
}
