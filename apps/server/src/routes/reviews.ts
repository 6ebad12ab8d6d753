import type { reviewRoutes } from '@tenuto/contracts'
import type { Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function reviewHandlers({ reviews }: Runtime): Handlers<typeof reviewRoutes> {
  return {
    listTaskReviews: ({ id, ...query }) => reviews.ofTask(id, query),
    listChatReviews: ({ id, ...query }) => reviews.ofChat(id, query),
    giveVerdict: ({ id, ...verdict }) => reviews.judge(id, verdict),
  }
}
