import type { Api } from '@tenuto/client'
import type { ChatChecks } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { color, note } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { describeChecks, waitForChecks } from './results.ts'

/** Waits for the checks that a turn's end began, and for the decision whether they go back to the agent. */
export async function watchChecks(api: Api, { json }: Invocation, id: string): Promise<ChatChecks | undefined> {
  const { status } = await api.getChecks({ id })
  if (status === 'none') return undefined
  if (status === 'running' && !json) note(color.dim('\nWaiting for the checks…'))
  const checks = await waitForChecks(api, id, ({ settled }) => settled)
  if (!json) note(describeChecks(printableData(checks)))
  return checks
}
