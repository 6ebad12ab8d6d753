import { z } from 'zod'
import { HookDepth } from './automation/hooks.ts'
import { OpenFindings, RunVerdict } from './findings.ts'
import { Usage } from './parts.ts'
import { defineRoutes, FilePath, Id, Name, PageQuery, pageOf, Timestamp } from './route.ts'
import { QueuedTask, TaskError } from './tasks.ts'
import { excerpt } from './text/text.ts'

export const Band = z.enum(['small', 'medium', 'large'])
export type Band = z.infer<typeof Band>

export const FlowCategory = z.enum(['analysis', 'discovery', 'planning', 'authoring', 'review'])
export type FlowCategory = z.infer<typeof FlowCategory>

export const FlowProblem = z.object({ file: z.string(), line: z.number(), message: z.string() })
export type FlowProblem = z.infer<typeof FlowProblem>

export const FlowInfo = z.object({
  name: z.string(),
  category: FlowCategory,
  description: z.string(),
  source: z.enum(['project', 'home', 'built_in', 'extension']),
  /** How many agents run at each band. */
  agents: z.record(Band, z.number()),
  /** Its agent steps, each with the bands that run it, and its agent if the flow names one. */
  steps: z.array(z.object({ id: z.string(), label: z.string(), agent: z.string().optional(), bands: z.array(Band) })),
  /** What it takes beside the question. One with no default must be given. */
  inputs: z.array(z.object({ name: z.string(), description: z.string().optional(), default: z.string().optional() })),
  /** It reads a diff, which `input.target` picks. */
  reviews_changes: z.boolean(),
})
export type FlowInfo = z.infer<typeof FlowInfo>

export const RunStatus = z.enum(['running', 'completed', 'failed', 'cancelled'])
export type RunStatus = z.infer<typeof RunStatus>

export const StepStatus = z.enum(['pending', 'running', 'waiting', 'completed', 'failed', 'skipped', 'cancelled'])
export type StepStatus = z.infer<typeof StepStatus>

export const StepKind = z.enum(['agent', 'code', 'command', 'approval'])
export type StepKind = z.infer<typeof StepKind>

export const Citation = z.object({
  path: z.string(),
  line: z.number(),
  end_line: z.number().nullable(),
  status: z.enum(['verified', 'missing_file', 'out_of_range', 'quote_mismatch']),
})
export type Citation = z.infer<typeof Citation>

/** A step has one of these for each of its items, in each round. */
export const RunStep = z.object({
  step_id: z.string(),
  /** Counted from 1; null outside a `repeat`. */
  round: z.number().nullable(),
  /** Its item of a `for_each`. */
  item: z.string().nullable(),
  needs: z.array(z.string()),
  label: z.string(),
  kind: StepKind,
  /** Steps of one wave need none of each other; the first is 0. */
  wave: z.number(),
  optional: z.boolean(),
  status: StepStatus,
  agent: z.string().nullable(),
  chat_id: Id.nullable(),
  task_id: Id.nullable(),
  /** The prompt, the command, or what a person is asked. */
  input: z.string().nullable(),
  output: z.string().nullable(),
  stderr: z.string().nullable(),
  exit_code: z.number().nullable(),
  /** Why it was skipped, who approved it, or how its `repeat` ended. */
  note: z.string().nullable(),
  error: TaskError.nullable(),
  usage: Usage.nullable(),
  started_at: Timestamp.nullable(),
  ended_at: Timestamp.nullable(),
})
export type RunStep = z.infer<typeof RunStep>

export const MAX_INPUT_LENGTH = 100_000

/** Any other field is one of the flow's `inputs`. */
export const RunInput = z
  .object({
    question: z.string().max(MAX_INPUT_LENGTH).default(''),
    /** What a review reads: `chat` (that of `chat_id`), `uncommitted`, a branch, or a range such as `main..topic`. */
    target: z.string().min(1).max(500).optional(),
  })
  .catchall(z.unknown())
export type RunInput = z.infer<typeof RunInput>

export const RunSummary = z.object({
  id: Id,
  project_id: Id,
  /** The chat that it was launched from. */
  chat_id: Id.nullable(),
  flow_name: z.string(),
  band: Band,
  fast: z.boolean(),
  input: RunInput,
  agent: z.string(),
  model: z.string().nullable(),
  /** The snapshot that every step reads. */
  commit: z.string(),
  /** The changes that a review reads, in words; null for other flows. */
  reviewed: z.string().nullable().optional(),
  /** False when only the agent's own tool rules, and not a sandbox, kept the run read-only. */
  os_enforced: z.boolean(),
  status: RunStatus,
  /** One of its steps waits for a person. */
  waiting: z.boolean(),
  /** It follows from the findings that are open now; null until the run has completed. */
  verdict: RunVerdict.nullable(),
  open_findings: OpenFindings,
  error: TaskError.nullable(),
  usage: Usage,
  created_at: Timestamp,
  ended_at: Timestamp.nullable(),
})
export type RunSummary = z.infer<typeof RunSummary>

