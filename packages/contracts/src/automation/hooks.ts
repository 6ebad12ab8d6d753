import { z } from 'zod'
import { ToolKind } from '../parts.ts'
import { Done, defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'
import { KnownTaskKind } from '../tasks.ts'
import { Duration } from '../text/duration.ts'
import { fitsPattern } from '../text/wildcards.ts'
import { HookEventName, hookEvent } from './hook-events.ts'

/** Tells a hook how deep it runs. The CLI passes it on, so that hooks which start work cannot do so for ever. */
export const HOOK_DEPTH_VARIABLE = 'TENUTO_HOOK_DEPTH'
export const HookDepth = z.number().int().min(0).max(100)

const HookMode = z.enum(['sync', 'async'])
const Patterns = z.union([z.string(), z.array(z.string()).min(1)], 'expected a pattern or a list of them')
/** A pattern that fits none of these would leave its hook unrun, in silence. */
const KINDS = new Map<string, string[]>([
  ['tool_kind', ToolKind.options],
  ['task_kind', KnownTaskKind.options],
])

export const HookConfig = z
  .strictObject({
    name: z.string().trim().min(1).max(100),
    event: HookEventName,
    mode: HookMode.default('async'),
    required: z.boolean().default(false),
    priority: z.number().int().default(0),
    timeout: Duration.prefault('5s'),
    command: z.string().min(1),
    args: z.array(z.string()).default([]),
    env: z.record(z.string(), z.string()).default({}),
    /** Variables of the daemon's that it gets besides the allowlist. */
    pass_env: z.array(z.string()).default([]),
    matcher: z.record(z.string(), Patterns).default({}),
  })
  .superRefine(({ event, mode, required, matcher }, context) => {
    const refuse = (message: string, ...path: string[]): void => context.addIssue({ code: 'custom', message, path })
    const { denial, matchers } = hookEvent(event)
    if (mode === 'sync' && !denial) refuse(`${event} can only be observed; expected "async"`, 'mode')
    if (mode === 'async' && required) refuse('only a hook with mode = "sync" can be required', 'required')
    for (const key of Object.keys(matcher).filter((key) => !matchers.includes(key))) {
      refuse(`${event} cannot be matched by this; expected one of ${matchers.join(', ')}`, 'matcher', key)
    }
    for (const [key, kinds] of KINDS) {
      const stray = [matcher[key] ?? []].flat().find((pattern) => !kinds.some((kind) => fitsPattern(pattern, kind)))
      if (stray !== undefined) refuse(`"${stray}" fits none of ${kinds.join(', ')}`, 'matcher', key)
    }
  })
export type HookConfig = z.infer<typeof HookConfig>

export const HookList = z
  .array(HookConfig)
  .refine(
    (hooks) => new Set(hooks.map(({ name }) => name)).size === hooks.length,
    'expected each hook to have a name of its own',
  )

/** In the order in which their hooks run. */
export const HookSource = z.enum(['home', 'project', 'agent', 'approved', 'extension', 'skill'])
export type HookSource = z.infer<typeof HookSource>

export const HookInfo = z.object({
  name: z.string(),
  event: HookEventName,
  source: HookSource,
  mode: HookMode,
  required: z.boolean(),
  priority: z.number(),
  timeout_ms: z.number(),
  command: z.array(z.string()),
  matcher: z.record(z.string(), Patterns),
  /** The agent whose definition declares it. */
  agent: z.string().nullable(),
  /** The extension or skill that brings it. */
  owner: z.string().nullable(),
})
export type HookInfo = z.infer<typeof HookInfo>

/** Such as `command is *git push*, agent_name is qwen or goose`. Empty for a hook that hears every such event. */
export function describeMatcher({ matcher }: Pick<HookInfo, 'matcher'>): string {
  return Object.entries(matcher)
    .map(([key, patterns]) => `${key} is ${[patterns].flat().join(' or ')}`)
    .join(', ')
}

export const HookResult = z.object({
  outcome: z.enum(['applied', 'denied', 'failed', 'skipped', 'dropped', 'rejected']),
  /** Why, unless it was applied. */
  reason: z.string().nullable(),
  /** The start of what it printed. */
  output: z.string(),
  duration_ms: z.number(),
})
export type HookResult = z.infer<typeof HookResult>

export const HookRun = HookResult.extend({
  id: Id,
  name: z.string(),
  event: z.string(),
  source: HookSource,
  chat_id: Id.nullable(),
  task_id: Id.nullable(),
  created_at: Timestamp,
})
export type HookRun = z.infer<typeof HookRun>

const Payload = z.record(z.string(), z.unknown())

export const hookRoutes = defineRoutes({
  listHooks: {
    method: 'GET',
    path: '/api/hooks',
    needs: 'admin',
    summary: "List the hooks in the order in which they run; with a project, that project's too",
    input: PageQuery.extend({ project_id: Id.optional() }),
    output: pageOf(HookInfo),
  },
  listHookEvents: {
    method: 'GET',
    path: '/api/hooks/events',
    needs: 'read any',
    summary: 'List the events that hooks can be declared for',
    input: PageQuery,
    output: pageOf(
      z.object({
        event: HookEventName,
        when: z.string(),
        fields: z.array(z.string()),
        matchers: z.array(z.string()),
        patch: z.array(z.string()),
        /** What a denial does; null for an event that is only observed. */
        denial: z.string().nullable(),
      }),
    ),
  },
  listHookRuns: {
    method: 'GET',
    path: '/api/hooks/runs',
    needs: 'admin',
    summary: 'List the runs of hooks, the latest first',
    input: PageQuery.extend({
      project_id: Id.optional(),
      chat_id: Id.optional(),
      name: z.string().max(100).optional(),
      outcome: HookResult.shape.outcome.optional(),
    }),
    output: pageOf(HookRun),
  },
  testHook: {
    method: 'POST',
    path: '/api/hooks/test',
    needs: 'admin',
    summary: 'Run one hook on a sample payload, without recording it or acting on its answer',
    input: z.object({
      name: z.string().max(100),
      project_id: Id.optional(),
      /** With `agent` and `owner`, it picks among hooks of one name. Without them, the first in force is run. */
      source: HookSource.optional(),
      agent: z.string().max(200).nullish(),
      owner: z.string().max(200).nullish(),
      payload: Payload.default({}),
    }),
    output: HookResult.extend({ matches: z.boolean(), payload: Payload, patch: Payload }),
  },
  removeApprovedHook: {
    method: 'DELETE',
    path: '/api/projects/:id/hooks/:name',
    needs: 'admin',
    summary: 'Remove a hook that an agent proposed and an admin approved',
    output: Done,
  },
})
