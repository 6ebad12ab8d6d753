import { done, scheduleRoutes } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
import { flowsFeature } from '../flows/feature.ts'
import { notificationsFeature } from '../notifications/feature.ts'
import { pullRequestsFeature } from '../pull-requests/feature.ts'
import { Schedules } from './schedules.ts'
import { addScheduleTools } from './tools.ts'

/** Prompts and flows at set times, or on an event. */
export const schedulesFeature: Feature<Schedules> = {
  create(kernel, register) {
    const notifications = register.use(notificationsFeature)
    const flows = register.use(flowsFeature)
    const { forges } = register.use(pullRequestsFeature)
    const schedules = new Schedules({ ...kernel, notifications, flows, forges, alongside: new Set() }, register)
    addScheduleTools(kernel.tools, { log: kernel.log, schedules, notifications })
    register.routes(scheduleRoutes, {
      listSchedules: async (query, call) => slicePage(await schedules.list(query.project_id, call), query),
      createSchedule: ({ project_id, ...fields }, { actor }) => schedules.create(project_id, fields, actor),
      getSchedule: ({ id }) => schedules.get(id),
      updateSchedule: ({ id, ...patch }, { actor }) => schedules.update(id, patch, actor),
      deleteSchedule: ({ id }) => schedules.delete(id).then(() => done),
      runSchedule: ({ id }, { actor }) => schedules.runNow(id, actor),
      answerSchedule: ({ id, change, approve }, { actor }) =>
        schedules.answer(id, change, approve, actor).then(() => done),
      getScheduleWebhook: ({ id }, { actor }) => schedules.triggers.webhooks.describe(id, actor),
      rotateScheduleWebhook: ({ id }, { actor }) => schedules.triggers.webhooks.rotate(id, actor),
      listFirings: async ({ id, ...query }) => slicePage(await schedules.firings(id), query),
    })
    return schedules
  },
}
