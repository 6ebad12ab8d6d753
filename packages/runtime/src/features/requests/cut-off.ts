import {
  cutOffRequests,
  excerpt,
  fenced,
  type Message,
  type PermissionOption,
  planIn,
  type RequestPart,
  TenutoError,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, failedCheck, type Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { addGrant, addSingleGrant, grantsFor } from '../../engine/permissions/grants.ts'
import { chosenOption } from '../../engine/permissions/options.ts'
import { subjectOf } from '../../engine/permissions/rules.ts'
import type { Addition, PromptingTurn } from '../../engine/preamble.ts'
import { type Actor, through } from '../../store/actor.ts'
import type { UserAnswer } from '../../store/chat-host.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import ANSWERED from './answered.md?raw'
import WAITING from './waiting.md?raw'

const LONGEST_SUBJECT = 20_000

type Turn = TaskRow & Pick<Message, 'parts'>

/** The agent's own request is gone with its process. So it is told the answer, and what it was allowed passes once. */
export async function answerAndContinue(kernel: Kernel, id: string, answer: UserAnswer, actor: Actor): Promise<string> {
  const { sql, tasks } = kernel
  const rows = await sql<{ chat_id: string }[]>`
    select coalesce(owner_id, chat_id) as chat_id from permission_requests join chats on chats.id = chat_id
    where permission_requests.id = ${id}`
  const chat = await loadChat(sql, found(rows, 'permission request', id).chat_id)
  const last = await turnBefore(sql, chat.id, Number.MAX_SAFE_INTEGER)
  const request = last && cutOffRequests(last).find(({ request_id }) => request_id === id)
  if (!last || !request) throw notCutOff()
  const option = chosenOption(request.options, answer.option_id)
  const taskId = newId()
  const scope = { projectId: chat.project_id, chatId: chat.id }
  const grants = (sql: Sql): Statement[] => {
    if (request.questions || !option.kind.startsWith('allow')) return []
    const single = addSingleGrant(sql, scope, taskId, request)
    if (option.kind === 'allow_once' || request.each_time) return [single]
    const reach = answer.scope === 'project' ? { ...scope, chatId: null } : scope
    const subject = subjectOf(request, chat.worktree_path ?? '/nowhere', chat.folder ?? undefined)
    return [single, ...grantsFor(request, subject).map((grant) => addGrant(sql, reach, grant))]
  }
  const isNext = (sql: Sql): Statement =>
    sql`not exists (select from tasks where chat_id = ${chat.id} and position > ${last.position} and id <> ${taskId}
      and ${counts(sql)})`
  const leavesMode = request.kind === 'switch_mode' && option.kind.startsWith('allow')
  const message = {
    text: `${ANSWERED.trim()}\n\n${describeAnswer(request, option, answer)}`,
    agent: last.agent,
    model: last.model ?? undefined,
    mode: (leavesMode ? null : last.mode) ?? undefined,
    system_prompt: last.system_prompt ?? undefined,
    review: last.review ?? undefined,
  }
  const alongside = { statements: (sql: Sql) => [ensure(sql, isNext(sql), 'cut_off'), ...grants(sql)] }
  return tasks.send(chat.id, message, through('tenuto', actor), { id: taskId, alongside }).catch((error: unknown) => {
    throw failedCheck(error) === 'cut_off' ? notCutOff() : error
  })
}

/** Tells an agent that is asked to continue what it had been waiting on, since its own session may not hold that. */
export async function recallRequests({ sql }: Kernel, { task }: PromptingTurn): Promise<Addition | null> {
  if (task.actor.origin !== 'tenuto') return null
  const last = await turnBefore(sql, task.chat_id, task.position)
  const requests = last ? cutOffRequests(last) : []
  return requests.length > 0 ? { text: [WAITING.trim(), ...requests.map(describeRequest)].join('\n\n') } : null
}

async function turnBefore(sql: Sql, chatId: string, position: number): Promise<Turn | undefined> {
  const [turn] = await sql<Turn[]>`
    select tasks.*, coalesce(parts, '[]') as parts
    from tasks left join messages on task_id = tasks.id and role = 'assistant'
    where tasks.chat_id = ${chatId} and tasks.position < ${position}::bigint and ${counts(sql)}
    order by tasks.position desc limit 1`
  return turn
}

/** In a query that reads `tasks`. The user's own commands, and messages that were withdrawn, do not move a chat on. */
function counts(sql: Sql): Statement {
  return sql`kind <> 'command' and (started_at is not null or state = 'pending')`
}

function describeAnswer(request: RequestPart, option: PermissionOption, { answers = [] }: UserAnswer): string {
  const isAllowed = option.kind.startsWith('allow')
  if (request.questions && isAllowed) {
    return request.questions
      .map(({ question }, at) => `${question}\nAnswer: ${answers[at]?.join(', ') ?? ''}`)
      .join('\n\n')
  }
  const refusal = request.questions ? 'Skipped. Go on without an answer to:' : 'Refused. Go on without this:'
  return `${isAllowed ? 'Allowed. It has not been done yet, so do it now:' : refusal}\n${describeRequest(request)}`
}

function describeRequest(request: RequestPart): string {
  const { command, questions, title, paths = [] } = request
  const subject =
    command ?? planIn(request) ?? (questions?.map(({ question }) => question) ?? [title, ...paths]).join('\n')
  return fenced(subject.length > LONGEST_SUBJECT ? excerpt(subject, LONGEST_SUBJECT) : subject)
}

function notCutOff(): TenutoError {
  const message = 'This request was not cut off by a restart, or its chat has gone on since. Send a message instead.'
  return new TenutoError('invalid_state', message)
}
