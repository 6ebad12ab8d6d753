import { reviewRoutes, Verdict } from '@tenuto/contracts'
import { checksFeature } from '../checks/feature.ts'
import type { Feature } from '../feature.ts'
import { AgentRequests } from './agent-requests.ts'
import { askForReview } from './review-row.ts'
import { Reviews } from './reviews.ts'

/** The review gate: a second agent checks a turn, and a rejection sends the first back to work. */
export const reviewsFeature: Feature<Reviews> = {
  turnHooks: ({ settings }) => ({
    atEnd: (claim, end) => askForReview(claim, end, settings.read(claim.project).review),
  }),

  create(kernel, register) {
    const reviews = new Reviews({ ...kernel, checks: register.use(checksFeature) }, register)
    new AgentRequests({ ...kernel, reviews }, register)
    kernel.tools.add({
      name: 'submit_review',
      needs: 'write project',
      description: 'Give your verdict on the work that you were asked to review. Call it once, when you are done.',
      input: Verdict,
      readOnly: true,
      offeredTo: async (caller) => (await reviews.boundTo(caller)) !== null,
      run: (verdict, caller) => reviews.submit(caller, verdict),
    })
    register.routes(reviewRoutes, {
      requestReview: ({ id, ...choices }) => reviews.request(id, choices),
      listTaskReviews: ({ id, ...query }) => reviews.ofTask(id, query),
      listChatReviews: ({ id, ...query }) => reviews.ofChat(id, query),
      giveVerdict: ({ id, ...verdict }) => reviews.judge(id, verdict),
    })
    return reviews
  },
}
