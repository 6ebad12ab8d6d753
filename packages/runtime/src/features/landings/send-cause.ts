import { canSendBack, fenced, type RouteInput, type Routes, TenutoError } from '@tenuto/contracts'
import { found } from '../../base/ids.ts'
import { type Actor, through } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'
import FAILED from './failed-together.md?raw'
import { loadLanding } from './landing-rows.ts'

/** The chat is synced first, so that its agent has before it the very merge that failed. Gives the task. */
export async function sendCause(
  { sql, changes, tasks }: Kernel,
  { id, chat_id, ...choice }: RouteInput<Routes['sendLandingCause']>,
  actor: Actor,
): Promise<string> {
  const named = (await loadLanding(sql, id)).entries.filter((entry) => entry.chat_id === chat_id)
  const entry = found(named, 'chat in this landing', chat_id)
  if (!canSendBack(entry)) {
    throw new TenutoError('invalid_state', 'That chat met no conflict or failed check that its agent could mend.')
  }
  const { task_id } = await changes.sync.run(chat_id, { resolve: true, ...choice }, actor)
  if (entry.status === 'checks_failed') {
    return tasks.send(
      chat_id,
      { text: `${FAILED.trim()}\n\n${fenced(entry.output)}`, ...choice },
      through('checks', actor),
    )
  }
  if (task_id) return task_id
  throw new TenutoError('invalid_state', 'The conflict is gone, and the chat is now up to date. Land it again.')
}
