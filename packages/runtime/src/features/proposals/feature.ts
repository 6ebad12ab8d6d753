import { proposalRoutes } from '@tenuto/contracts'
import type { Feature } from '../feature.ts'
import { notificationsFeature } from '../notifications/feature.ts'
import { Proposals } from './proposals.ts'

/** What agents may ask for and only an admin can grant. Other features `define` the kinds. */
export const proposalsFeature: Feature<Proposals> = {
  create(kernel, register) {
    const proposals = new Proposals({ ...kernel, notifications: register.use(notificationsFeature) })
    register.routes(proposalRoutes, {
      listProposals: (query, { actor }) => proposals.list(query, kernel.access.projectsOf(actor)),
      answerProposal: ({ id, approve }, { actor }) => proposals.answer(id, approve, actor),
    })
    return proposals
  },
}
