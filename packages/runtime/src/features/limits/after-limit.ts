import { type Continuation, findAgent, isSameAgent, TenutoError } from '@tenuto/contracts'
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
  const { sql, log, config, tasks, logger } = kernel
  const task = await loadTask(sql, taskId)
  if (task.error?.code !== 'usage_limit') return
  const chat = await loadChat(sql, task.chat_id)
  const fallbacks = chat.fallback_agents ?? config.fallback_agents
  const resumes = chat.resume_at_reset ?? config.resume_at_reset
  if (chat.hidden || chat.archived_at || (fallbacks.length === 0 && !resumes)) return
  const [{ is_open }] = await sql<[{ is_open: boolean }]>`select ${isOpen(kernel, task)} as is_open`
  if (!is_open) return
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
    const reason = resumes && task.error.resets_at ? 'Waiting again is unlikely to help' : 'Nobody is left to carry on'
    const unknown = resumes && !task.error.resets_at ? ', and the limit names no end' : ''
    await log.write(chat.id, tell(kernel, task, chat, `${reason}${unknown}, so the work waits for you.`))
  } catch (error) {
    if (failedCheck(error) !== 'unhandled') throw error
  }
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
function waits(tries: Try[]): Way[] {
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
