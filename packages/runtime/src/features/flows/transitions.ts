import { findStep, labelOf } from '@tenuto/conductor'
import type { Citation, StepStatus, TaskError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, type Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { insertHiddenChat } from '../../engine/child-runs.ts'
import type { NewEvent } from '../../store/events.ts'
import type { RunRow, StepRow } from './run-row.ts'

// Each write names the state that it leaves, so one that is repeated or has been overtaken changes nothing.

export type StepEnd = { status: 'completed'; output: string } | { status: 'failed'; error: TaskError }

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

/** Commits together with the step's task, so that a step is started exactly once or not at all. */
export function startStep(sql: Sql, runId: string, step: StepRow, task: { id: string; text: string }): Statement[] {
  const row = sql`run_id = ${runId} and step_id = ${step.step_id}`
  return [
    ensure(
      sql,
      sql`(select status = 'pending' and attempt = ${step.attempt} from flow_steps where ${row} for update)`,
      'step_pending',
    ),
    sql`update flow_steps set status = 'running', attempt = attempt + 1, task_id = ${task.id}, input = ${task.text},
      started_at = now() where ${row}`,
  ]
}

/** A code step has no effects to repeat, so it goes from pending to its end in one write. */
export function endStep(sql: Sql, runId: string, step: StepRow, end: StepEnd): Statement {
  const output = end.status === 'completed' ? storable(end.output) : null
  return sql`update flow_steps set status = ${end.status}, output = ${output}, error = ${errorOf(end)}::text::json,
      started_at = coalesce(started_at, now()), ended_at = now()
    where run_id = ${runId} and step_id = ${step.step_id} and status = ${step.status} and attempt = ${step.attempt}`
}

/** Makes a step pending again. It gets a new chat, because the old prompt would fill the next attempt's context. */
export function resetStep(sql: Sql, run: RunRow, step: StepRow, lost: number): Statement[] {
  const needsChat = step.kind === 'agent' && (step.task_id !== null || step.chat_id === null)
  const chatId = needsChat ? newId() : null
  const title = `${run.flow_name}: ${labelOf(findStep(run.definition, step.step_id))}`
  return [
    ...(chatId ? [insertHiddenChat(sql, { id: chatId, projectId: run.project_id, title, access: 'read_only' })] : []),
    sql`update flow_steps set status = 'pending', chat_id = ${chatId ?? step.chat_id}, task_id = null, input = null,
        output = null, error = null, started_at = null, ended_at = null,
        details = details || jsonb_build_object('lost', ${lost}::integer)
      where run_id = ${run.id} and step_id = ${step.step_id} and status = ${step.status} and attempt = ${step.attempt}`,
  ]
}

/** Leaves no step pending or running. */
export function endRun(sql: Sql, runId: string, end: RunEnd): Statement[] {
  const { report, citations } = end.status === 'completed' ? storable(end) : { report: null, citations: [] }
  return [
    sql`update flow_runs set status = ${end.status}, report = ${report}, error = ${errorOf(end)}::text::json,
        citations = ${JSON.stringify(citations)}::text::json, ended_at = now()
      where id = ${runId} and status = 'running'`,
    sql`update flow_steps set status = 'cancelled', ended_at = now()
      where run_id = ${runId} and status in ('pending', 'running')`,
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
  return end.status === 'failed' ? JSON.stringify(storable(end.error)) : null
}
