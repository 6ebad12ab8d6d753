import { type Firing, hasCode, inZone, messageOf } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { sha256 } from '@tenuto/formats/digest'
import type { Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { isOutage } from '../../base/retry.ts'
import { storable } from '../../base/storable.ts'
import { type Actor, through } from '../../store/actor.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import { loadProject } from '../../store/project-row.ts'
import { spentDayBudget } from '../budgets/spending.ts'
import { readUserBudget, spentUserBudget } from '../budgets/user-budget.ts'
import type { Kernel } from '../feature.ts'
import type { Flows } from '../flows/feature.ts'
import type { Notifications } from '../notifications/notifications.ts'
import { checkRunnable } from './definition.ts'
import { isStillWorking, readFirings, type ScheduleRow } from './schedule-row.ts'
import { nextTime } from './timing.ts'
import { settleEvent, type Waiting } from './triggers/queue.ts'

export const FIRINGS_KEPT = 200
const OVERLAP = 'Its last run was still going.'

export interface FiringDependencies
  extends Pick<
    Kernel,
    'home' | 'settings' | 'sql' | 'now' | 'pool' | 'hooks' | 'events' | 'chats' | 'tasks' | 'access'
  > {
  flows: Flows
  notifications: Notifications
  alongside: Set<AlongsideFiring>
}

/** What another feature commits with a firing, once its task or run is stored and before either begins. */
export type AlongsideFiring = (scheduleId: string, firingId: string) => Statement[]

type Result = Pick<Firing, 'outcome'> & Partial<Pick<Firing, 'reason' | 'chat_id' | 'task_id' | 'run_id'>>
type Recorder = (result: Result) => ChatWrite

/**
 * Fires a schedule for a time, for an event, or by hand when `cause` is null. The task or run, the record, and the next
 * time or the event's end commit together, so a crash leaves the firing either whole or still due.
 */
export async function fire(
  deps: FiringDependencies,
  schedule: ScheduleRow,
  cause: Date | Waiting | null,
  by: Actor,
): Promise<Firing> {
  const { sql, events, hooks, notifications } = deps
  const now = new Date(deps.now())
  const [due, event] = cause instanceof Date ? [cause, null] : [null, cause]
  const mark = due?.getTime() ?? (event && `${event.key} ${event.place}`)
  const depth = schedule.definition.on ? (event?.depth ?? 0) + 1 : 0
  const actor = through('schedule', { ...by, hook_depth: Math.max(by.hook_depth, depth) })
  // It is the id of the chat and of the task too, so a second try finds the chat that the first one made.
  const id = cause ? sha256(`${schedule.id} ${mark}`, 20) : newId()
  const next = due && (await nextTime(schedule.definition, now.getTime(), due.getTime()))
  const about = { project_id: schedule.project_id, schedule_id: schedule.id, schedule_name: schedule.name }
  const record: Recorder = (result) => {
    const { reason, chat_id = null, task_id = null, run_id = null } = result
    return {
      statements: () => [
        ...insertFiring(sql, schedule.id, { ...result, id, due: due ?? now, now }),
        ...[...deps.alongside].flatMap((statements) => statements(schedule.id, id)),
        ...(due ? [advance(sql, schedule.id, next)] : []),
        ...(event ? [settleEvent(sql, schedule.id, event)] : []),
      ],
      announce: [
        reason
          ? { type: 'schedule.skipped', data: { ...about, reason } }
          : { type: 'schedule.fired', data: { ...about, chat_id, task_id, run_id } },
      ],
    }
  }
  try {
    const reason = event?.refusal ?? (await whyNotNow(deps, schedule))
    if (reason) await events.commit(about, record({ outcome: 'skipped', reason }))
    else await hooks.fire('schedule.pre_fire', about).then(() => start(deps, schedule, { id, record, actor, event }))
  } catch (error) {
    if (isOutage(error)) throw error
    const outcome = hasCode(error, 'hook_denied') ? 'skipped' : 'failed'
    const reason = storable(messageOf(error))
    const failure = { key: `firing:${id}`, title: `Could not start: ${schedule.name}`, body: reason }
    if (outcome === 'failed') await notifications.raise({ ...failure, ...placeOf(schedule), event: 'failed' })
    await events.commit(about, record({ outcome, reason }))
  }
  return found(await readFirings(sql, sql`id = ${id}`), 'firing', id)
}

async function whyNotNow(
  { sql, now, notifications }: FiringDependencies,
  schedule: ScheduleRow,
): Promise<string | null> {
  if (await isStillWorking(sql, schedule.id)) return OVERLAP
  const spent =
    (await spentUserBudget(await readUserBudget(sql, schedule.actor.id), now())) ?? (await spentDayBudget(sql, now()))
  if (spent) await notifications.tellOfBudget({ ...spent, ...placeOf(schedule) })
  return spent?.message ?? null
}

function placeOf(schedule: ScheduleRow): { projectId: string; userId: string; path: string } {
  return { projectId: schedule.project_id, userId: schedule.actor.id, path: '/schedules' }
}

async function start(
  deps: FiringDependencies,
  schedule: ScheduleRow,
  { id, record, actor, event }: { id: string; record: Recorder; actor: Actor; event: Waiting | null },
): Promise<void> {
  const { project_id, name, definition } = schedule
  const { flow, band, permissions, time_zone } = definition
  const prompt = event ? `${definition.prompt}\n\n${event.text}` : definition.prompt
  const choice = { agent: definition.agent ?? undefined, model: definition.model ?? undefined }
  await checkRunnable(deps, await loadProject(deps.sql, project_id), definition)
  if (flow) {
    const request = { project_id, flow_name: flow, band: band ?? 'small', fast: false, input: { question: prompt } }
    await deps.flows.launch(
      { ...request, ...choice, chat_id: event?.filesOf ?? undefined, focus: prompt },
      actor,
      (run_id) => record({ outcome: 'started', run_id }),
    )
    return
  }
  const title = `${name} · ${inZone(new Date(deps.now()).toISOString(), time_zone)}`
  const allowed = permissions === 'read_only' ? ({ access: permissions } as const) : { permissions }
  await deps.chats.create({ id, project_id, title, ...allowed })
  const alongside = record({ outcome: 'started', chat_id: id, task_id: id })
  const sent = deps.tasks.send(id, { ...choice, text: prompt, unattended: true }, actor, { id, alongside })
  await sent.catch(async (error: unknown) => {
    // A prompt that a hook turns away would otherwise leave an empty chat at each firing.
    if (hasCode(error, 'hook_denied', 'hook_failed')) await deps.chats.delete(id, true)
    throw error
  })
}

function insertFiring(
  sql: Sql,
  scheduleId: string,
  firing: Result & { id: string; due: Date; now: Date },
): Statement[] {
  const { id, due, now, outcome, reason = null, chat_id = null, task_id = null, run_id = null } = firing
  return [
    sql`insert into schedule_firings (id, schedule_id, due_at, fired_at, outcome, reason, chat_id, task_id, run_id)
      values (${id}, ${scheduleId}, ${due}::timestamptz, ${now}::timestamptz, ${outcome}, ${reason}, ${chat_id},
        ${task_id}, ${run_id})
      on conflict (id) do nothing`,
    // Each outcome is kept apart, so that a long row of skips cannot push out the firing that is still working.
    sql`delete from schedule_firings where id in (
      select id from schedule_firings where schedule_id = ${scheduleId} and outcome = ${outcome}
      order by place desc offset ${FIRINGS_KEPT})`,
  ]
}

function advance(sql: Sql, id: string, next: Date | null): Statement {
  return sql`update schedules set next_at = ${next}::timestamptz, status = ${next ? 'active' : 'done'} where id = ${id}`
}
