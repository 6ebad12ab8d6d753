import {
  type budgetRoutes,
  done,
  type notificationRoutes,
  type scheduleRoutes,
  type wakeRoutes,
} from '@tenuto/contracts'
import { listWakes, type Runtime, slicePage } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

type Table = typeof scheduleRoutes & typeof budgetRoutes & typeof wakeRoutes & typeof notificationRoutes

export function unattendedHandlers({ sql, unattended }: Runtime): Handlers<Table> {
  const { schedules, budgets, wakes, notifications, webhooks } = unattended
  return {
    listSchedules: async (query) => slicePage(await schedules.list(query.project_id), query),
    createSchedule: ({ project_id, ...fields }) => schedules.create(project_id, fields),
    getSchedule: ({ id }) => schedules.get(id),
    updateSchedule: ({ id, ...patch }) => schedules.update(id, patch),
    deleteSchedule: ({ id }) => schedules.delete(id).then(() => done),
    runSchedule: ({ id }) => schedules.runNow(id),
    answerSchedule: ({ id, change, approve }) => schedules.answer(id, change, approve).then(() => done),
    listFirings: async ({ id, ...query }) => slicePage(await schedules.firings(id), query),

    listBudgets: async (query) => slicePage(await budgets.list(), query),
    setBudget: (budget) => budgets.set(budget),
    deleteBudget: ({ id }) => budgets.delete(id).then(() => done),

    getWakeStatus: () => wakes.status(),
    listWakes: (query) => listWakes(sql, query),
    getSessionHealth: ({ id }) => wakes.health(id),
    wakeChat: ({ id }) => wakes.wakeNow(id),

    listNotifications: (query) => notifications.list(query),
    retryNotification: ({ id }) => webhooks.retry(id).then(() => done),
    listWebhooks: (query) => slicePage(webhooks.list(), query),
    testWebhook: ({ name }) => webhooks.test(name),
  }
}
