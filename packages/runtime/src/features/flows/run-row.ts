import { type Flow, outputRoom, type RunState } from '@tenuto/conductor'
import type { Band, Citation, RunInput, RunStatus, StepKind, StepStatus, TaskError, TaskState } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import type { Actor } from '../../store/actor.ts'
import type { SnapshotSource } from '../../workspace/worktrees.ts'

export interface RunDetails {
  /** What the snapshot's changes are measured from. */
  base: string
  /** The user's commit that the snapshot rests on. */
  head: string | null
  /** The changes that a review reads, in words. */
  reviewed: string | null
  /** What it read, and the branch of that. */
  source?: SnapshotSource
  branch?: string | null
  /** Set once an ended run holds no task, agent or copy of its snapshot. */
  released?: boolean
}

export interface RunRow {
  id: string
  project_id: string
  chat_id: string | null
  flow_name: string
  definition: Flow
  band: Band
  fast: boolean
  input: RunInput
  agent: string
  model: string | null
  snapshot: string
  os_enforced: boolean
  actor: Actor
  details: RunDetails
  status: RunStatus
  report: string | null
  citations: Citation[]
  error: TaskError | null
  created_at: Date
  ended_at: Date | null
}

export interface StepRow {
  step_id: string
  kind: StepKind
  agent: string | null
  status: StepStatus
  /** How many times it was started. */
  attempt: number
  chat_id: string | null
  task_id: string | null
  error: TaskError | null
  details: { model: string | null; lost?: number }
  started_at: Date | null
  ended_at: Date | null
}

/** A step with its latest task. */
export interface TrackedStep extends StepRow {
  task_state: TaskState | null
  task_error: TaskError | null
  task_started_at: Date | null
  /** As the agent reported it. */
  context_size: number | null
}

export interface LoadedRun {
  run: RunRow
  steps: TrackedStep[]
}

export async function loadRunRow(sql: Sql, id: string): Promise<RunRow> {
  return found(await sql<RunRow[]>`select * from flow_runs where id = ${id}`, 'run', id)
}

/** Without the steps' prompts and outputs, which most passes do not need. */
export async function loadRun(sql: Sql, id: string): Promise<LoadedRun> {
  const [runs, steps] = await sql.batch([
    sql<RunRow[]>`select * from flow_runs where id = ${id}`,
    sql<TrackedStep[]>`
      select step_id, flow_steps.kind, flow_steps.agent, status, attempt, flow_steps.chat_id, task_id, flow_steps.error, details,
        flow_steps.started_at, flow_steps.ended_at, tasks.state as task_state, tasks.error as task_error, tasks.started_at as task_started_at,
        (tasks.usage->>'context_size')::float8 as context_size
      from flow_steps left join tasks on tasks.id = task_id
      where run_id = ${id} order by flow_steps.position`,
  ])
  return { run: found(runs, 'run', id), steps: [...steps] }
}

/** The steps' prompts or outputs, by step. Each is within the room of an output, even if it was stored with more. */
export async function readTexts(
  sql: Sql,
  { run, steps }: LoadedRun,
  column: 'input' | 'output',
): Promise<Map<string, string>> {
  const [text, room] = [sql(column), outputRoom(steps.length)]
  const note = `\n\n[Note: the rest is cut here. The step's chat, if it has one, holds all of it.]`
  const rows = await sql<{ step_id: string; text: string }[]>`
    select step_id, case when octet_length(${text}) <= ${room} then ${text}
      else substr(${text}, 1, ${room}) || case when substr(${text}, ${room + 1}, 1) = '' then '' else ${note} end end as text
    from flow_steps where run_id = ${run.id} and ${text} is not null`
  return new Map(rows.map((row) => [row.step_id, row.text]))
}

export async function loadState(sql: Sql, loaded: LoadedRun): Promise<RunState> {
  const { run, steps } = loaded
  const outputs = await readTexts(sql, loaded, 'output')
  const results = new Map(steps.map((step) => [step.step_id, { ...step, output: outputs.get(step.step_id) ?? null }]))
  return { flow: run.definition, band: run.band, question: run.input.question, results }
}
