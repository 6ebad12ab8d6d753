import { findStep, firstLine, labelOf } from '@tenuto/conductor'
import type { Citation, StepStatus, TaskError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, type Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { insertHiddenChat } from '../../engine/child-runs.ts'
import type { NewEvent } from '../../store/events.ts'
import type { RunRow, StepRow } from './run-row.ts'

// Each write names the state that it leaves, so one that is repeated or has been overtaken changes nothing.

/** A step that is skipped with an error leaves a gap, which the report names. */
export type StepEnd = { output?: string; stderr?: string; exit_code?: number | null; note?: string } & (
  | { status: 'completed' }
  | { status: 'failed'; error: TaskError }
  | { status: 'skipped'; error?: TaskError }
)

/** A row that a run gains on its way: an item, or a step's next round. */
export type NewRow = Pick<StepRow, 'round' | 'part' | 'item'>

export type RunEnd =
  | { status: 'completed'; report: string; citations: Citation[] }
  | { status: 'failed'; error: TaskError }
  | { status: 'cancelled' }

declare module '../../store/events.ts' {
  interface EventData {
    'flow.step_updated': { run_id: string; step_id: string; status: StepStatus }
  }
}

export function stepUpdated(run_id: string, { step_id }: StepRow, status: StepStatus): NewEvent {
  return { type: 'flow.step_updated', data: { run_id, step_id, status } }
}

function rowOf(sql: Sql, runId: string, { step_id, round, part }: StepRow): Statement {
  return sql`run_id = ${runId} and step_id = ${step_id} and round = ${round} and part = ${part}`
}

function asLoaded(sql: Sql, runId: string, step: StepRow): Statement {
  return sql`${rowOf(sql, runId, step)} and status = ${step.status} and attempt = ${step.attempt}`
}

/** An agent's step commits this together with its task, so that it is started exactly once or not at all. */
export function startStep(
  sql: Sql,
  runId: string,
  step: StepRow,
  start: { taskId?: string; input: string },
): Statement[] {
  return [
    ensure(
      sql,
      sql`(select true from flow_steps where ${asLoaded(sql, runId, step)} for update) is not null`,
      'step_pending',
    ),
    sql`update flow_steps set status = ${step.kind === 'approval' ? 'waiting' : 'running'}, attempt = attempt + 1,
      task_id = ${start.taskId ?? null}, input = ${storable(start.input)}, started_at = now() where ${rowOf(sql, runId, step)}`,
  ]
}

/** A code step has no effects to repeat, so it goes from pending to its end in one write. */
export function endStep(sql: Sql, runId: string, step: StepRow, end: StepEnd): Statement {
  const { output = null, stderr = null, exit_code = null, note = null } = storable(end)
  return sql`update flow_steps set status = ${end.status}, output = ${output}, stderr = ${stderr}, exit_code = ${exit_code},
      error = ${errorOf(end)}::text::json, details = details || jsonb_build_object('note', ${note}::text),
      started_at = coalesce(started_at, now()), ended_at = now()
    where ${asLoaded(sql, runId, step)}`
}

/**
 * Makes a step pending again, less what that attempt found. It gets a new chat, because the old prompt would fill the
 * next attempt's context.
 */
export function resetStep(sql: Sql, run: RunRow, step: StepRow, lost: number): Statement[] {
  const needsChat = step.kind === 'agent' && (step.task_id !== null || step.chat_id === null)
  const chatId = needsChat ? newId() : null
  return [
    ...(chatId ? [insertChatFor(sql, run, step, chatId)] : []),
    sql`delete from flow_findings where run_id = ${run.id} and task_id = ${step.task_id}`,
    sql`update flow_steps set status = 'pending', chat_id = ${chatId ?? step.chat_id}, task_id = null, input = null,
        output = null, stderr = null, exit_code = null, error = null, started_at = null, ended_at = null, agent = ${step.agent},
        details = ${JSON.stringify({ model: step.details.model, lost })}::text::jsonb
      where ${asLoaded(sql, run.id, step)}`,
  ]
}

/** A pending row of the same step as `like`, with the same agent. */
export function insertRow(sql: Sql, run: RunRow, like: StepRow, row: NewRow): Statement[] {
  const chatId = like.kind === 'agent' ? newId() : null
  return [
    ...(chatId ? [insertChatFor(sql, run, { ...like, ...row }, chatId)] : []),
    sql`insert into flow_steps (run_id, step_id, position, round, part, item, kind, agent, chat_id, details)
      select run_id, step_id, position, ${row.round}, ${row.part}, ${storable(row.item)}, kind, agent, ${chatId},
        jsonb_build_object('model', details->'model')
      from flow_steps where ${rowOf(sql, run.id, like)}`,
  ]
}

/** The step's one row becomes that of its first item. */
export function spreadStep(sql: Sql, run: RunRow, step: StepRow, [first, ...rest]: string[]): Statement[] {
  return [
    ...rest.flatMap((item, at) => insertRow(sql, run, step, { round: step.round, part: at + 2, item })),
    sql`update flow_steps set part = 1, item = ${storable(first ?? '')} where ${rowOf(sql, run.id, step)}`,
  ]
}

export function endLoop(sql: Sql, runId: string, { step_id, round }: StepRow, note: string | null): Statement {
  const details = JSON.stringify({ is_last_round: true, ...(note && { note }) })
  return sql`update flow_steps set details = details || ${details}::text::jsonb
    where run_id = ${runId} and step_id = ${step_id} and round = ${round}`
}

function insertChatFor(sql: Sql, run: RunRow, { step_id, item }: StepRow, id: string): Statement {
  const title = [run.flow_name, labelOf(findStep(run.definition, step_id)), firstLine(item)].filter(Boolean).join(': ')
  const readLike = sql`select id from chats where conversation_id is not null
    and (id = ${run.chat_id} or id in (select chat_id from flow_steps where run_id = ${run.id})) limit 1`
  return insertHiddenChat(sql, { id, projectId: run.project_id, title, access: 'read_only', readLike })
}

/** Leaves no step open. */
export function endRun(sql: Sql, runId: string, end: RunEnd): Statement[] {
  const { report, citations } = end.status === 'completed' ? storable(end) : { report: null, citations: [] }
  return [
    sql`update flow_runs set status = ${end.status}, report = ${report}, error = ${errorOf(end)}::text::json,
        citations = ${JSON.stringify(citations)}::text::json, ended_at = now()
      where id = ${runId} and status = 'running'`,
    sql`update flow_steps set status = 'cancelled', ended_at = now()
      where run_id = ${runId} and status in ('pending', 'running', 'waiting')`,
  ]
}

export function reopenRun(sql: Sql, runId: string, osEnforced: boolean): Statement {
  return sql`update flow_runs set status = 'running', error = null, ended_at = null, details = details - 'released',
      os_enforced = os_enforced and ${osEnforced}::boolean
    where id = ${runId} and status in ('failed', 'cancelled')`
}

export function markReleased(sql: Sql, runId: string): Statement {
  return sql`update flow_runs set details = details || '{"released": true}' where id = ${runId} and status <> 'running'`
}

function errorOf(end: StepEnd | RunEnd): string | null {
  return 'error' in end && end.error ? JSON.stringify(storable(end.error)) : null
}
