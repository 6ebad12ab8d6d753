import { checkRoutes, done } from '@tenuto/contracts'
import type { Claim } from '../../engine/claim.ts'
import type { TurnEnd } from '../../engine/turn-end.ts'
import type { Feature } from '../feature.ts'
import { notificationsFeature } from '../notifications/feature.ts'
import { CheckedApplies } from './checked-applies.ts'
import { Checks } from './checks.ts'
import { openRun } from './run-row.ts'

type ChecksApi = Checks & { applies: CheckedApplies }

/** Runs the project's checks on what each turn leaves. Other features read the results with `ofChat`. */
export const checksFeature: Feature<ChecksApi> = {
  turnHooks: ({ settings }) => ({
    atEnd(claim, end) {
      const commands = (leavesUncheckedWork(claim, end) && settings.read(claim.project).checks) || []
      return commands.length > 0 ? openRun({ chatId: claim.chat.id, taskId: claim.task.id, commands }) : {}
    },
  }),

  create(kernel, register) {
    const checks = new Checks({ ...kernel, notifications: register.use(notificationsFeature) }, register)
    const applies = new CheckedApplies(kernel)
    kernel.chats.whenStopped(async (chatId) => applies.stop(chatId))
    register.lifecycle({ stop: async () => void applies.stop() })
    kernel.chats.whenStopped((chatId, taskIds) => checks.stop(chatId, taskIds))
    register.routes(checkRoutes, {
      getChecks: ({ id }) => checks.ofChat(id),
      runChecks: ({ id, prove = false }) => checks.run(id, prove).then(() => done),
      sendChecks: async ({ id }, { actor }) => ({ task_id: await checks.send(id, actor) }),
    })
    return Object.assign(checks, { applies })
  },
}

/** Its own changes, or those of a hand edit or a sync before it. A sub-agent's are checked in its parent's chat. */
function leavesUncheckedWork({ chat }: Claim, { checkpoint }: TurnEnd): boolean {
  if (chat.hidden || !checkpoint) return false
  return checkpoint.paths.length > 0 || (chat.changed_files > 0 && chat.checks?.checkpoint !== checkpoint.commit)
}
