import { type HookEventName, type HookPayload, type HookScope, hookEvent, type Logger } from '@tenuto/contracts'
import type { TaskRow } from './task-row.ts'

/** An event that has a hook. One that has a sync hook is listed in both ways. */
export type Hooked = HookEventName | `sync ${HookEventName}`

/**
 * How users' hooks are called for what may be denied or patched, and for what is never stored, such as a tool's call.
 * All else reaches them as stored events.
 */
export interface HookRunner {
  /**
   * Runs the event's sync hooks, queues its async ones, and gives the payload as patched. For an event that can be
   * denied it throws `hook_denied` or `hook_failed`. For any other, or with `only: 'async'`, it never rejects,
   * and need not be awaited.
   */
  fire<Event extends HookEventName>(
    event: Event,
    payload: HookPayload<Event>,
    signal?: AbortSignal,
  ): Promise<HookPayload<Event>>
  /** The events for which a hook is declared, for a caller to whom a payload costs something. It makes no query. */
  hooked(scope: HookScope): Promise<Hooked[]>
}

/** Stands for the runner, which is made after those who call it. Until there is one, nothing is hooked. */
export class Hooks implements HookRunner {
  runner: HookRunner | null = null

  readonly fire: HookRunner['fire'] = async (event, payload, signal) =>
    this.runner ? this.runner.fire(event, payload, signal) : payload

  readonly hooked: HookRunner['hooked'] = async (scope) => this.runner?.hooked(scope) ?? []
}

export function scopeOf(task: Pick<TaskRow, 'id' | 'chat_id' | 'kind' | 'agent'>, projectId: string): HookScope {
  return {
    project_id: projectId,
    chat_id: task.chat_id,
    task_id: task.id,
    task_kind: task.kind,
    agent_name: task.agent,
  }
}

/** Whether whoever fires this waits for the answer. */
export function isAwaited(event: HookEventName, payload: object): boolean {
  return hookEvent(event).denial !== undefined && Reflect.get(payload, 'only') !== 'async'
}

/** Keeps the promise of `fire`: a failure reaches only a caller who waits. */
export function settle<Payload extends object>(
  firing: Promise<Payload>,
  { event, payload, logger }: { event: HookEventName; payload: Payload; logger: Logger },
): Promise<Payload> {
  if (isAwaited(event, payload)) return firing
  return firing.catch((err: unknown) => {
    logger.warn({ err, event }, 'an event did not reach its hooks')
    return payload
  })
}
