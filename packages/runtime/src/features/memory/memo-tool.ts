import { Id, MemoText, TenutoError } from '@tenuto/contracts'
import { addMemoLine, asData, type Memory, readMemo, removeMemoLine } from '@tenuto/memory'
import { z } from 'zod'
import type { AgentTools } from '../../engine/agent-tools.ts'
import { writerOf } from './knowledge-tools.ts'

export function addMemoTool(tools: AgentTools, memory: Memory): void {
  tools.add({
    name: 'memory_memo',
    needs: 'write project',
    personal: true,
    description:
      'Keep your own memo, which your next sessions in this project start with. `open` notes unfinished work, `about_user` notes how this user likes to work with you, and `close` takes the id of a line to remove. It answers with the memo.',
    input: z.object({ open: MemoText.optional(), about_user: MemoText.optional(), close: Id.optional() }),
    offeredTo: ({ access }) => access === 'write',
    run: async ({ open, about_user, close }, caller) => {
      const { projectId: project_id, agent, task } = caller
      const by = writerOf(caller)
      const user_id = task?.actor.id
      if (about_user && !user_id) throw new TenutoError('invalid_state', 'A note on the user needs a running turn.')
      const lines = await memory.write(async (writing) => {
        // The instructions are the user's alone, and a note on one user is not for another's turn.
        const own = async (): ReturnType<typeof readMemo> =>
          (await readMemo(writing.sql, project_id, agent)).filter(
            (line) => line.kind === 'loop' || line.user_id === user_id,
          )
        if (close && !(await own()).some(({ id }) => id === close))
          throw new TenutoError('not_found', `Your memo has no loop or note "${close}".`)
        if (close) await removeMemoLine(writing, close)
        if (open) await addMemoLine(writing, { project_id, agent, kind: 'loop', text: open }, by)
        if (about_user) await addMemoLine(writing, { project_id, agent, kind: 'user', user_id, text: about_user }, by)
        return own()
      })
      // The answer stays in the transcript, so in a shared project it leaves out the notes on the user.
      const isShared = memory.audienceOf(project_id).userId === null
      const shown = lines.filter(({ kind, text }) => kind === 'loop' || !isShared || text === about_user)
      const listed = shown.map(({ kind, text, id }) => `- ${kind === 'loop' ? 'Open' : 'User'}: ${text} (id ${id})`)
      return listed.length > 0 ? asData(listed.join('\n')) : 'Your memo is empty.'
    },
  })
}
