import { done, warmRoutes } from '@tenuto/contracts'
import type { Feature } from '../feature.ts'
import { SpareKeeper } from './spare-keeper.ts'
import { Warming } from './warming.ts'

/** Does ahead of a chat's first message what that would wait for: the worktree, its set-up and the agent's start. */
export const readinessFeature: Feature<void> = {
  create(kernel, register) {
    const keeper = new SpareKeeper(kernel)
    const reconciler = register.reconciler({
      name: "a project's spare worktrees",
      open: () => kernel.known.all(),
      advance: (projectId, signal) => keeper.advance(projectId, signal),
    })
    register.on('chat.updated', async ({ project_id }) => {
      if (await keeper.noteActivity(project_id)) reconciler.wake(project_id)
    })
    kernel.known.listen((projects) => {
      for (const { id } of projects) reconciler.wake(id)
    })
    const warming = new Warming(kernel)
    register.lifecycle({ stop: () => warming.settled() })
    register.routes(warmRoutes, {
      warmChat: ({ id, agent }, { actor }) => warming.begin(id, actor, agent).then(() => done),
    })
  },
}
