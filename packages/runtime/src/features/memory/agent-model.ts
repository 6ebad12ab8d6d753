import type { AgentPool } from '@tenuto/agents'
import { isTerminal, type Task } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { MemoryModel } from '@tenuto/memory'
import { newId } from '../../base/ids.ts'
import type { Tasks } from '../../engine/tasks.ts'
import type { Chats } from '../../services/chats/chats.ts'
import type { ChatHost } from '../../store/chat-host.ts'

const TITLE = 'Memory work'

export interface AgentModelDependencies {
  sql: Sql
  host: ChatHost
  pool: AgentPool
  chats: Chats
  tasks: Tasks
}

/** Asks an agent, as a read-only task in a hidden chat. The chat holds copies of other chats' words, so it goes afterwards. */
export function agentModel(deps: AgentModelDependencies, agent: string): MemoryModel {
  const { host, pool, chats, tasks } = deps
  return async ({ projectId, system, prompt, signal }) => {
    await pool.choose({ agent, access: 'read_only' })
    const chat = await chats.create({ project_id: projectId, title: TITLE, access: 'read_only', hidden: true })
    const id = newId()
    let stopListening = (): void => {}
    const ended = new Promise<void>((resolve) => {
      stopListening = host.onTaskTerminal((taskId) => (taskId === id ? resolve() : undefined))
    })
    const cancel = (): void => void host.cancel(id).catch(() => {})
    try {
      await tasks.queue({
        id,
        chatId: chat.id,
        kind: 'memory',
        access: 'read_only',
        agent,
        text: `${system}\n${prompt}`,
        unattended: true,
      })
      signal.addEventListener('abort', cancel)
      if (signal.aborted) cancel()
      await ended
      return outputOf(await tasks.get(id))
    } finally {
      signal.removeEventListener('abort', cancel)
      stopListening()
      await chats.delete(chat.id, true)
    }
  }
}

/** At start: ends and deletes what a crash left of such chats. Their jobs run again. */
export async function removeLeftovers({ sql, host, chats, tasks }: AgentModelDependencies): Promise<void> {
  const left = await sql<{ id: string; task_id: string | null }[]>`
    select chats.id, tasks.id as task_id from chats left join tasks on chat_id = chats.id
    where hidden and title = ${TITLE} and coalesce(kind, 'memory') = 'memory'`
  for (const { id, task_id } of left) {
    if (task_id) await host.cancel(task_id)
    if (!task_id || isTerminal((await tasks.get(task_id)).state)) await chats.delete(id, true)
  }
}

function outputOf({ state, output, error, agent }: Task): string {
  if (state === 'completed') return output
  throw new Error(error?.message ?? `${agent} was stopped before it answered.`)
}
