import { type Flow, type Instance, loopOf, outputRoom } from '@tenuto/conductor'
import type {
  Attachment,
  Band,
  Citation,
  RunInput,
  RunStatus,
  StepKind,
  StepStatus,
  TaskError,
  TaskState,
} from '@tenuto/contracts'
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
  attachments?: Attachment[]
  /** Why it skips its commands, if it does. */
  no_commands?: string | null
  /** The same for each review of one chat by one flow, and the last of those that had completed at its launch. */
  series?: string
  previous_run_id?: string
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
  round: number
  part: number
  item: string | null
  kind: StepKind
  agent: string | null
  status: StepStatus
  /** How many times it was started. */
  attempt: number
  chat_id: string | null
  task_id: string | null
  error: TaskError | null
  exit_code: number | null
  details: { model: string | null; lost?: number } & Pick<Instance, 'note' | 'is_last_round'>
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
      select step_id, round, part, item, exit_code, flow_steps.kind, flow_steps.agent, status, attempt, flow_steps.chat_id, task_id, flow_steps.error, details,
        flow_steps.started_at, flow_steps.ended_at, tasks.state as task_state, tasks.error as task_error, tasks.started_at as task_started_at,
        (tasks.usage->>'context_size')::float8 as context_size
      from flow_steps left join tasks on tasks.id = task_id
      where run_id = ${id} order by flow_steps.position, round, part`,
  ])
  return { run: found(runs, 'run', id), steps: [...steps] }
}

/** Names a row within its run. */
export function keyOf({ step_id, round, part }: Pick<StepRow, 'step_id' | 'round' | 'part'>): string {
  return `${step_id} ${round} ${part}`
}

/** The rows of each step's latest round. */
export function latestRows({ steps }: LoadedRun): TrackedStep[] {
  const rounds = new Map(steps.map(({ step_id, round }) => [step_id, round]))
  return steps.filter(({ step_id, round }) => rounds.get(step_id) === round)
}

/** A step's items and rounds share the room of its output. */
export function roomOf({ run: { definition }, steps }: LoadedRun, { step_id, round }: StepRow): number {
  const items = steps.filter((row) => row.step_id === step_id && row.round === round).length
  return Math.floor(outputRoom(definition.steps.length) / items / (loopOf(definition, step_id)?.repeat?.max ?? 1))
}

/** The rows' prompts or outputs, by their keys. Each is within its room, even if it was stored with more. */
export async function readTexts(
  sql: Sql,
  { run, steps }: LoadedRun,
  column: 'input' | 'output' | 'stderr',
): Promise<Map<string, string>> {
  const [text, room] = [sql(column), outputRoom(column === 'input' ? steps.length : run.definition.steps.length)]
  const note = `\n\n[Note: the rest is cut here. The step's chat, if it has one, holds all of it.]`
  const rows = await sql<(Pick<StepRow, 'step_id' | 'round' | 'part'> & { text: string })[]>`
    select step_id, round, part, case when octet_length(${text}) <= ${room} then ${text}
      else substr(${text}, 1, ${room}) || case when substr(${text}, ${room + 1}, 1) = '' then '' else ${note} end end as text
    from flow_steps where run_id = ${run.id} and ${text} is not null`
  return new Map(rows.map((row) => [keyOf(row), row.text]))
}

/** Without their outputs, which planning does not need. */
export function instancesOf({ steps }: LoadedRun): Instance[] {
  return steps.map((row) => ({ ...row, ...row.details }))
}
