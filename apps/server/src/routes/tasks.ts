import { done, type taskRoutes } from '@tenuto/contracts'
import type { Handlers } from '@tenuto/runtime'
import { estimateTokens, loadTask, type Runtime, readToolCall } from '@tenuto/runtime'

export function taskHandlers({ sql, tasks, host }: Runtime): Handlers<typeof taskRoutes> {
  return {
    getTask: ({ id }) => tasks.get(id),
    editTask: ({ id, text }, { actor }) => tasks.edit(id, text, actor),
    cancelTask: ({ id }) => host.cancel(id).then(() => tasks.get(id)),
    retryTask: async ({ id }, { actor }) => ({ task_id: await tasks.retry(id, actor) }),
    continueTask: async ({ id }, { actor }) => ({ task_id: await tasks.continue(id, actor) }),
    getHandoff: async ({ id }) => {
      const { handoff } = await loadTask(sql, id)
      return { text: handoff, tokens: estimateTokens(handoff ?? '') }
    },
    getToolCall: ({ id }) => readToolCall(sql, id),
    answerPermission: ({ id, ...answer }) => host.answer(id, answer).then(() => done),
  }
}
