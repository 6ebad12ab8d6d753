import { type Access, isTerminal, type TaskError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../base/ensure.ts'
import { storable } from '../base/storable.ts'
import { awakeSince } from '../base/time-asleep.ts'
import type { ChatRow } from '../store/chat-row.ts'
import type { Core } from '../store/core.ts'
import type { TaskRow } from '../store/task-row.ts'
import type { ChatWorktrees } from '../workspace/chat-worktrees.ts'
import type { Snapshots } from '../workspace/snapshots.ts'
import type { NewTask, Tasks } from './tasks.ts'

interface Dependencies extends Pick<Core, 'sql' | 'events' | 'host' | 'pool'> {
  tasks: Tasks
  snapshots: Snapshots
  worktrees: ChatWorktrees
}

export interface HiddenChat {
  id: string
  projectId: string
  title: string
  access: Access
  /** The user's chat that it works for, and is deleted with. */
  ownerId?: string
  /** With no owner: a query for the id of a chat that has the same readers. */
  readLike?: Statement
  permissions?: ChatRow['permissions']
  folder?: string | null
}

export interface ChildLimits {
  /** Counted from `since`, but for time asleep. While that is null, as for a task that waits for a slot, no time passes. */
  timeoutMs: number
  since: Date | null
  /** How many more times it may start afresh after a restart has cut it off. */
  retriesLeft: number
}

export type ChildStatus =
  | { status: 'running'; msLeft: number }
  | { status: 'completed' | 'timed_out' | 'retry' }
  /** With no error, it was stopped. */
  | { status: 'failed'; error: TaskError | null }

/** What a child's task has come to, for its feature's reconciler to act on. A task that is gone counts as cut off. */
export function childStatus(task: Pick<TaskRow, 'state' | 'error'> | null, limits: ChildLimits): ChildStatus {
  const { state = 'interrupted', error = null } = task ?? {}
  if (state === 'completed') return { status: 'completed' }
  if (state === 'interrupted' && limits.retriesLeft > 0) return { status: 'retry' }
  if (isTerminal(state)) return { status: 'failed', error }
  const msLeft = limits.timeoutMs - (limits.since ? awakeSince(limits.since) : 0)
  return msLeft > 0 ? { status: 'running', msLeft } : { status: 'timed_out' }
}

/** It changes nothing if the chat is there already. */
export function insertHiddenChat(sql: Sql, chat: HiddenChat): Statement {
  const like = chat.readLike ?? sql`${chat.ownerId ?? null}`
  return sql`insert into chats (id, project_id, title, hidden, access, owner_id, permissions, folder, conversation_id, in_group)
    values (${chat.id}, ${chat.projectId}, ${storable(chat.title)}, true, ${chat.access}, ${chat.ownerId ?? null},
      ${chat.permissions ?? 'edits'}, ${chat.folder ?? null}, (select conversation_id from chats where id = (${like})),
      exists (select from chats where id = (${like}) and in_group))
    on conflict (id) do nothing`
}

/** Work that a feature gives to an agent: one task in a hidden chat, from its start to the release of what it held. */
export class ChildRuns {
  constructor(private readonly deps: Dependencies) {}

  /** Gives the task's id. `describe` is called once the chat exists, so that it can give the chat files. */
  async start(chat: HiddenChat, describe: () => Promise<Omit<NewTask, 'chatId' | 'access'>>): Promise<string> {
    const { sql, tasks } = this.deps
    await insertHiddenChat(sql, chat)
    return tasks.queue({ ...(await describe()), chatId: chat.id, access: chat.access })
  }

  /** Resolves to the tasks' rows once all have ended, or as they are when `until` aborts. */
  async wait(ids: string[], until?: AbortSignal): Promise<TaskRow[]> {
    const { sql, events } = this.deps
    let wake = (): void => {}
    const onAbort = (): void => wake()
    const stopListening = events.onTaskTerminal(({ id }) => ids.includes(id) && wake())
    until?.addEventListener('abort', onAbort)
    try {
      for (;;) {
        const changed = new Promise<void>((resolve) => {
          wake = resolve
        })
        const tasks = await sql<TaskRow[]>`select * from tasks where id = any(${ids}::text[])`
        if (until?.aborted || tasks.every(({ state }) => isTerminal(state))) return tasks
        await changed
      }
    } finally {
      stopListening()
      until?.removeEventListener('abort', onAbort)
    }
  }

  /** Resolves once they have ended. */
  async stop(ids: string[]): Promise<void> {
    await Promise.all(ids.map((id) => this.deps.host.cancel(id)))
    await this.wait(ids)
  }

  /**
   * Ends its agent and frees its files; a writer's checkpoint stays. False if its task is still open: that is told to
   * stop, and its end is the time to ask again.
   */
  async release(projectId: string, task: Pick<TaskRow, 'id' | 'chat_id' | 'state' | 'access'>): Promise<boolean> {
    const { host, pool, snapshots, worktrees } = this.deps
    const { id, chat_id, state, access } = task
    if (!isTerminal(state)) return host.cancel(id).then(() => false)
    await pool.close(chat_id)
    if (access === 'write') await host.exclusive(chat_id, () => worktrees.release(chat_id))
    else await snapshots.release(projectId, chat_id)
    return true
  }
}
