import type { Subject } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'

/** Whose a thing is. With a `user_id` it is that user's alone. With neither, all may read it and admins may change it. */
export interface Place {
  project_id: string | null
  user_id?: string | null
  /** The user whose task it is, or is about. */
  started_by?: string
}

/** Gives nothing for an id that names nothing, and several places for one that is not unique. */
export type Locator = (id: string) => Place[] | PromiseLike<Place[]>

/** The fields of a request that hold ids, at any depth, and what those name. A path's `id` is the need's own subject. */
const ID_FIELDS = new Map<string, Subject>([
  ['project_id', 'project'],
  ['project_ids', 'project'],
  ['chat_id', 'chat'],
  ['chat_ids', 'chat'],
  ['task_id', 'task'],
  ['before', 'task'],
  ['run_id', 'run'],
  ['attachment_ids', 'attachment'],
  ['finding_ids', 'finding'],
  ['terminal_id', 'terminal'],
  ['entry_id', 'memory'],
  ['supersedes', 'memory'],
  ['replaces', 'memory'],
])
/** These hold whatever their caller likes, and name nothing of ours. */
const FREE_FIELDS = ['input', 'payload', 'answers', 'step_agents']

export function* idsIn(input: unknown): Generator<[Subject, string]> {
  if (typeof input !== 'object' || input === null) return
  for (const [field, value] of Object.entries(input)) {
    const subject = ID_FIELDS.get(field)
    if (!subject && !FREE_FIELDS.includes(field)) yield* idsIn(value)
    for (const id of subject ? [value].flat() : []) if (subject && typeof id === 'string') yield [subject, id]
  }
}

/** A feature whose subject is not here gives its own to `Access.locate`. */
export function storedSubjects(sql: Sql): Partial<Record<Subject, Locator>> {
  const own = (table: string) => (id: string) => sql<Place[]>`select project_id from ${sql(table)} where id = ${id}`
  const within = (parent: string, key: string) => (table: string) => (id: string) =>
    sql<
      Place[]
    >`select project_id from ${sql(parent)} where id in (select ${sql(key)} from ${sql(table)} where id = ${id})`
  const inChat = within('chats', 'chat_id')
  const ofTask = (id: Statement) => sql<Place[]>`
    select project_id, actor->>'id' as started_by from tasks join chats on chats.id = chat_id where tasks.id = ${id}`
  return {
    project: (id) => [{ project_id: id }],
    chat: own('chats'),
    task: (id) => ofTask(sql`${id}`),
    request: inChat('permission_requests'),
    grant: own('permission_grants'),
    attachment: inChat('attachments'),
    tool_call: inChat('tool_calls'),
    summary: inChat('summaries'),
    apply: inChat('applies'),
    discard: inChat('discards'),
    comment: inChat('comments'),
    run: own('flow_runs'),
    finding: within('flow_runs', 'run_id')('flow_findings'),
    artifact: inChat('artifacts'),
    review: (id) => ofTask(sql`(select task_id from reviews where id = ${id})`),
    contest: own('contests'),
    landing: own('landings'),
    schedule: own('schedules'),
    notification: (id) => sql<Place[]>`select project_id, user_id from notifications where id = ${id}`,
  }
}

/** The projects that a list is kept to. Null, or none given, stands for all. */
export interface Within {
  projects?: string[] | null
}

/** The condition that keeps a list's rows to those projects. */
export function isWithin(sql: Sql, { projects }: Within, column = 'project_id'): Statement {
  return projects ? sql`${sql(column)} = any(${projects}::text[])` : sql`true`
}
