import { TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { z } from 'zod'
import { accountOf } from '../budgets/spending.ts'
import { KeyedQueue } from '../keyed-queue.ts'
import { newId } from '../rows/ids.ts'
import type { AgentTools, Caller } from '../tools/agent-tools.ts'
import type { Notifications } from './notifications.ts'

const MOST_AN_HOUR = 10

export function addNotifyTool(tools: AgentTools, sql: Sql, notifications: Notifications): void {
  const inTurn = new KeyedQueue()
  tools.add({
    name: 'notify',
    description: 'Send the user a short notification, for something that they should know while they are away.',
    input: z.object({ message: z.string().trim().min(1).max(900), title: z.string().trim().max(100).optional() }),
    run: async ({ message, title }, caller) => {
      const { path, agent } = await senderOf(sql, caller)
      return inTurn.run(path, async () => {
        const recent = await sql`
          select from notifications where path = ${path} and event = 'message' and created_at > now() - interval '1 hour'`
        if (recent.length >= MOST_AN_HOUR) {
          throw new TenutoError(
            'invalid_state',
            `You have sent ${MOST_AN_HOUR} in the last hour. Say it in your reply.`,
          )
        }
        const text = { title: `${agent}: ${title || 'a message'}`, body: message }
        await notifications.raise({ ...text, key: newId(), projectId: caller.projectId, event: 'message', path })
        return 'Sent.'
      })
    },
  })
}

/** A read-only session's credential may name no task. If several could be the caller, it says what they share. */
async function senderOf(sql: Sql, caller: Caller): Promise<{ path: string; agent: string }> {
  const { task, chatId, agent, group, projectId } = caller
  if (chatId && agent && !task) return { path: `/chats/${chatId}`, agent }
  const candidates = task
    ? [task]
    : await sql<{ id: string; agent: string }[]>`
        select tasks.id, tasks.agent from tasks join chats on chats.id = chat_id where project_id = ${projectId}
          and state = 'running' and tasks.access = 'read_only' and task_group is not distinct from ${group}`
  const accounts = await Promise.all(candidates.map(({ id }) => accountOf(sql, id)))
  return {
    path: shared(accounts.map((account) => account && `/${account.scope}s/${account.id}`)) ?? `/projects/${projectId}`,
    agent: shared(candidates.map((each) => each.agent)) ?? 'An agent',
  }
}

function shared(values: (string | null)[]): string | null {
  return new Set(values).size === 1 ? (values[0] ?? null) : null
}
