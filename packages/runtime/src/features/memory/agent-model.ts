import type { Task } from '@tenuto/contracts'
import type { MemoryModel } from '@tenuto/memory'
import { newId } from '../../base/ids.ts'
import type { Reconciled } from '../../base/reconciler.ts'
import { type Actor, through } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'

const TITLE = 'Memory work'

/** Asks an agent, as a read-only task in a hidden chat. The chat holds copies of other chats' words, so it goes afterwards. */
export function agentModel({ pool, chats, tasks, childRuns }: Kernel, named: string, actor: Actor): MemoryModel {
  return async ({ projectId, system, prompt, signal }) => {
    const { name: agent } = await pool.choose({ agent: named, access: 'read_only' })
    const chat = { id: newId(), projectId, title: TITLE, access: 'read_only' } as const
    const task = {
      actor: through('agent', actor),
      kind: 'memory',
      agent,
      text: `${system}\n${prompt}`,
      unattended: true,
    }
    try {
      const id = await childRuns.start(chat, async () => task)
      await childRuns.wait([id], signal)
      await childRuns.stop([id])
      return outputOf(await tasks.get(id))
    } finally {
      await chats.delete(chat.id, true)
    }
  }
}

/** What a crash left of such chats is ended and deleted at start. Their jobs run again. */
export function leftoverChats({ sql, chats, childRuns }: Kernel): Reconciled {
  const started = new Date()
  return {
    name: "a chat of memory's",
    open: () => sql`select chats.id from chats left join tasks on chat_id = chats.id
      where hidden and chats.created_at < ${started}::timestamptz and title = ${TITLE} and coalesce(kind, 'memory') = 'memory'`,
    async advance(chatId) {
      const tasks = await sql<{ id: string }[]>`select id from tasks where chat_id = ${chatId}`
      await childRuns.stop(tasks.map(({ id }) => id))
      return chats.delete(chatId, true).then(() => null)
    },
  }
}

function outputOf({ state, output, error, agent }: Task): string {
  if (state === 'completed') return output
  throw new Error(error?.message ?? `${agent} was stopped before it answered.`)
}
