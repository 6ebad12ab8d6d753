import { graphOf, labelOf, loopOf, planSteps } from '@tenuto/conductor'
import {
  countOpen,
  type Finding,
  type Page,
  type PageQuery,
  type Run,
  type RunStep,
  type RunSummary,
  sumUsage,
  type Usage,
  verdictOf,
} from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { pageByTime, pageFrom } from '../../base/pages.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import { keyOf, loadRun, type RunRow, readTexts, type StepRow } from './run-row.ts'

type SummaryRow = Omit<RunRow, 'definition' | 'actor' | 'report' | 'citations'> & { waiting: boolean }

type OpenFinding = Pick<Finding, 'run_id' | 'severity' | 'state'>

/** One attempt at one step. */
interface Attempt {
  id: string
  task_group: string
  model: string | null
  usage: Usage | null
}

export async function readRun(sql: Sql, id: string): Promise<Run> {
  const loaded = await loadRun(sql, id)
  const { run, steps } = loaded
  const [attempts, findings, inputs, outputs, errors] = await Promise.all([
    readAttempts(sql, [id]),
    readOpenFindings(sql, [id]),
    readTexts(sql, loaded, 'input'),
    readTexts(sql, loaded, 'output'),
    readTexts(sql, loaded, 'stderr'),
  ])
  const graph = graphOf(run.definition)
  return {
    ...toSummary({ ...run, waiting: steps.some(({ status }) => status === 'waiting') }, attempts, findings),
    report: run.report,
    citations: run.citations,
    steps: planSteps(run.definition, run.band, run.fast).flatMap(({ step, wave }) => {
      const isRepeated = loopOf(run.definition, step.id) !== undefined
      return steps
        .filter((row) => row.step_id === step.id)
        .map((row) => ({
          ...toStep(row, attempts),
          ...{ label: labelOf(step), optional: step.optional, wave, needs: graph.get(step.id) ?? [] },
          round: isRepeated ? row.round : null,
          input: inputs.get(keyOf(row)) ?? null,
          output: outputs.get(keyOf(row)) ?? null,
          stderr: errors.get(keyOf(row)) ?? null,
        }))
    }),
  }
}

export async function listRuns(
  sql: Sql,
  query: PageQuery & Within & { project_id?: string },
): Promise<Page<RunSummary>> {
  const { isOnPage, cursor } = pageByTime(sql, sql`created_at`, query.cursor)
  const rows = await sql<(SummaryRow & { cursor: string })[]>`
    select id, project_id, chat_id, flow_name, band, fast, input, agent, model, snapshot, os_enforced, details, status,
      error, created_at, ended_at, ${cursor} as cursor,
      status = 'running' and exists (select from flow_steps where run_id = id and flow_steps.status = 'waiting') as waiting
    from flow_runs
    where ${query.project_id === undefined ? sql`true` : sql`project_id = ${query.project_id}`}
      and ${isWithin(sql, query)} and ${isOnPage}
    order by created_at desc, id desc limit ${query.limit + 1}`
  const ids = rows.map((row) => row.id)
  const [attempts, findings] = await Promise.all([readAttempts(sql, ids), readOpenFindings(sql, ids)])
  return pageFrom(
    rows,
    query.limit,
    (row) => toSummary(row, attempts, findings),
    (row) => row.cursor,
  )
}

/** Lost and failed attempts are included, because they were paid for. */
export async function readAttempts(sql: Sql, runIds: string[]): Promise<Attempt[]> {
  if (runIds.length === 0) return []
  return sql<Attempt[]>`
    select id, task_group, model, usage from tasks
    where task_group in (select json_array_elements_text(${JSON.stringify(runIds)}::text::json))`
}

function readOpenFindings(sql: Sql, runIds: string[]): Promise<OpenFinding[]> {
  return sql<OpenFinding[]>`
    select run_id, severity, state from flow_findings where run_id = any(${runIds}::text[]) and state = 'open'`
}

function toSummary(row: SummaryRow, attempts: Attempt[], findings: OpenFinding[]): RunSummary {
  const { id, project_id, chat_id, flow_name, band, fast, input, agent, model, os_enforced, status, error } = row
  const open_findings = countOpen(findings.filter(({ run_id }) => run_id === id))
  return {
    open_findings,
    verdict: status === 'completed' ? verdictOf(open_findings) : null,
    waiting: row.waiting,
    ...{ id, project_id, chat_id, flow_name, band, fast, input, agent, model, os_enforced, status, error },
    commit: row.snapshot,
    reviewed: row.details.reviewed,
    usage: sumUsage(attempts.map(({ task_group, usage }) => (task_group === id ? usage : null))),
    created_at: row.created_at.toISOString(),
    ended_at: row.ended_at?.toISOString() ?? null,
  }
}

type OfDefinition = 'label' | 'optional' | 'wave' | 'needs' | 'round'

function toStep(row: StepRow, attempts: Attempt[]): Omit<RunStep, OfDefinition | 'input' | 'output' | 'stderr'> {
  const { step_id, item, kind, status, agent, chat_id, task_id, exit_code, error } = row
  return {
    ...{ step_id, item, kind, status, agent, chat_id, task_id, exit_code, error },
    note: row.details.note ?? null,
    usage: attempts.find((attempt) => attempt.id === task_id)?.usage ?? null,
    started_at: row.started_at?.toISOString() ?? null,
    ended_at: row.ended_at?.toISOString() ?? null,
  }
}
