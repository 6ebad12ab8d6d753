import { basename } from 'node:path'
import { type InboxItem, InboxReason, inboxRoutes, PLAN_MODE } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { slicePage } from '../../base/pages.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import type { Feature } from '../feature.ts'

export const FAILED_RUN_DAYS = 7

/** What needs a person, in each of their projects. It stores nothing: an item goes when its cause does. */
export const inboxFeature: Feature<void> = {
  create({ sql, chats }, register) {
    register.routes(inboxRoutes, {
      async listInbox({ quick, ...page }, call) {
        if (!quick) await chats.outcomes.refresh()
        return slicePage(await readInbox(sql, call), page)
      },
    })
  },
}

/** A chat is listed once, for its most pressing reason. A run that failed is, until its flow has been run again. */
async function readInbox(sql: Sql, within: Within): Promise<InboxItem[]> {
  const rows = await sql<(Omit<InboxItem, 'since'> & { since: Date | null })[]>`
    with of_chats as (
      select chats.*, last.id as task_id, last.error, case
          when status = 'needs_you' then 'request'
          when status = 'failed' then 'failed'
          when last.mode = ${PLAN_MODE} and last.state = 'completed' then 'plan'
          when outcome = 'conflicting' then 'conflict'
          when changed_files = 0 or outcome <> 'staged' then null
          when checks->>'status' = 'failed' and (checks->>'is_current')::boolean then 'checks_failed'
          else 'changes' end as reason
      from chats left join lateral (
        select id, mode, state, error from tasks where chat_id = chats.id and started_at is not null and kind <> 'command'
        order by position desc limit 1) as last on true
      where not hidden and status not in ('archived', 'working')
    ), items (reason, project_id, chat_id, task_id, run_id, schedule_id, proposal_id, title, detail, since) as (
      select reason, project_id, id, task_id, null, null, null, title, case reason
          when 'request' then (
            select coalesce(event->>'command', event->>'title') from permission_requests as request, lateral (
              select event from frames where chat_id = request.chat_id and event->>'request_id' = request.id
              order by seq desc limit 1) as asked
            where chat_id = of_chats.id and resolved_at is null order by created_at limit 1)
          when 'failed' then error->>'message'
          when 'plan' then null
          else changed_files || case changed_files when 1 then ' file' else ' files' end end, updated_at
      from of_chats where reason is not null
      union all
      select 'approval', project_id, flow_runs.chat_id, null, id, null, null, flow_name, min(flow_steps.input), min(started_at)
      from flow_runs join flow_steps on run_id = id
      where flow_runs.status = 'running' and flow_steps.status = 'waiting' group by id
      union all
      select 'failed', project_id, chat_id, null, id, null, null, flow_name, error->>'message', ended_at from flow_runs as run
      where status = 'failed' and ended_at > now() - ${FAILED_RUN_DAYS} * interval '1 day' and not exists (
        select from flow_runs where project_id = run.project_id and flow_name = run.flow_name and created_at > run.created_at)
      union all
      select 'approval', project_id, null, null, null, id, null, name, definition->>'prompt', null from schedules
      where request is not null
      union all
      select 'approval', project_id, chat_id, null, null, null, id, title, reason, created_at from proposals
      where status = 'pending'
    )
    select reason, project_id, projects.path as project_name, chat_id, task_id, run_id, schedule_id, proposal_id, title,
      left(coalesce(detail, ''), 500) as detail, since
    from items join projects on projects.id = project_id where ${isWithin(sql, within)}
    order by array_position(${InboxReason.options}::text[], reason), since desc`
  return rows.map((row) => ({
    ...row,
    project_name: basename(row.project_name),
    since: row.since?.toISOString() ?? null,
  }))
}
