import type { Api } from '@tenuto/client'
import { describeVerdict, type Finding, type FindingState, placeOf } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { color, report } from '../terminal/output.ts'
import { dotted, shortId } from '../terminal/words.ts'
import { findRun } from './find-run.ts'

const ALL = { limit: 500 }

export async function list(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const { id, open_findings } = await findRun(api, invocation, typed)
  report(invocation, await api.listFindings({ id, ...ALL }), ({ items, fixed, previous_run_id }) => {
    const entries = [...items, ...fixed].map((finding) => describe(finding, previous_run_id !== null))
    return [...entries, `${describeVerdict(open_findings)}.`].join('\n\n')
  })
}

export async function post(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await findRun(api, invocation, typed)
  report(invocation, await api.postFindings({ id }), ({ url }) => `Posted to ${url}`)
}

export function dismiss(invocation: Invocation, run: string, finding: string, words: string[]): Promise<void> {
  return update(invocation, run, finding, { state: 'dismissed', reason: words.join(' ') })
}

export function reopen(invocation: Invocation, run: string, finding: string): Promise<void> {
  return update(invocation, run, finding, { state: 'open' })
}

/** Their whole ids. */
export async function findFindings(api: Api, runId: string, typed: string[]): Promise<string[]> {
  const { items } = await api.listFindings({ id: runId, ...ALL })
  return typed.map((start) => byPrefix(items, start, 'finding', `tenuto flow findings ${shortId(runId)}`).id)
}

async function update(
  invocation: Invocation,
  run: string,
  typed: string,
  change: { state: FindingState; reason?: string },
): Promise<void> {
  const { api } = await connect(invocation)
  const [id = ''] = await findFindings(api, (await findRun(api, invocation, run)).id, [typed])
  report(invocation, await api.updateFinding({ id, ...change }), ({ title, state }) => `"${title}" is ${state}.`)
}

function describe(finding: Finding, isRereview: boolean): string {
  const { id, severity, title, state, detail, reason, command, reproduction, previous_id } = finding
  const standing = isRereview && state === 'open' ? (previous_id ? 'still open' : 'new') : state
  const trial = command && `${reproduction?.status.replace('_', ' ') ?? 'running'}: ${command}`
  const more = (state === 'open' ? [detail, trial, reproduction?.output.trimEnd()] : [reason]).flatMap((text) =>
    text ? text.replace(/^/gm, '  ') : [],
  )
  return [
    `${shortId(id)} ${color.bold(title)}`,
    `  ${color.dim(dotted(severity, standing, placeOf(finding)))}`,
    ...more,
  ].join('\n')
}
