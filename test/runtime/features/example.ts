import { z } from 'zod'
import type { Feature } from '../../../packages/runtime/src/features/feature.ts'
import { systemMessage } from '../../../packages/runtime/src/store/chat-log.ts'

export const tallyFeature: Feature<void> = {
  create({ sql, log, tools }, register) {
    const countTurns = async (chatId: string): Promise<number> =>
      (await sql`select from tasks where chat_id = ${chatId} and state = 'completed'`).length

    tools.add({
      name: 'tally',
      needs: 'read project',
      description: 'Count the turns that this chat has completed.',
      input: z.object({}),
      readOnly: true,
      run: async (_, { chatId }) => `${chatId ? await countTurns(chatId) : 0}`,
    })
    register.onTaskTerminal(async ({ chat_id }) => {
      // An event can come twice, so this looks before it writes.
      const told = await sql`select from messages where chat_id = ${chat_id} and parts->0->>'code' = 'tally'`
      if (told.length > 0 || (await countTurns(chat_id)) < 3) return
      await log.write(chat_id, systemMessage(chat_id, { level: 'info', code: 'tally', text: 'Three turns so far.' }))
    })
  },
}
