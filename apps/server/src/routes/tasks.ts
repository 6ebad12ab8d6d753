import { done, type taskRoutes } from '@tenuto/contracts'
import { estimateTokens, loadTask, type Runtime, readToolCall } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function taskHandlers({ sql, tasks, host }: Runtime): Handlers<typeof taskRoutes> {
  return {
    getTask: ({ id }) => tasks.get(id),
    editTask: ({ id, text }) => tasks.edit(id, text),
    cancelTask: ({ id }) => host.cancel(id).then(() => tasks.get(id)),
    retryTask: async ({ id }) => ({ task_id: await tasks.retry(id) }),
    continueTask: async ({ id }) => ({ task_id: await tasks.continue(id) }),
    getHandoff: async ({ id }) => {
      const { handoff } = await loadTask(sql, id)
      return { text: handoff, tokens: estimateTokens(handoff ?? '') }
    },
    getToolCall: ({ id }) => readToolCall(sql, id),
    answerPermission: ({ id, ...answer }) => host.answer(id, answer).then(() => done),
  }
}
