import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import type { Task } from '@tenuto/contracts'

const POLL_MS = 200

/** The turn with which the daemon carries on unasked, if this one met a usage limit. */
export async function turnAfterLimit(api: Api, { id, error }: Task): Promise<string | null> {
  if (error?.code !== 'usage_limit') return null
  for (;;) {
    const { settled, task_id } = await api.getAfterLimit({ id })
    if (settled) return task_id
    await sleep(POLL_MS)
  }
}
