import { shorten, type Trigger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { TaskRow } from '../../../store/task-row.ts'
import type { Registry } from '../../feature.ts'
import { readFindings } from '../../flows/findings/records.ts'
import type { ScheduleRow } from '../schedule-row.ts'
import { fitsFilter } from './filter.ts'
import { enqueue, type Heard } from './queue.ts'

const MOST_PATHS = 200
const REPLY_CHARACTERS = 4000

export type Listener = ScheduleRow & { after_event: number }

interface Dependencies {
  sql: Sql
  /** The project's active schedules that fire on this. With none, the database is not asked. */
  listeners(projectId: string, on: Trigger): Promise<Listener[]>
  wake(scheduleId: string): void
}

/** `select` gives the payload for a schedule's filter, or null if that does not fit. */
type Occurrence = Omit<Heard, 'payload'> & { select(filter: ScheduleRow['definition']['filter']): object | null }

/** Turns Tenuto's stored events into those of schedules. Each has a key, so one that comes twice fires once. */
export function hearOwnEvents({ sql, listeners, wake }: Dependencies, register: Registry): void {
  async function offer(
    stored: { id: number; project_id: string },
    on: Trigger,
    read: () => Promise<Occurrence | null>,
  ): Promise<void> {
    const schedules = (await listeners(stored.project_id, on)).filter(({ after_event }) => after_event < stored.id)
    const event = schedules.length > 0 && (await read())
    if (!event) return
    for (const { id, definition } of schedules) {
      const payload = event.select(definition.filter)
      if (!payload || (await isOwnWork(sql, id, event))) continue
      await enqueue(sql, id, { ...event, payload: { event: on, ...payload } })
      wake(id)
    }
  }

  register.onTaskTerminal(({ id, kind }, scope) => kind === 'turn' && offer(scope, 'turn.end', () => ofTurn(sql, id)))
  register.on('checks.ended', ({ chat_id, status, revision }, scope) => {
    return status === 'failed' && chat_id && offer(scope, 'checks.failed', () => ofChecks(sql, chat_id, revision))
  })
  register.on('changes.applied', ({ chat_id = null, apply_id, paths }, scope) =>
    offer(scope, 'changes.applied', () => ofChat(sql, chat_id, `apply:${apply_id}`, { apply_id, paths })),
  )
  register.on('flow.ended', ({ status, run_id, flow_name, depth }, scope) => {
    return status === 'completed' && offer(scope, 'flow.finding', () => ofRun(sql, run_id, flow_name, depth))
  })
}

async function ofTurn(sql: Sql, taskId: string): Promise<Occurrence | null> {
  const [task] = await sql<(TaskRow & { reply: string | null })[]>`
    select *, (select left(text, ${REPLY_CHARACTERS + 1}) from messages where task_id = tasks.id and role = 'assistant') as reply
    from tasks where id = ${taskId} and started_at is not null`
  if (!task) return null
  const { state, agent, actor, error, changed_paths: paths, reply } = task
  const facts = {
    state,
    agent,
    origin: actor.origin,
    error: error?.message,
    reply: shorten(reply ?? '', REPLY_CHARACTERS),
    paths,
  }
  const event = await ofChat(sql, task.chat_id, `turn:${taskId}`, facts)
  return event && { ...event, depth: actor.hook_depth, isAboutFiles: true }
}

/** The same files fire once, however often they are checked. */
async function ofChecks(sql: Sql, chatId: string, revision: string): Promise<Occurrence | null> {
  const [run] = await sql<{ items: { command: string; status: string; output: string }[] }[]>`
    select items from check_runs where chat_id = ${chatId} and status = 'failed' order by ended_at desc limit 1`
  const failed = (run?.items ?? []).filter(({ status }) => status === 'failed')
  const facts = { commands: failed.map(({ command }) => command), outputs: failed.map(({ output }) => output) }
  const event = await ofChat(sql, chatId, `checks:${chatId}:${revision}`, facts)
  return event && { ...event, isAboutFiles: true }
}

/** What happens in a hidden chat is part of other work, and is not heard. */
async function ofChat(
  sql: Sql,
  chatId: string | null,
  key: string,
  facts: Record<string, unknown> & { paths?: string[] },
): Promise<Occurrence | null> {
  const [chat] = await sql<{ title: string; depth: number | null }[]>`
    select title, (select (actor->>'hook_depth')::integer from tasks where chat_id = chats.id order by position desc limit 1) as depth
    from chats where id = ${chatId} and not hidden`
  if (!chat) return null
  const payload = { chat_id: chatId, chat_title: chat.title, ...facts, paths: facts.paths?.slice(0, MOST_PATHS) }
  return { key, chatId, depth: chat.depth ?? 0, select: (filter) => (fitsFilter(filter, facts) ? payload : null) }
}

/** A run fires once, with those of its open findings that fit. */
async function ofRun(sql: Sql, runId: string, flow: string, depth?: number): Promise<Occurrence> {
  const open = (await readFindings(sql, runId))
    .filter(({ state }) => state === 'open')
    .map(({ severity, title, path, line, detail }) => ({ severity, title, path, line, detail }))
  const select: Occurrence['select'] = (filter) => {
    const findings = open.filter((finding) => fitsFilter(filter, { ...finding, flow }))
    return findings.length > 0 ? { run_id: runId, flow, findings } : null
  }
  return { key: `run:${runId}`, runId, depth, select }
}

/** What a person goes on to do in a firing's chat is theirs, and has no depth. */
async function isOwnWork(sql: Sql, scheduleId: string, { depth, chatId = null, runId }: Occurrence): Promise<boolean> {
  if (!depth) return false
  const firings = await sql`select from schedule_firings
    where schedule_id = ${scheduleId} and (chat_id = ${chatId} or run_id = ${runId ?? null})`
  return firings.length > 0
}
