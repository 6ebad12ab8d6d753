import { type Adoption, adoptionRoutes, type Chat } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
import { adopt, listNativeSessions } from './adopt.ts'
import { recallToolCalls } from './recall.ts'

export interface AdoptionApi {
  /** `create` makes the empty chat, once the session has been read. */
  adopt(projectId: string, adoption: Adoption, create: () => Promise<Chat>): Promise<Chat>
}

/** Makes a chat of a session that was begun in an agent's own program. */
export const adoptionFeature: Feature<AdoptionApi> = {
  create(kernel, register) {
    kernel.preamble.add((turn) => recallToolCalls(kernel, turn))
    register.routes(adoptionRoutes, {
      listNativeSessions: async ({ id, agent, ...query }) =>
        slicePage(await listNativeSessions(kernel, id, agent), query),
    })
    return { adopt: (...given) => adopt(kernel, ...given) }
  },
}
