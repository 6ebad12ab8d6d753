import { type AfterLimit, type Continuation, findAgent, isSameAgent, TenutoError } from '@tenuto/contracts'
import { ensure, failedCheck, type Statement } from '../../base/ensure.ts'
import { isOutage } from '../../base/retry.ts'
import { through } from '../../store/actor.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { type ChatRow, loadChat } from '../../store/chat-row.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'

declare module '../../store/events.ts' {
  interface EventData {
    'limit.handled': { task_id: string; chat_id: string; title: string; text: string }
  }
}

/** For one message of a person's. */
const MOST_WAITS = 5
const CHOOSING_MS = 60_000

interface Policy {
  chat: ChatRow
  fallbacks: string[]
  resumes: boolean
}

/** One turn of the work that a message began, each of which has met a limit. */
interface Try extends Pick<TaskRow, 'id' | 'agent' | 'error' | 'not_before'> {
  has_worked: boolean
}

/** One way on: the turn to continue, how, and the words for it. */
interface Way extends Continuation {
  from: string
  text: string
}

/** Takes the first way on that works, or says that there is none. It does so once, and only for a chat's latest turn. */
export async function afterLimit(kernel: Kernel, taskId: string): Promise<void> {
  const { sql, log, tasks, logger } = kernel
  const task = await loadTask(sql, taskId)
  const policy = await policyFor(kernel, task)
  if (!policy) return
  const { chat, fallbacks, resumes } = policy
  const tries = await readTries(kernel, task)
  const ways = [...(await otherAgents(kernel, task, chat, fallbacks, tries)), ...(resumes ? waits(tries) : [])]
  const { unattended, access } = task
  try {
    for (const { from, text, ...how } of ways) {
      const more = {
        unattended,
        ahead: tell(kernel, task, chat, text),
        ...(access === 'read_only' && { access }),
      }
      try {
        await tasks.carryOn(from, through('limit', task.actor), how, more)
        return
      } catch (err) {
        if (!(err instanceof TenutoError) || isOutage(err)) throw err
        logger.info({ err, task: taskId }, 'could not go on after a usage limit')
      }
    }
    const reason = resumes && task.error?.resets_at ? 'Waiting again is unlikely to help' : 'Nobody is left to carry on'
    const unknown = resumes && !task.error?.resets_at ? ', and the limit names no end' : ''
    await log.write(chat.id, tell(kernel, task, chat, `${reason}${unknown}, so the work waits for you.`))
  } catch (error) {
    if (failedCheck(error) !== 'unhandled') throw error
  }
}

export async function readAfterLimit(kernel: Kernel, taskId: string): Promise<AfterLimit> {
  const task = await loadTask(kernel.sql, taskId)
  if (task.error?.code !== 'usage_limit') return { settled: true, task_id: null }
  // A policy that was set only after the turn had ended does not apply to it, so nobody must wait on that for ever.
  const isRecent = Date.now() - Number(task.ended_at) < CHOOSING_MS
  if (isRecent && (await policyFor(kernel, task))) return { settled: false, task_id: null }
  const [next] = await kernel.sql<Pick<TaskRow, 'id' | 'actor'>[]>`
    select id, actor from tasks where chat_id = ${task.chat_id} and kind = 'turn' and position > ${task.position}
      and (state = 'pending' or started_at is not null)
    order by position limit 1`
  return { settled: true, task_id: next?.actor.origin === 'limit' ? next.id : null }
}

/** Null unless the task met a limit that is still to be seen to. */
async function policyFor(kernel: Kernel, task: TaskRow): Promise<Policy | null> {
  const { sql, config } = kernel
  if (task.kind !== 'turn' || task.error?.code !== 'usage_limit') return null
  const chat = await loadChat(sql, task.chat_id)
  const fallbacks = chat.fallback_agents ?? config.fallback_agents
  const resumes = chat.resume_at_reset ?? config.resume_at_reset
  if (chat.hidden || chat.archived_at || (fallbacks.length === 0 && !resumes)) return null
  const [{ is_open }] = await sql<[{ is_open: boolean }]>`select ${isOpen(kernel, task)} as is_open`
  return is_open ? { chat, fallbacks, resumes } : null
}

/** Each agent gets one try. */
async function otherAgents(
  { pool }: Kernel,
  task: TaskRow,
  chat: ChatRow,
  names: string[],
  tries: Try[],
): Promise<Way[]> {
  const known = await pool.list(chat.project_id)
  return names
    .filter((name) => !tries.some(({ agent }) => isSameAgent(agent, name)))
    .filter((name) => findAgent(known, name)?.status !== 'signed_out')
    .map((agent) => ({ from: task.id, agent, text: `${agent} carries on.` }))
}

/** The limit that ends first comes first. A wait that led to no work is not repeated. */
export function waits(tries: Try[]): Way[] {
  const waited = tries.filter(({ not_before }) => not_before)
  if (waited.length >= MOST_WAITS) return []
  return tries
    .filter((each) => each === tries.findLast(({ agent }) => agent === each.agent))
    .filter(({ not_before, has_worked }) => !not_before || has_worked)
    .flatMap(({ id, agent, error }) => (error?.resets_at ? { from: id, agent, at: error.resets_at } : []))
    .sort((a, b) => a.at.localeCompare(b.at))
    .map((way) => ({ ...way, text: `${way.agent} goes on at ${way.at.slice(0, 16).replace('T', ' ')} UTC.` }))
}

/** From the latest turn that no limit led to, up to this one. */
function readTries({ sql }: Kernel, { chat_id, position }: TaskRow): Promise<Try[]> {
  const ran = sql`tasks.chat_id = ${chat_id} and kind = 'turn' and started_at is not null and tasks.position <= ${position}`
  return sql<Try[]>`
    select tasks.id, agent, error, case when origin = 'limit' then not_before end as not_before,
      exists (select from json_array_elements(parts) as part where part->>'type' = 'tool') as has_worked
    from tasks join messages on task_id = tasks.id and role = 'assistant'
    where ${ran} and tasks.position >= (select coalesce(max(position), 0) from tasks where ${ran} and origin <> 'limit')
    order by tasks.position`
}

/** Nothing has been said of this limit, and no turn follows. */
function isOpen({ sql }: Kernel, { id, chat_id, position }: TaskRow): Statement {
  return sql`not exists (select from tasks where chat_id = ${chat_id} and position > ${position} and kind = 'turn'
      and (state = 'pending' or started_at is not null))
    and not exists (select from messages where chat_id = ${chat_id} and position > ${2 * position} and role = 'system'
      and parts->0->>'code' = 'usage_limit' and parts->0->'refs'->>'task_id' = ${id})`
}

function tell(kernel: Kernel, task: TaskRow, { id: chat_id, title }: ChatRow, what: string): ChatWrite {
  const text = `${task.agent} has reached a usage limit. ${what}`
  return together(
    {
      statements: (sql) => [ensure(sql, isOpen(kernel, task), 'unhandled')],
      announce: [{ type: 'limit.handled', data: { task_id: task.id, chat_id, title, text } }],
    },
    systemMessage(chat_id, { level: 'info', code: 'usage_limit', text, refs: { task_id: task.id } }),
  )
}
