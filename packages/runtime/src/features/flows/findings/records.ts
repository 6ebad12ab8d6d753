import { type Flow, findingKey, reviewsChanges } from '@tenuto/conductor'
import { type Finding, type RunInput, Severity, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { sha256 } from '@tenuto/formats/digest'
import type { Statement } from '../../../base/ensure.ts'
import { newId } from '../../../base/ids.ts'
import { storable } from '../../../base/storable.ts'
import type { SnapshotSource } from '../../../workspace/worktrees.ts'

export const MOST_FINDINGS = 300

export type NewFinding = Omit<Finding, 'id' | 'run_id' | 'state' | 'reason' | 'previous_id'>

/** A run's place among the reviews of one chat. */
export interface Series {
  series?: string
  previous_run_id?: string
}

/** The most severe first, and then in the order of their report. */
export function selectFindings(sql: Sql, where: Statement): Promise<Finding[]> {
  return sql<Finding[]>`
    select id, run_id, severity, title, path, line, detail, command, reproduction, state, reason, previous_id
    from flow_findings as finding where ${where}
    order by array_position(${Severity.options}::text[], severity), created_at, title`
}

export function readFindings(sql: Sql, runId: string): Promise<Finding[]> {
  return selectFindings(sql, sql`run_id = ${runId}`)
}

/** Those that are named, or else all that are open. */
export async function chosenFindings(sql: Sql, runId: string, ids?: string[]): Promise<Finding[]> {
  const chosen = (await readFindings(sql, runId)).filter(({ id, state }) => (ids ? ids.includes(id) : state === 'open'))
  const stray = ids?.find((id) => !chosen.some((finding) => finding.id === id))
  if (stray !== undefined) throw new TenutoError('not_found', `This run has no finding ${stray}.`)
  return chosen
}

/** What the review before left open, and all that a person has dismissed in the chat's reviews. Null with no such review. */
export async function readEarlierFindings(sql: Sql, { series, previous_run_id }: Series): Promise<Finding[] | null> {
  if (!series || !previous_run_id) return null
  const completed = sql`select id from flow_runs where status = 'completed' and details->>'series' = ${series}
    and project_id = (select project_id from flow_runs where id = ${previous_run_id})`
  return selectFindings(
    sql,
    sql`run_id in (${completed}) and (state = 'dismissed' or state = 'open' and run_id = ${previous_run_id})
      and not exists (select from flow_findings where previous_id = finding.id and run_id in (${completed})
        and finding.state = 'dismissed')`,
  )
}

/** Runs of one flow over one chat follow each other if they review its changes, or ask the same. */
export async function placeInSeries(sql: Sql, flow: Flow, input: RunInput, source: SnapshotSource): Promise<Series> {
  if (source.kind !== 'chat') return {}
  const subject = [source.chatId, flow.name, reviewsChanges(flow) ? '' : input.question.trim()]
  const series = sha256(JSON.stringify(subject), 20)
  const [previous] = await sql<{ id: string }[]>`
    select id from flow_runs where project_id = (select project_id from chats where id = ${source.chatId})
      and status = 'completed' and details->>'series' = ${series}
    order by created_at desc limit 1`
  return { series, previous_run_id: previous?.id }
}

/**
 * A finding that was dismissed in an earlier review stays so. Of several with its file and title, it is the nearest that
 * none of those `recorded` in this run has taken.
 */
export function matchEarlier(
  given: NewFinding,
  earlier: Finding[] | null,
  { sameAs, recorded = [] }: { sameAs?: string; recorded?: Finding[] } = {},
): Omit<Finding, 'run_id'> {
  const taken = ({ id }: Finding): number => Number(recorded.some(({ previous_id }) => previous_id === id))
  const distance = ({ line }: Finding): number => Math.abs((line ?? 0) - (given.line ?? 0))
  const alike = earlier?.filter((old) => findingKey(old) === findingKey(given))
  const previous =
    earlier?.find(({ id }) => id === sameAs) ??
    alike?.sort((a, b) => taken(a) - taken(b) || distance(a) - distance(b))[0]
  const kept = previous?.state === 'dismissed' ? previous : ({ state: 'open', reason: null } as const)
  return { ...given, id: newId(), state: kept.state, reason: kept.reason, previous_id: previous?.id ?? null }
}

/** It changes nothing if the run has that finding already. */
export function insertFinding(
  sql: Sql,
  runId: string,
  finding: Omit<Finding, 'run_id'>,
  taskId: string | null = null,
): Statement {
  const key = storable(findingKey(finding))
  const row = { ...finding, run_id: runId, task_id: taskId, key, created_at: new Date().toISOString() }
  return sql`insert into flow_findings
    select * from json_populate_record(null::flow_findings, ${JSON.stringify(storable(row))}::text::json)
    where not exists (select from flow_findings where run_id = ${runId} and key = ${key}
      and line is not distinct from ${finding.line}::integer)`
}
