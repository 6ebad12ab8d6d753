import { TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { z } from 'zod'
import { newId } from '../../base/ids.ts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { AgentTools, Caller } from '../../engine/agent-tools.ts'
import { accountOf } from '../budgets/spending.ts'
import type { Notifications } from './notifications.ts'

export const MOST_AN_HOUR = 10

export function addNotifyTool(tools: AgentTools, sql: Sql, notifications: Notifications): void {
  const inTurn = new KeyedQueue()
  tools.add({
    name: 'notify',
    needs: 'write project',
    description: 'Send the user a short notification, for something that they should know while they are away.',
    input: z.object({ message: z.string().trim().min(1).max(900), title: z.string().trim().max(100).optional() }),
    run: async ({ message, title }, caller) => {
      const path = await pathOf(sql, caller)
      return inTurn.run(path, async () => {
        const recent = await sql`
          select from notifications where path = ${path} and event = 'message' and created_at > now() - interval '1 hour'`
        if (recent.length >= MOST_AN_HOUR) {
          throw new TenutoError(
            'invalid_state',
            `You have sent ${MOST_AN_HOUR} in the last hour. Say it in your reply.`,
          )
        }
        const text = { title: `${caller.agent}: ${title || 'a message'}`, body: message }
        await notifications.raise({
          ...text,
          key: newId(),
          projectId: caller.projectId,
          userId: caller.task?.actor.id,
          event: 'message',
          path,
        })
        return 'Sent.'
      })
    },
  })
}

/** The page that it is about. A caller that is not known is one of a run's steps, or of a project's chats in Ask mode. */
async function pathOf(sql: Sql, { task, chatId, group, projectId }: Caller): Promise<string> {
  const account = task && (await accountOf(sql, task.id))
  if (account) return `/${account.scope}s/${account.id}`
  if (chatId) return `/chats/${chatId}`
  return group ? `/runs/${group}` : `/projects/${projectId}`
}
