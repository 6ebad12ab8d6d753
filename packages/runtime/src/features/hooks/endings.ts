import type { SessionSpec } from '@tenuto/agents'
import type { Sql } from '@tenuto/db'
import type { ChatHost } from '../../store/chat-host.ts'
import { type Hooks, scopeOf } from '../../store/hooks.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { FrontHooks } from './front-hooks.ts'

/** For the pool's `onSessionEnded`. */
export function fireSessionEnds(hooks: Hooks): (spec: SessionSpec, status: string) => void {
  return ({ projectId, chatId, agent }, status) => {
    if (!projectId) return
    const scope = { project_id: projectId, chat_id: chatId, agent_name: agent }
    const crashed = status === 'crashed'
    void hooks.fire(crashed ? 'agent.crashed' : 'agent.stopped', scope)
    void hooks.fire('session.stop', { ...scope, crashed })
  }
}

/** The front hears of every task's end, wherever it ran and whether or not it began. */
export function fireTaskEnds(sql: Sql, host: ChatHost, hooks: FrontHooks): void {
  async function fire(taskId: string): Promise<void> {
    if (!(await hooks.hookedAnywhere(['message.completed', 'turn.end', 'task.ended']))) return
    const [task] = await sql<(TaskRow & { project_id: string; reply: string | null })[]>`
      select tasks.*, project_id, (select text from messages where task_id = tasks.id and role = 'assistant') as reply
      from tasks join chats on chats.id = chat_id where tasks.id = ${taskId}`
    if (!task) return
    const { kind, state, reply, changed_paths } = task
    const scope = scopeOf(task, task.project_id)
    const ending = { ...scope, state, error: task.error?.message ?? null }
    if (kind === 'turn' && state === 'completed') await hooks.fire('message.completed', { ...scope, text: reply ?? '' })
    if (kind !== 'command' && task.started_at) await hooks.fire('turn.end', { ...ending, changed_paths })
    await hooks.fire('task.ended', ending)
  }
  host.onTaskTerminal((taskId) => hooks.track(fire(taskId)))
}