export const Run = RunSummary.extend({
  report: z.string().nullable(),
  citations: z.array(Citation),
  steps: z.array(RunStep),
})
export type Run = z.infer<typeof Run>

export const NewRun = z.object({
  project_id: Id,
  flow_name: z.string().min(1).max(200),
  band: Band.default('small'),
  fast: z.boolean().default(false),
  input: RunInput,
  /** In place of `input.question`: the words that a person typed after the flow's name, which may start with a target. */
  focus: z.string().max(100_000).optional(),
  agent: Name.optional(),
  model: z.string().max(500).optional(),
  /** An agent for single steps, by step id. */
  step_agents: z.record(Name, Name).optional(),
  /** The run reads this chat's files, staged changes included, and is noted in it. */
  chat_id: Id.optional(),
  /** Uploads to that chat. They go to the steps that are given the question. */
  attachment_ids: z.array(Id).max(20).optional(),
  /** From a hook: its `TENUTO_HOOK_DEPTH`. */
  hook_depth: HookDepth.optional(),
})
export type NewRun = z.infer<typeof NewRun>

export const flowRoutes = defineRoutes({
  listFlows: {
    method: 'GET',
    path: '/api/flows',
    needs: 'read project',
    summary: 'List the flows, and the problems of any flow file that cannot be read',
    input: PageQuery.extend({ project_id: Id.optional() }),
    output: pageOf(FlowInfo).extend({ problems: z.array(FlowProblem) }),
  },
  startRun: {
    method: 'POST',
    path: '/api/runs',
    needs: 'write project',
    summary: 'Launch a flow',
    status: 202,
    input: NewRun,
    output: z.object({ run_id: Id }),
  },
  listRuns: {
    method: 'GET',
    path: '/api/runs',
    needs: 'read project',
    summary: 'List runs, the latest first',
    input: PageQuery.extend({ project_id: Id.optional() }),
    output: pageOf(RunSummary),
  },
  getRun: {
    method: 'GET',
    path: '/api/runs/:id',
    needs: 'read run',
    summary: 'Read a run with its steps and report',
    output: Run,
  },
  cancelRun: { method: 'POST', path: '/api/runs/:id/cancel', needs: 'write run', summary: 'Cancel a run', output: Run },
  retryRun: {
    method: 'POST',
    path: '/api/runs/:id/retry',
    needs: 'write run',
    summary: 'Run again the steps that did not complete',
    input: NewRun.pick({ agent: true, step_agents: true }),
    output: Run,
  },
  answerStep: {
    method: 'POST',
    path: '/api/runs/:id/steps/:step_id/answer',
    needs: 'write run',
    summary: 'Approve or refuse a step that waits for a person',
    input: z.object({
      approved: z.boolean(),
      text: z.string().max(MAX_INPUT_LENGTH).optional(),
      /** So that a late answer is not taken for the next round's. */
      round: z.number().int().optional(),
    }),
    output: Run,
  },
  getRunFile: {
    method: 'GET',
    path: '/api/runs/:id/file',
    needs: 'read run',
    summary: 'Download a file as the run saw it, to show a citation',
    input: z.object({ path: FilePath.min(1) }),
    output: 'bytes',
  },
  sendReport: {
    method: 'POST',
    path: '/api/runs/:id/send',
    needs: 'write run',
    summary: 'Send the report, or some of its findings, to a chat as the start of real work',
    status: 202,
    input: z.object({
      chat_id: Id.optional(),
      text: z.string().max(100_000).optional(),
      agent: Name.optional(),
      /** Only these are sent, by default to the chat whose changes the run read. */
      finding_ids: z.array(Id).min(1).max(500).optional(),
    }),
    output: QueuedTask.extend({ chat_id: Id }),
  },
})

/** A step's label, with its item and its round. */
export function stepTitle({ label, item, round }: Pick<RunStep, 'label' | 'item' | 'round'>): string {
  return `${label}${item === null ? '' : `: ${excerpt(item, 100)}`}${round === null ? '' : ` (round ${round})`}`
}
