import { excerpt, MANAGER, type Notice, type Routing } from '@tenuto/contracts'
import type { Feature } from '../feature.ts'
import { isManagerDefault } from './default.ts'
import { doParts } from './parts.ts'
import { route } from './route.ts'

const PART_LENGTH = 80

/** The agent `auto`, which chooses an agent for each message, or splits it among several. */
export const managerFeature: Feature<void> = {
  turnHooks: () => ({
    async beforeTurn({ task, stream }) {
      for (const notice of task.routing ? noticesOf(task.agent, task.routing) : [])
        stream.emit({ type: 'notice', ...notice })
      return undefined
    },
  }),

  create(kernel) {
    kernel.tasks.routeThrough((...asked) => route(kernel, ...asked))
    kernel.preamble.add(doParts(kernel))
    kernel.router.wrap('createChat', async ({ adopt }, { actor }, create) => {
      const chat = await create()
      if (adopt || !isManagerDefault(kernel, actor.id)) return chat
      await kernel.log.write(chat.id, {
        statements: (sql) => [sql`update chats set is_managed = true where id = ${chat.id}`],
      })
      return { ...chat, managed: true }
    })
  },
}

function noticesOf(agent: string, { reason, parts }: Routing): Notice[] {
  const choice = parts.length > 0 ? `split the work, and ${agent} puts it together` : `chose ${agent}`
  return [
    { level: 'info', code: 'routed', text: `${MANAGER} ${choice}: ${reason}.` },
    ...parts.map(
      (part): Notice => ({
        level: 'info',
        code: 'routed_part',
        text: `${part.agent}: ${excerpt(part.prompt, PART_LENGTH)}`,
      }),
    ),
  ]
}
