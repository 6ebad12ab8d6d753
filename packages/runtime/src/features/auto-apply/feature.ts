import { TenutoError } from '@tenuto/contracts'
import type { Claim } from '../../engine/claim.ts'
import type { TurnEnd } from '../../engine/turn-end.ts'
import { FOLLOW_UP_ORIGINS } from '../../store/actor.ts'
import { checksFeature } from '../checks/feature.ts'
import type { Feature } from '../feature.ts'
import { AutoApplies, queueApply } from './auto-applies.ts'

const SWITCH = new Map([
  ['on', true],
  ['off', false],
])

/** Applies each turn of a chat that has `auto_apply`, by the same way as a person's apply. */
export const autoApplyFeature: Feature<void> = {
  turnHooks: () => ({ atEnd: (claim, end) => (leavesWork(claim, end) ? queueApply(claim.task) : {}) }),

  create(kernel, register) {
    const applies = new AutoApplies({ ...kernel, checks: register.use(checksFeature) })
    const reconciler = register.reconciler({
      name: 'an automatic apply',
      open: () => kernel.sql`select chat_id as id from auto_applies`,
      advance: (chatId) => applies.advance(chatId).then(() => null),
      giveUp: (chatId, reason) => applies.giveUp(chatId, reason),
    })
    // The end of a turn, of its checks and of its review each write to the chat.
    register.on('chat.updated', (chat) => chat.auto_apply && reconciler.wake(chat.id))
    register.slashCommand({
      name: 'auto-apply',
      takes: '[on or off]',
      description: 'Apply each turn when it ends, or stop doing so',
      async run(typed, { chat }) {
        const auto_apply = typed ? SWITCH.get(typed) : !chat.auto_apply
        if (auto_apply === undefined) throw new TenutoError('invalid_request', 'Send /auto-apply with on or off.')
        await kernel.chats.update(chat.id, { auto_apply })
        const message = auto_apply
          ? 'Each turn is now applied when it ends and has passed its checks. /undo takes one back.'
          : 'Changes now stay staged until you apply them.'
        return { kind: 'done', message }
      },
    })
  },
}

function leavesWork({ task, chat }: Claim, { checkpoint, isPlanning }: TurnEnd): boolean {
  if (chat.hidden || isPlanning || !checkpoint) return false
  return checkpoint.paths.length > 0 || (chat.changed_files > 0 && FOLLOW_UP_ORIGINS.includes(task.actor.origin))
}
