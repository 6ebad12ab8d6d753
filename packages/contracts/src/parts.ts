import { z } from 'zod'
import { Id } from './route.ts'
import { NamedUser } from './team/roles.ts'

export const ToolKind = z.enum([
  'read',
  'edit',
  'delete',
  'move',
  'search',
  'execute',
  'think',
  'fetch',
  'switch_mode',
  'other',
])
export type ToolKind = z.infer<typeof ToolKind>

export const ToolDiff = z.object({ path: z.string(), old_text: z.string().nullable(), new_text: z.string() })
export type ToolDiff = z.infer<typeof ToolDiff>

export const ToolCall = z.object({
  tool_call_id: z.string(),
  kind: ToolKind,
  title: z.string(),
  status: z.enum(['pending', 'running', 'completed', 'failed']),
  /** The tool's own name, where the agent gives one. */
  name: z.string().optional(),
  /** Of the built-in agent: the calls of one step share a number. */
  step: z.number().optional(),
  input: z.unknown().optional(),
  /** The whole output so far; an update replaces it. */
  output: z.string().optional(),
  paths: z.array(z.string()).optional(),
  diffs: z.array(ToolDiff).optional(),
  /** Set when the reply holds only the start of this call. `GET /tool-calls/:id` has all of it. */
  whole_id: z.string().optional(),
})
export type ToolCall = z.infer<typeof ToolCall>

export const ToolContent = ToolCall.pick({ input: true, output: true, diffs: true })
export type ToolContent = z.infer<typeof ToolContent>

export const ToolUpdate = ToolCall.partial().required({ tool_call_id: true, status: true })
export type ToolUpdate = z.infer<typeof ToolUpdate>

export const PlanEntry = z.object({ text: z.string(), status: z.enum(['pending', 'in_progress', 'completed']) })
export type PlanEntry = z.infer<typeof PlanEntry>

/** One allowance of a subscription, such as that of five hours or of a week. */
export const Quota = z.object({
  name: z.string(),
  /** Null where the agent says only that some is left. */
  used_percent: z.number().nullable(),
  resets_at: z.string().nullable(),
})
export type Quota = z.infer<typeof Quota>

/** Totals for one turn, or a sum of turns. A figure that the agent does not report is absent. */
export const Usage = z.object({
  input_tokens: z.number().optional(),
  output_tokens: z.number().optional(),
  cached_tokens: z.number().optional(),
  cost_usd: z.number().optional(),
  context_used: z.number().optional(),
  context_size: z.number().optional(),
  quotas: z.array(Quota).optional(),
})
export type Usage = z.infer<typeof Usage>

/** The figures that add up, as far as any of the usages has them. */
export function sumUsage(usages: (Usage | null)[]): Usage {
  const total: Usage = {}
  for (const usage of usages) {
    for (const field of ['input_tokens', 'output_tokens', 'cached_tokens', 'cost_usd'] as const) {
      const amount = usage?.[field]
      if (amount !== undefined) total[field] = (total[field] ?? 0) + amount
    }
  }
  return total
}

export const PermissionOption = z.object({
  id: z.string(),
  kind: z.enum(['allow_once', 'allow_always', 'reject_once', 'reject_always']),
  name: z.string(),
})
export type PermissionOption = z.infer<typeof PermissionOption>

/** The id of the option that allows or refuses, for once if it can. Null if there is none. */
export function optionTo(verb: 'allow' | 'reject', { options }: { options: PermissionOption[] }): string | null {
  const ofKind = (wanted: string): PermissionOption | undefined => options.find(({ kind }) => kind === wanted)
  return (ofKind(`${verb}_once`) ?? ofKind(`${verb}_always`))?.id ?? null
}

export const Question = z.object({
  question: z.string(),
  header: z.string().optional(),
  choices: z.array(z.object({ label: z.string(), description: z.string().optional() })),
  multiple: z.boolean(),
})
export type Question = z.infer<typeof Question>

/** An agent asks before it acts. With `questions` it asks for answers, which go with an allowing option. */
export const PermissionAsk = z.object({
  tool_call_id: z.string().optional(),
  kind: ToolKind,
  title: z.string(),
  input: z.unknown().optional(),
  /** The shell command, when the request is to run one. */
  command: z.string().optional(),
  /** What "always allow" grants, as in `npm test *`. Without them it grants the exact command. */
  prefixes: z.array(z.string()).optional(),
  paths: z.array(z.string()).optional(),
  diffs: z.array(ToolDiff).optional(),
  questions: z.array(Question).optional(),
  /** The user is asked whatever the chat's permissions are, and cannot allow it for good. */
  each_time: z.boolean().optional(),
  /** The agent of the sub-agent that asks, where the request is repeated in the turn above it. */
  subagent: z.string().optional(),
  options: z.array(PermissionOption),
})
export type PermissionAsk = z.infer<typeof PermissionAsk>

export const PermissionResolution = z.object({
  /** Null when the turn ended before anyone answered. */
  option_id: z.string().nullable(),
  /** `rules`: a change of the chat's permissions, or a new grant, decided it while it waited. */
  by: z.enum(['user', 'timeout', 'turn_end', 'rules']),
  actor: NamedUser.optional(),
  /** For each question, the chosen labels or the user's own words. */
  answers: z.array(z.array(z.string())).optional(),
})
export type PermissionResolution = z.infer<typeof PermissionResolution>

/** Tenuto's own word in a chat. `code` is for programs: `session_lost`, `provider_retry`, `applied` and so on. */
export const Notice = z.object({
  level: z.enum(['info', 'warning', 'error']),
  code: z.string(),
  text: z.string(),
  /** What the notice is about, such as `apply_id`, `discard_id` or `run_id`. */
  refs: z.record(z.string(), z.string()).optional(),
})
export type Notice = z.infer<typeof Notice>

/** The codes of the notices that end a completed turn at a limit. Such a turn can be continued. */
export const LimitCode = z.enum(['step_limit', 'tool_call_limit', 'repeated_call', 'max_tokens', 'max_turn_requests'])
export type LimitCode = z.infer<typeof LimitCode>

export function isLimitNotice(part: Part): part is Extract<Part, { type: 'notice' }> {
  return part.type === 'notice' && LimitCode.safeParse(part.code).success
}

export const Attachment = z.object({ id: Id, name: z.string(), media_type: z.string(), size: z.number() })
export type Attachment = z.infer<typeof Attachment>

export const Part = z.discriminatedUnion('type', [
  z.object({ type: z.literal('text'), text: z.string() }),
  z.object({ type: z.literal('reasoning'), text: z.string() }),
  ToolCall.extend({ type: z.literal('tool') }),
  z.object({ type: z.literal('plan'), entries: z.array(PlanEntry) }),
  PermissionAsk.extend({ type: z.literal('permission'), request_id: Id, resolution: PermissionResolution.nullable() }),
  Notice.extend({ type: z.literal('notice') }),
  Attachment.extend({ type: z.literal('attachment') }),
])
export type Part = z.infer<typeof Part>
