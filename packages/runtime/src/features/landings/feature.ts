import { landingRoutes } from '@tenuto/contracts'
import type { Feature } from '../feature.ts'
import { listLandings, readLanding } from './landing-rows.ts'
import { Landings } from './landings.ts'
import { sendCause } from './send-cause.ts'

/** The landing queue: several chats, each checked on top of those before it. */
export const landingsFeature: Feature<void> = {
  create(kernel, register) {
    const { sql } = kernel
    const landings = new Landings(kernel, register)
    register.routes(landingRoutes, {
      startLanding: (request, { actor: { id, name } }) => landings.start({ ...request, by: { id, name } }),
      listLandings: (query) => listLandings(sql, query),
      getLanding: ({ id }) => readLanding(sql, id),
      cancelLanding: ({ id }) => landings.cancel(id),
      sendLandingCause: async (request, { actor }) => ({ task_id: await sendCause(kernel, request, actor) }),
    })
  },
}
