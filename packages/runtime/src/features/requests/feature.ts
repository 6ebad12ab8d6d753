import { requestRoutes } from '@tenuto/contracts'
import type { Feature } from '../feature.ts'
import { answerAndContinue, recallRequests } from './cut-off.ts'

/** Sees to requests that wait: settles them when the rules change, and lets a person answer one after a restart. */
export const requestsFeature: Feature<void> = {
  create(kernel, register) {
    // A grant, a change of permissions and a new request each come with this event. A worker looks for itself.
    register.on('chat.updated', () => void kernel.permissions.review())
    kernel.preamble.add((turn) => recallRequests(kernel, turn))
    register.routes(requestRoutes, {
      answerAndContinue: async ({ id, ...answer }, { actor }) => ({
        task_id: await answerAndContinue(kernel, id, answer, actor),
      }),
    })
  },
}
