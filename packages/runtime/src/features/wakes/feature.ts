import { wakeRoutes } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import { periodic } from '../../base/reconciler.ts'
import type { Feature } from '../feature.ts'
import { listWakes } from './decisions.ts'
import { HeartbeatFiles } from './heartbeat-files.ts'
import { Wakes } from './wakes.ts'

const READ_FILES_EVERY_MS = 30_000

/** Prompts to idle agents, by their heartbeat files. */
export const wakesFeature: Feature<Wakes> = {
  create(kernel, register) {
    const wakes = new Wakes(kernel, register)
    register.onTaskTerminal(({ chat_id }) => wakes.afterChangeIn(chat_id))
    register.on('chat.updated', ({ id, status }) => status !== 'working' && wakes.afterChangeIn(id))
    register.reconciler(
      periodic(
        'the heartbeat files',
        () => READ_FILES_EVERY_MS,
        () => wakes.followFiles(),
      ),
    )
    const files = new HeartbeatFiles(kernel, () => wakes.followFiles())
    register.routes(wakeRoutes, {
      getHeartbeat: ({ agent }) => files.read(agent),
      saveHeartbeat: (save, { actor }) => files.save(save, actor),
      listHeartbeatVersions: async ({ agent, ...query }) => slicePage(await files.versions(agent), query),
      rollBackHeartbeat: (request, { actor }) => files.rollBack(request, actor),
      getWakeStatus: (_, call) => wakes.status(call),
      listWakes: (query, { projects }) => listWakes(kernel.sql, { ...query, projects }),
      getSessionHealth: ({ id }) => wakes.health(id),
      wakeChat: ({ id }, { actor }) => wakes.wakeNow(id, actor),
    })
    return wakes
  },
}
