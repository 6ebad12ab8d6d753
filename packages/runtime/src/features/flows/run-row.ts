import type { Flow, RunState } from '@tenuto/conductor'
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
  input: string | null
  output: string | null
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

export async function loadRun(sql: Sql, id: string): Promise<LoadedRun> {
  const [runs, steps] = await sql.batch([
    sql<RunRow[]>`select * from flow_runs where id = ${id}`,
    sql<TrackedStep[]>`
      select flow_steps.*, tasks.state as task_state, tasks.error as task_error, tasks.started_at as task_started_at,
        (tasks.usage->>'context_size')::float8 as context_size
      from flow_steps left join tasks on tasks.id = task_id
      where run_id = ${id} order by flow_steps.position`,
  ])
  return { run: found(runs, 'run', id), steps: [...steps] }
}

export function stateOf({ run, steps }: LoadedRun): RunState {
  const results = new Map(steps.map((step) => [step.step_id, step]))
  return { flow: run.definition, band: run.band, question: run.input.question, results }
}
