import { z } from 'zod'
import { ToolKind } from '../parts.ts'

/** The payload fields that a matcher may name, for each family of events. */
export const hookMatchers = {
  session: ['agent_name'],
  input: ['agent_name'],
  prompt: ['agent_name', 'task_kind'],
  agent: ['agent_name'],
  turn: ['agent_name', 'task_kind'],
  message: ['agent_name'],
  tool: ['agent_name', 'task_kind', 'tool_kind', 'tool_name'],
  permission: ['agent_name', 'task_kind', 'tool_kind', 'command'],
  context: ['agent_name'],
  task: ['agent_name', 'task_kind'],
  spawn: ['agent_name', 'child_agent'],
  schedule: ['schedule_name'],
  flow: ['flow_name'],
  review: ['agent_name'],
  checks: ['status'],
  changes: ['paths'],
} as const

interface EventKind {
  when: string
  /** Besides those of `HookScope`. */
  fields: z.ZodRawShape
  /** Only an event that waits for its hooks has these: what a denial does, and the fields that a patch may replace. */
  denial?: string
  patch?: z.ZodRawShape
}

/** From the narrowest to the widest. */
export const PermissionDecision = z.enum(['refuse', 'ask', 'allow'])

const text = z.string()
const optional = z.string().nullable()
const words = z.string().regex(/\S/, 'expected some text')
const tool = { tool_call_id: text, tool_name: text, tool_kind: ToolKind, title: text, input: z.unknown() }
const request = { tool_kind: ToolKind, title: text, input: z.unknown(), command: optional, paths: z.array(text) }
const ending = { state: text, error: optional }
const child = { child_agent: text, access: text }
const schedule = { schedule_id: text, schedule_name: text }
const run = { run_id: text, flow_name: text }
const review = { review_id: text, round: z.number() }

/** Every event that a hook can be declared for. */
export const hookEvents = {
  'session.create': { when: 'An agent has opened a new session for a chat', fields: { native_id: text } },
  'session.resume': { when: 'An agent has taken up a stored session', fields: { native_id: text } },
  'session.stop': { when: 'A warm session has ended, for any reason', fields: { crashed: z.boolean() } },
  'input.pre_submit': {
    when: 'A message is sent or edited, before it is stored',
    fields: { text },
    denial: 'The message is refused',
    patch: { text: words },
  },
  'prompt.post_assemble': {
    when: 'Memory, hand-off and message have been put together',
    fields: { prompt: text },
    denial: 'The turn fails',
    patch: { prompt: words },
  },
  'agent.pre_start': {
    when: 'A turn needs an agent that is not warm',
    fields: { cwd: text },
    denial: 'The turn fails',
  },
  'agent.spawned': { when: 'The agent is up for a chat', fields: { cwd: text } },
  'agent.crashed': { when: 'The agent died or fell silent', fields: {} },
  'agent.stopped': { when: 'Tenuto has closed the agent', fields: {} },
  'turn.start': {
    when: 'The worktree is ready and the agent is next',
    fields: { cwd: text, model: optional },
    denial: 'The turn fails',
  },
  'turn.end': { when: "An agent's turn has ended", fields: { ...ending, changed_paths: z.array(text) } },
  'message.sent': { when: 'A message has been stored', fields: { text } },
  'message.completed': { when: 'A reply to a message is whole', fields: { text } },
  'tool.pre_call': {
    when: 'A tool is called',
    fields: { ...tool, can_block: z.boolean() },
    denial: "The built-in agent's call fails. An external agent's is only observed",
  },
  'tool.post_call': { when: 'A tool has finished', fields: { ...tool, output: text } },
  'tool.error': { when: 'A tool has failed', fields: { ...tool, output: text } },
  'permission.request': {
    when: 'An agent asks before it acts',
    fields: { ...request, decision: PermissionDecision },
    denial: 'The request is refused, for an external agent too',
    patch: { decision: PermissionDecision },
  },
  'permission.resolved': { when: 'A request has its answer', fields: { ...request, allowed: z.boolean() } },
  'permission.denied': { when: 'A rule, a hook, the user or a time-out refused a request', fields: request },
  'context.compacted': {
    when: "The built-in agent's older messages were summarised",
    fields: { summary_ids: z.array(text) },
  },
  'task.queued': { when: 'A task of any kind has been stored', fields: {} },
  'task.ended': { when: 'A task of any kind has ended or been withdrawn', fields: ending },
  'spawn.pre_create': {
    when: 'An agent delegates',
    fields: { ...child, prompt: text },
    denial: 'The call fails and starts no sub-agent',
    patch: { prompt: words },
  },
  'spawn.created': { when: 'A sub-agent is queued', fields: { ...child, child_task_id: text } },
  'spawn.ended': { when: 'A sub-agent has ended', fields: { ...child, child_task_id: text, state: text } },
  'schedule.pre_fire': { when: 'A schedule is due', fields: schedule, denial: 'This firing is skipped' },
  'schedule.fired': { when: 'A schedule has started its prompt or flow', fields: { ...schedule, run_id: optional } },
  'schedule.skipped': { when: 'A schedule was due and started nothing', fields: { ...schedule, reason: text } },
  'flow.started': { when: 'A run has been launched', fields: run },
  'flow.ended': { when: 'A run has ended', fields: { ...run, status: text } },
  'review.requested': { when: 'A reviewer is queued', fields: { ...review, reviewer: text } },
  'review.verdict': {
    when: 'A review has its outcome',
    fields: { ...review, outcome: text, reason: text, missing_work: z.array(text) },
  },
  'checks.ended': {
    when: "The project's checks have passed or failed on a chat's files",
    fields: { status: text, revision: text, failed: z.array(text), proof: optional },
  },
  'changes.pre_apply': {
    when: 'Changes are about to be written to the checkout',
    fields: { paths: z.array(text), diff: text },
    denial: 'The apply is refused',
  },
  'changes.applied': { when: 'Changes are in the checkout', fields: { apply_id: text, paths: z.array(text) } },
} as const satisfies Record<`${keyof typeof hookMatchers}.${string}`, EventKind>

export type HookEventName = keyof typeof hookEvents
export const hookEventNames = Object.keys(hookEvents) as HookEventName[]
export const HookEventName = z.enum(hookEventNames, 'expected an event that `tenuto hooks events` lists')

/** Where an event happens. */
export interface HookScope {
  project_id: string
  chat_id?: string | null
  task_id?: string | null
  task_kind?: string | null
  agent_name?: string | null
  /** How many hooks led to it, where its task or chat does not say. */
  depth?: number
}

type Output<Shape> = { -readonly [Field in keyof Shape]: z.output<Shape[Field]> }
export type HookFields<Event extends HookEventName> = Output<(typeof hookEvents)[Event]['fields']>
export type HookPayload<Event extends HookEventName> = HookScope & HookFields<Event>

export function hookEvent(name: HookEventName): EventKind & { matchers: readonly string[] } {
  return { ...hookEvents[name], matchers: hookMatchers[name.replace(/\..*/, '') as keyof typeof hookMatchers] }
}
