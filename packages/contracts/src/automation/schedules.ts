import { z } from 'zod'
import { Band } from '../flows.ts'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { TaskState } from '../tasks.ts'
import { TimeZone } from '../text/time-zone.ts'
import { describeTrigger, Trigger, TriggerFilter } from './triggers.ts'

const Line = z.string().trim().min(1).max(200)

export const SchedulePermissions = z.enum(['read_only', 'ask', 'edits', 'all'])
export type SchedulePermissions = z.infer<typeof SchedulePermissions>

/** When it fires, as one of `cron`, `every`, `at` and `on`, and what it then does. */
export const ScheduleFields = z.object({
  name: Line.max(80),
  cron: Line.optional().describe('Five fields, such as "0 3 * * mon-fri"'),
  every: Line.optional().describe('An interval, such as "6h"'),
  at: Line.optional().describe('Once, such as "2030-01-31 09:00"'),
  on: Trigger.optional(),
  filter: TriggerFilter.optional(),
  time_zone: TimeZone.optional(),
  prompt: z.string().trim().min(1).max(100_000),
  flow: Line.nullish().describe('A flow to run, with the prompt as its question'),
  band: Band.nullish(),
  agent: Line.nullish(),
  model: Line.nullish(),
  permissions: SchedulePermissions.optional(),
})
export type ScheduleFields = z.infer<typeof ScheduleFields>

export const ScheduleDefinition = z.object({
  cron: z.string().nullable(),
  every: z.string().nullable(),
  at: Timestamp.nullable(),
  on: Trigger.nullable(),
  filter: TriggerFilter,
  time_zone: z.string(),
  prompt: z.string(),
  flow: z.string().nullable(),
  band: Band.nullable(),
  agent: z.string().nullable(),
  model: z.string().nullable(),
  permissions: SchedulePermissions,
})
export type ScheduleDefinition = z.infer<typeof ScheduleDefinition>

/** One time that a schedule was due, or was run by hand. */
export const Firing = z.object({
  id: Id,
  schedule_id: Id,
  due_at: Timestamp,
  fired_at: Timestamp,
  outcome: z.enum(['started', 'skipped', 'failed']),
  /** Why it did not start, or why what it started failed. */
  reason: z.string().nullable(),
  chat_id: Id.nullable(),
  task_id: Id.nullable(),
  run_id: Id.nullable(),
  /** Of the task or run that it started. */
  state: TaskState.nullable(),
})
export type Firing = z.infer<typeof Firing>

export const ScheduleChange = z.enum(['create', 'pause', 'resume', 'delete'])
export type ScheduleChange = z.infer<typeof ScheduleChange>

export const Schedule = ScheduleDefinition.extend({
  id: Id,
  project_id: Id,
  name: z.string(),
  /** `proposed` is an agent's, and not approved yet; `done` has no time left to fire at. */
  status: z.enum(['active', 'paused', 'proposed', 'done']),
  /** What an agent asked for, until the user answers. */
  request: z.object({ change: ScheduleChange, agent: z.string() }).nullable(),
  next_at: Timestamp.nullable(),
  last_firing: Firing.nullable(),
  /** How many of its events wait for their firing. */
  waiting: z.number(),
  /** Why its forge could not be read. */
  problem: z.string().nullable(),
  /** Whom it runs as. */
  actor: z.object({ id: Id, name: z.string() }),
})
export type Schedule = z.infer<typeof Schedule>

export const SchedulePatch = ScheduleFields.partial().extend({ paused: z.boolean().optional() })
export type SchedulePatch = z.infer<typeof SchedulePatch>

export function describeTiming({ cron, every, at, on, filter, time_zone }: ScheduleDefinition): string {
  if (on) return describeTrigger(on, filter)
  if (at) return `once, at ${inZone(at, time_zone)} (${time_zone})`
  return cron ? `${cron} (${time_zone})` : `every ${every}`
}

/** An instant as a clock in that zone shows it: `2030-01-31 09:00`. */
export function inZone(at: string, timeZone: string): string {
  return new Date(at).toLocaleString('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' })
}

const ScheduleWebhook = z.object({ url: z.string(), secret: z.string() })
export type ScheduleWebhook = z.infer<typeof ScheduleWebhook>

export const scheduleRoutes = defineRoutes({
  listSchedules: {
    method: 'GET',
    path: '/api/schedules',
    needs: 'read project',
    summary: 'List schedules by name',
    input: PageQuery.extend({ project_id: Id.optional() }),
    output: pageOf(Schedule),
  },
  createSchedule: {
    method: 'POST',
    path: '/api/schedules',
    needs: 'write project',
    summary: 'Run a prompt or a flow by cron, at an interval, once, or on an event',
    status: 201,
    input: ScheduleFields.extend({ project_id: Id }),
    output: Schedule,
  },
  getSchedule: {
    method: 'GET',
    path: '/api/schedules/:id',
    needs: 'read schedule',
    summary: 'Read a schedule',
    output: Schedule,
  },
  updateSchedule: {
    method: 'PATCH',
    path: '/api/schedules/:id',
    needs: 'write schedule',
    summary: 'Change, pause or resume a schedule',
    input: SchedulePatch,
    output: Schedule,
  },
  deleteSchedule: {
    method: 'DELETE',
    path: '/api/schedules/:id',
    needs: 'write schedule',
    summary: 'Delete a schedule; its chats and runs stay',
    output: Done,
  },
  runSchedule: {
    method: 'POST',
    path: '/api/schedules/:id/run',
    needs: 'write schedule',
    summary: 'Fire a schedule now, leaving its next time as it is',
    status: 202,
    output: Firing,
  },
  answerSchedule: {
    method: 'POST',
    path: '/api/schedules/:id/answer',
    needs: 'write schedule',
    summary: 'Approve or decline the change that an agent asked for',
    input: z.object({ change: ScheduleChange, approve: z.boolean() }),
    output: Done,
  },
  getScheduleWebhook: {
    method: 'GET',
    path: '/api/schedules/:id/webhook',
    needs: 'write schedule',
    summary: "Read the address and the secret of a schedule's webhook",
    output: ScheduleWebhook,
  },
  rotateScheduleWebhook: {
    method: 'POST',
    path: '/api/schedules/:id/webhook/rotate',
    needs: 'write schedule',
    summary: "Replace the secret of a schedule's webhook",
    output: ScheduleWebhook,
  },
  listFirings: {
    method: 'GET',
    path: '/api/schedules/:id/firings',
    needs: 'read schedule',
    summary: 'List the times that a schedule fired, the latest first',
    input: PageQuery,
    output: pageOf(Firing),
  },
})
