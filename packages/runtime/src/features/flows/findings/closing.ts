import { kindOf, type RunState } from '@tenuto/conductor'
import type { Finding } from '@tenuto/contracts'
import { listChanges } from '@tenuto/worktrees'
import type { Statement } from '../../../base/ensure.ts'
import { newId } from '../../../base/ids.ts'
import type { Kernel } from '../../feature.ts'
import { insertFinding } from './records.ts'

const CUT_OFF = { status: 'not_run', exit_code: null, output: 'It was stopped.' } as const

interface ClosingRun {
  id: string
  project_id: string
  snapshot: string
  details: { previous_run_id?: string }
}

/**
 * A run's findings as it completes, and the writes that make them so. What the review before left open, and nobody
 * reported again, is fixed. It is carried over if nothing shows that: the code is the same, an agent failed to look at
 * it, or it is a check that did not run.
 */
export async function closeFindings(
  deps: Pick<Kernel, 'sql' | 'layout'>,
  run: ClosingRun,
  { flow, results, findings, earlierFindings }: RunState,
): Promise<Pick<RunState, 'findings' | 'earlierFindings'> & { statements: Statement[] }> {
  const { sql } = deps
  const left = (earlierFindings ?? []).filter(
    ({ id, state }) => state === 'open' && !findings.some(({ previous_id }) => previous_id === id),
  )
  const hasGap = flow.steps.some(
    (step) => kindOf(step) === 'agent' && !step.polish && results.get(step.id)?.status === 'failed',
  )
  const mayBeFixed = left.length > 0 && !hasGap && (await codeHasChanged(deps, run))
  const wasChecked = flow.steps.some(({ id, code }) => code === 'run-checks' && results.get(id)?.status === 'completed')
  const fixed = left.filter(({ path }) => (path === null ? wasChecked : mayBeFixed))
  const carried = left
    .filter((old) => !fixed.includes(old))
    .map((old): Finding => ({ ...old, id: newId(), run_id: run.id, previous_id: old.id }))
  return {
    findings: [...findings, ...carried].map((each) =>
      each.command && !each.reproduction ? { ...each, reproduction: CUT_OFF } : each,
    ),
    earlierFindings: earlierFindings && fixed.map((old) => ({ ...old, state: 'fixed' })),
    statements: [
      ...carried.map((finding) => insertFinding(sql, run.id, finding)),
      sql`update flow_findings set state = 'fixed' where id = any(${fixed.map(({ id }) => id)}::text[]) and state = 'open'`,
      sql`update flow_findings set reproduction = ${JSON.stringify(CUT_OFF)}::text::json
        where run_id = ${run.id} and command is not null and reproduction is null`,
    ],
  }
}

async function codeHasChanged({ sql, layout }: Pick<Kernel, 'sql' | 'layout'>, run: ClosingRun): Promise<boolean> {
  const [previous] = await sql<{ snapshot: string }[]>`
    select snapshot from flow_runs where id = ${run.details.previous_run_id ?? null}`
  return !previous || (await listChanges(layout.store(run.project_id), previous.snapshot, run.snapshot)).length > 0
}
