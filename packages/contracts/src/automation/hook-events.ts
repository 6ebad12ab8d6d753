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

/** One program that a command line runs. What only running the line would tell, such as `$NAME`, is null. */
export const ParsedCommand = z.object({
  /** Without its folder. */
  program: z.string().nullable(),
  args: z.array(z.string().nullable()),
  /** The `NAME=value` words ahead of it, with those of what runs it. */
  env: z.array(z.string().nullable()),
})
export type ParsedCommand = z.infer<typeof ParsedCommand>

const text = z.string()
const optional = z.string().nullable()
const words = z.string().regex(/\S/, 'expected some text')
const commands = z.array(ParsedCommand)
const action = { tool_kind: ToolKind, title: text, input: z.unknown() }
const tool = { tool_call_id: text, tool_name: text, ...action, commands }
const result = {
  fields: { ...tool, output: text, can_block: z.boolean() },
  denial: 'The agent reads the denial in its place',
  patch: { output: text },
}
const request = { ...action, command: optional, paths: z.array(text), commands }
const argument = z.string().regex(/^[^\0]*$/, 'expected no NUL')
const start = { env: z.record(z.string().regex(/^[A-Za-z_]\w*$/), argument), args: z.array(argument) }
const ending = { state: text, error: optional }
const child = { child_agent: text, access: text }
const schedule = { schedule_id: text, schedule_name: text }
const run = { run_id: text, flow_name: text }
const review = { review_id: text, round: z.number() }

/** Every event that a hook can be declared for. */
export const hookEvents = {
  'session.create': {
    when: 'An agent has opened a new session for a chat, and has been sent nothing',
    fields: { native_id: text },
    denial: 'The session is closed, and the turn fails',
  },
  'session.resume': {
    when: 'An agent has taken up a stored session, and has been sent nothing more',
    fields: { native_id: text },
    denial: 'The session is closed, and the turn fails',
  },
  'session.stop': {
    when: 'A warm session has ended, for any reason. A sync hook is asked before an idle one is ended',
    fields: { crashed: z.boolean() },
    denial: 'It stays warm for another `pool.idle_ttl`',
  },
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
    fields: { cwd: text, ...start },
    denial: 'The turn fails',
    patch: start,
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
    denial: 'The call fails',
    patch: { input: z.record(z.string(), z.unknown(), 'expected an object') },
  },
  'tool.post_call': { when: 'A tool has finished', ...result },
  'tool.error': { when: 'A tool has failed', ...result },
  'permission.request': {
    when: 'An agent asks before it acts',
    fields: { ...request, decision: PermissionDecision },
    denial: 'The request is refused, for an external agent too',
    patch: { decision: PermissionDecision },
  },
  'permission.resolved': { when: 'A request has its answer', fields: { ...request, allowed: z.boolean() } },
  'permission.denied': { when: 'A rule, a hook, the user or a time-out refused a request', fields: request },
  'context.pre_compact': {
    when: "A `/compact` was sent, or the built-in agent's older messages are about to be summarised",
    fields: { trigger: z.enum(['manual', 'auto']) },
    denial: 'A `/compact` fails. Otherwise the turn goes on with no summary',
  },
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
  /** For an event that its sync and its async hooks hear at different moments. No hook reads it. */
  only?: 'sync' | 'async'
}

/** Whoever runs the hooks adds `commands`. */
type Output<Shape> = { -readonly [Field in Exclude<keyof Shape, 'commands'>]: z.output<Shape[Field]> }
export type HookFields<Event extends HookEventName> = Output<(typeof hookEvents)[Event]['fields']>
export type HookPayload<Event extends HookEventName> = HookScope & HookFields<Event>

export function hookEvent(name: HookEventName): EventKind & { matchers: readonly string[] } {
  return { ...hookEvents[name], matchers: hookMatchers[name.replace(/\..*/, '') as keyof typeof hookMatchers] }
}
