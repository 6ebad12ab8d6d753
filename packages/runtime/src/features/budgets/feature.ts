import { budgetRoutes, done } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
import { Budgets } from './budgets.ts'
import { guardBudgets } from './guard.ts'
import { recordSpending } from './spending.ts'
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
      listBudgets: async (query) => slicePage(await budgets.list(), query),
      setBudget: (budget) => budgets.set(budget),
      deleteBudget: ({ id }) => budgets.delete(id).then(() => done),
      getUsage: async (query) => slicePage(await sumUsage(sql, query), query),
    })
    return budgets
  },
}
