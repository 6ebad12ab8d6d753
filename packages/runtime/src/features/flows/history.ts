import { labelOf, planSteps } from '@tenuto/conductor'
import type { Page, PageQuery, Run, RunStep, RunSummary, Usage } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { pageFrom, timeCursor } from '../../base/pages.ts'
import { loadRun, type RunRow, readTexts, type StepRow } from './run-row.ts'

type SummaryRow = Omit<RunRow, 'definition' | 'actor' | 'report' | 'citations'>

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
  const [attempts, inputs, outputs] = await Promise.all([
    readAttempts(sql, [id]),
    readTexts(sql, loaded, 'input'),
    readTexts(sql, loaded, 'output'),
  ])
  const plans = planSteps(run.definition, run.band, run.fast)
  return {
    ...toSummary(run, attempts),
    report: run.report,
    citations: run.citations,
    steps: plans.flatMap(({ step, wave }) =>
      steps
        .filter((row) => row.step_id === step.id)
        .map((row) => ({
          ...toStep(row, attempts),
          input: inputs.get(step.id) ?? null,
          output: outputs.get(step.id) ?? null,
          label: labelOf(step),
          optional: step.optional,
          wave,
        })),
    ),
  }
}

export async function listRuns(sql: Sql, query: PageQuery & { project_id?: string }): Promise<Page<RunSummary>> {
  const after = timeCursor(query.cursor)
  const time = after && sql`timestamptz 'epoch' + ${after.microseconds}::bigint * interval '1 microsecond'`
  const rows = await sql<(SummaryRow & { cursor: string })[]>`
    select id, project_id, chat_id, flow_name, band, fast, input, agent, model, snapshot, os_enforced, details, status,
      error, created_at, ended_at, (extract(epoch from created_at) * 1000000)::bigint || '.' || id as cursor
    from flow_runs
    where ${query.project_id === undefined ? sql`true` : sql`project_id = ${query.project_id}`}
      and ${after ? sql`(created_at, id) < (${time}, ${after.id})` : sql`true`}
    order by created_at desc, id desc limit ${query.limit + 1}`
  const attempts = await readAttempts(
    sql,
    rows.map((row) => row.id),
  )
  return pageFrom(
    rows,
    query.limit,
    (row) => toSummary(row, attempts),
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

export function totalUsage(attempts: Attempt[]): Usage {
  const total: Usage = {}
  for (const { usage } of attempts) {
    for (const field of ['input_tokens', 'output_tokens', 'cached_tokens', 'cost_usd'] as const) {
      const amount = usage?.[field]
      if (amount !== undefined) total[field] = (total[field] ?? 0) + amount
    }
  }
  return total
}

function toSummary(row: SummaryRow, attempts: Attempt[]): RunSummary {
  const { id, project_id, chat_id, flow_name, band, fast, input, agent, model, os_enforced, status, error } = row
  return {
    ...{ id, project_id, chat_id, flow_name, band, fast, input, agent, model, os_enforced, status, error },
    commit: row.snapshot,
    reviewed: row.details.reviewed,
    usage: totalUsage(attempts.filter((attempt) => attempt.task_group === id)),
    created_at: row.created_at.toISOString(),
    ended_at: row.ended_at?.toISOString() ?? null,
  }
}

function toStep(row: StepRow, attempts: Attempt[]): Omit<RunStep, 'label' | 'optional' | 'wave' | 'input' | 'output'> {
  const { step_id, kind, status, agent, chat_id, task_id, error } = row
  return {
    ...{ step_id, kind, status, agent, chat_id, task_id, error },
    usage: attempts.find((attempt) => attempt.id === task_id)?.usage ?? null,
    started_at: row.started_at?.toISOString() ?? null,
    ended_at: row.ended_at?.toISOString() ?? null,
  }
}
