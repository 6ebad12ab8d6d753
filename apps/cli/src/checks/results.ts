import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import {
  BASELINE_WORDS,
  CHECKS_WORDS,
  type ChatChecks,
  type CheckItem,
  type ChecksStatus,
  checksWarning,
  nullOn,
  PROOF_WORDS,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { color, note } from '../terminal/output.ts'
import { printableData } from '../terminal/printable.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { indent } from '../terminal/words.ts'

const POLL_MS = 300
const SHOWN_LINES = 40

const PAINTS: Record<ChecksStatus, (text: string) => string> = {
  none: color.dim,
  running: color.cyan,
  passed: color.green,
  failed: color.red,
  stale: color.yellow,
}

/** For a table. */
export function checksCell(status: ChecksStatus): string {
  return status === 'none' ? '' : PAINTS[status](status)
}

/** The checks must have been made printable. */
export function describeChecks({ status, items, proof }: ChatChecks, { withOutput = true } = {}): string {
  const lines = items.flatMap((item) => describeItem(item, withOutput))
  const proven = proof ? [(proof === 'proven' ? color.green : color.yellow)(PROOF_WORDS[proof])] : []
  return [PAINTS[status](CHECKS_WORDS[status]), ...[...lines, ...proven].map((line) => indent(line))].join('\n')
}

function describeItem({ command, status, output, baseline }: CheckItem, withOutput: boolean): string[] {
  if (status !== 'failed') return [`${status === 'passed' ? color.green('✓') : color.dim('…')} ${command}`]
  const heading = `${color.red('✗')} ${command}${baseline ? color.dim(` (${BASELINE_WORDS[baseline]})`) : ''}`
  const end = output.trimEnd().split('\n').slice(-SHOWN_LINES).join('\n')
  return withOutput && end ? [heading, indent(end)] : [heading]
}

/** Says on standard error how a chat's checks stand, if it has any. */
export async function showChecks(api: Api, id: string): Promise<ChatChecks> {
  const checks = await api.getChecks({ id })
  if (checks.status !== 'none') note(describeChecks(printableData(checks), { withOutput: false }))
  return checks
}

/** Before an apply: a failure needs the user's consent, and any other state is shown. */
export async function confirmChecks(
  api: Api,
  invocation: Invocation,
  id: string,
  options: { yes?: boolean },
): Promise<void> {
  const warning = checksWarning(await (invocation.json ? api.getChecks({ id }) : showChecks(api, id)))
  if (warning) await requireConsent(invocation, options, warning, 'checks_failed')
}

/** Checks outlive a restart, so the wait does too. */
export async function waitForChecks(
  api: Api,
  id: string,
  isOver: (checks: ChatChecks) => boolean,
): Promise<ChatChecks> {
  for (; ; await sleep(POLL_MS)) {
    const checks = await api.getChecks({ id }).catch(nullOn('daemon_unreachable', 'shutting_down'))
    if (checks && isOver(checks)) return checks
  }
}
