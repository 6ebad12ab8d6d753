import { type ChatEvent, type Part, replyText, type TaskError, type TerminalState } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, failedCheck, type Statement } from '../base/ensure.ts'
import { storable } from '../base/storable.ts'
import { type ChatLog, type ChatWrite, nextSeq, together } from '../store/chat-log.ts'
import type { Core } from '../store/core.ts'
import { extendReply, type Reply, readRunningReply } from '../store/reply.ts'
import { factsOf, loadTask, type TaskRow } from '../store/task-row.ts'
import type { Checkpoint } from '../workspace/worktrees.ts'
import type { Turn } from './agent-turn.ts'

export interface Outcome {
  state: TerminalState
  error: TaskError | null
}

export interface TurnEnd extends Outcome, Pick<Turn, 'model' | 'origin' | 'additions' | 'delivered' | 'isPlanning'> {
  reply: Reply
  checkpoint: Checkpoint | null
}

type Dependencies = Pick<Core, 'sql' | 'log' | 'withRetry'>

/** Child tasks' requests are added to a reply without passing through its stream. If `end` lacks one, the reply is read from the log. */
export async function commitEnd(deps: Dependencies, task: TaskRow, end: TurnEnd, alongside: ChatWrite): Promise<void> {
  const { sql, log, withRetry } = deps
  try {
    await log.write(task.chat_id, endOfTurn(task, end, alongside), { keepTrying: true })
  } catch (error) {
    if (failedCheck(error) !== 'running') throw error
    if ((await withRetry(() => loadTask(sql, task.id))).state !== 'running') throw error
    await commitEnd(deps, task, { ...end, reply: await withRetry(() => readRunningReply(sql, task)) }, alongside)
  }
}

/** The one commit that ends a running task: its state, reply, checkpoint and open requests, then `message_complete`. */
function endOfTurn(task: TaskRow, end: TurnEnd, alongside: ChatWrite): ChatWrite {
  const { id, chat_id: chatId } = task
  const { state, model, origin, delivered, checkpoint } = end
  const error = storable(end.error)
  const paths = storable(checkpoint?.paths ?? [])
  const at = new Date().toISOString()
  const settled = end.reply.parts.flatMap((part) => settleIfOpen(part, id))
  const changed_files = paths.length
  const complete: ChatEvent = {
    type: 'message_complete',
    task_id: id,
    state,
    error,
    model,
    session_origin: origin,
    changed_files,
    at,
  }
  const { parts, usage } = extendReply(end.reply, [...settled, complete])
  const json = (value: unknown): string | null => (value === null ? null : JSON.stringify(value))
  const record: ChatWrite = {
    events: settled,
    announce: [{ type: 'task.ended', data: { ...factsOf(task), state } }],
    statements: (sql) => [
      sql`with task as (
          update tasks set state = ${state}, error = ${json(error)}::text::json, usage = ${json(usage)}::text::jsonb,
            model = ${model}, session_origin = ${origin}, checkpoint = ${checkpoint?.commit ?? null},
            changed_paths = ${json(paths)}::text::jsonb, ended_at = ${at}::text::timestamptz
          where id = ${id} and state = 'running' and ${holdsEveryRequest(sql, end.reply)} returning id
        ), reply as (
          update messages set settled_seq = ${nextSeq(sql, chatId)},
            text = case when role = 'assistant' then ${replyText(parts)} else text end,
            parts = case when role = 'assistant' then ${json(parts)}::text::json else parts end
          where task_id = ${id}
        ), requests as (
          update permission_requests set resolved_at = now() where chat_id = ${chatId} and resolved_at is null
        ), session as (
          update agent_sessions set last_active_at = now(), usage = coalesce(${json(usage)}::text::json, usage),
            crashed = ${error?.code === 'agent_crashed'}::boolean,
            seen_seq = case when ${delivered}::boolean then ${nextSeq(sql, chatId)} else seen_seq end
          where chat_id = ${chatId} and agent = ${task.agent} and ${task.kind !== 'command'}::boolean
        )
        ${ensure(sql, sql`exists (select from task)`, 'running')}`,
      ...(error?.code === 'unknown_model' ? [forgetModel(sql, task)] : []),
    ],
  }
  const added = end.additions.map((addition) => addition.record?.(delivered) ?? {})
  return together(record, ...added, checkpoint?.write ?? {}, alongside, { events: [complete] })
}

/** A message that names no model gets its chat's, so one that does not exist would fail every later turn. */
function forgetModel(sql: Sql, { chat_id, agent, model }: TaskRow): Statement {
  return sql`update chats set model = null where id = ${chat_id} and agent = ${agent} and model = ${model}`
}

/** In a query that reads `tasks`. The log is searched only for a turn that has had child tasks. */
function holdsEveryRequest(sql: Sql, { requestFrames }: Reply): Statement {
  return sql`case when exists (select from tasks as child where child.parent_id = tasks.id) then ${requestFrames} = (
    select count(*) from frames where chat_id = tasks.chat_id and seq > started_seq and event->>'task_id' = tasks.id
      and event->>'type' in ('permission_request', 'permission_resolved')
  ) else true end`
}

/** Ends a task that has not started. False if it has. */
export async function withdrawTask(log: ChatLog, task: TaskRow): Promise<boolean> {
  const at = new Date().toISOString()
  const ending = {
    state: 'cancelled',
    error: null,
    model: task.model,
    session_origin: null,
    changed_files: 0,
    at,
  } as const
  try {
    await log.write(task.chat_id, {
      events: [{ type: 'message_complete', task_id: task.id, ...ending }],
      announce: [{ type: 'task.ended', data: { ...factsOf(task), state: 'cancelled' } }],
      statements: (sql) => [
        ensure(sql, sql`(select state = 'pending' from tasks where id = ${task.id})`, 'queued'),
        sql`update tasks set state = 'cancelled', ended_at = ${at}::text::timestamptz where id = ${task.id}`,
        ...(task.kind === 'turn' ? [restoreChoice(sql, task.id)] : []),
      ],
    })
    return true
  } catch (error) {
    if (failedCheck(error) === 'queued') return false
    throw error
  }
}

/**
 * Takes back a withdrawn message's choice of agent and model, unless `/agent` has made another. If a later message
 * stands, the chat keeps that one's choice, and that one inherits what to go back to.
 */
function restoreChoice(sql: Sql, id: string): Statement {
  return sql`with gone as (select * from tasks where id = ${id}), later as (
      select tasks.id from tasks join gone using (chat_id, kind)
      where (tasks.created_at, tasks.position) > (gone.created_at, gone.position)
        and (tasks.state = 'pending' or tasks.started_at is not null)
      order by tasks.created_at limit 1
    ), inherited as (
      update tasks set prior_agent = gone.prior_agent, prior_model = gone.prior_model from gone, later
      where tasks.id = later.id and (tasks.prior_agent, tasks.prior_model) is not distinct from (gone.agent, gone.model)
    )
    update chats set agent = prior_agent, model = prior_model from gone
    where chats.id = chat_id and not exists (select from later)
      and (chats.agent, chats.model) is not distinct from (gone.agent, gone.model)`
}

function settleIfOpen(part: Part, taskId: string): ChatEvent[] {
  if (part.type !== 'permission' || part.resolution) return []
  return [
    { type: 'permission_resolved', task_id: taskId, request_id: part.request_id, option_id: null, by: 'turn_end' },
  ]
}
