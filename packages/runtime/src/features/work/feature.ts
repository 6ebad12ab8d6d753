import { done, fenced, WorkFields, type WorkItem, workRoutes } from '@tenuto/contracts'
import { z } from 'zod'
import type { Caller } from '../../engine/agent-tools.ts'
import type { Feature, Kernel } from '../feature.ts'
import AS_DATA from './as-data.md?raw'
import { addWork, claimWork, deleteWork, endClaim, listWork, MOST_UNDONE, updateWork } from './work-items.ts'

const MOST_SHOWN = 50

/** A project's list of open work, which people and agents add to and agents claim from. */
export const workFeature: Feature<void> = {
  create(kernel, register) {
    const { sql } = kernel
    addWorkTools(kernel)
    register.routes(workRoutes, {
      listWork: (query) => listWork(sql, query),
      addWork: ({ id, ...fields }, { actor }) => addWork(sql, id, fields, { name: actor.name, chatId: null }),
      updateWork: (change) => updateWork(sql, change),
      deleteWork: ({ id, item_id }) => deleteWork(sql, id, item_id).then(() => done),
    })
  },
}

function addWorkTools({ sql, tools }: Kernel): void {
  const offeredTo = ({ access }: Caller): boolean => access === 'write'
  /** A sub-agent's own chat is hidden and short-lived, so it acts for the user's. */
  const chatOf = async ({ chatId }: Caller): Promise<string> => {
    const [chat] = await sql<{ id: string }[]>`select coalesce(owner_id, id) as id from chats where id = ${chatId}`
    return chat?.id ?? ''
  }

  tools.add({
    name: 'work_list',
    needs: 'read project',
    readOnly: true,
    description: "List the project's open work.",
    input: z.object({}),
    offeredTo,
    async run(_, caller) {
      const chatId = await chatOf(caller)
      const { items } = await listWork(sql, { id: caller.projectId, limit: MOST_UNDONE })
      const free = [...items.filter(({ chat_id }) => chat_id === chatId), ...items.filter(({ chat_id }) => !chat_id)]
      const shown = free.slice(0, MOST_SHOWN).map(({ id, title, added_by, chat_id }) => ({
        id,
        title,
        added_by,
        ...(chat_id && { claimed_by_you: true }),
      }))
      const more = free.length > MOST_SHOWN ? `\n${free.length - MOST_SHOWN} later items are left out.` : ''
      return shown.length > 0 ? asData(shown) + more : 'There is none.'
    },
  })
  tools.add({
    name: 'work_add',
    needs: 'write project',
    description: "Add to the project's open work, for later or for another agent.",
    input: WorkFields,
    offeredTo,
    async run(fields, caller) {
      const { id } = await addWork(sql, caller.projectId, fields, { name: caller.agent, chatId: await chatOf(caller) })
      return `Added, with the id ${id}.`
    },
  })
  tools.add({
    name: 'work_update',
    needs: 'write project',
    description: 'Claim an item of work before you begin it, which gives its detail. Then finish or release it.',
    input: z.object({ id: z.string(), action: z.enum(['claim', 'finish', 'release']) }),
    offeredTo,
    async run({ id, action }, caller) {
      const claim = { projectId: caller.projectId, chatId: await chatOf(caller), itemId: id }
      if (action !== 'claim') return `It is ${(await endClaim(sql, claim, action)).status}.`
      const { title, detail, added_by } = await claimWork(sql, claim)
      return `It is yours. ${asData([{ title, detail, added_by }])}`
    },
  })
}

function asData(items: Partial<WorkItem>[]): string {
  return `${AS_DATA.trim()}\n${fenced(items.map((item) => JSON.stringify(item)).join('\n'), 'json')}`
}
