import { type HookResult, hookEvent, PermissionDecision } from '@tenuto/contracts'
import { z } from 'zod'
import type { Hook, Payload } from './hook.ts'

export const LONGEST_REASON = 1000
/** These say what runs, or what an agent reads of it, so a patch of one is never passed over. */
const GUARDED = ['input', 'output', 'env', 'args']
const OUT_OF_REACH = 'this agent runs the tool itself'

export interface Answer extends Pick<HookResult, 'outcome' | 'reason'> {
  patch: Record<string, unknown>
  /** It asked for what cannot be done, and the operation must not go on as if it had not. */
  isUnmet?: true
}

export function refusal(outcome: Answer['outcome'], reason: string): Answer {
  return { outcome, reason: reason.slice(0, LONGEST_REASON), patch: {} }
}

/** What the output of a hook that exited with 0 comes to. */
export function readAnswer(hook: Hook, payload: Payload, stdout: string): Answer {
  const said = stdout.trim() === '' ? {} : parseObject(stdout.trim())
  if (hook.mode === 'async') {
    return said?.deny === true
      ? refusal('rejected', 'it can only observe this event, so its denial was ignored')
      : accept({})
  }
  if (!said) return refusal('failed', 'its output is not one JSON object; write logs to standard error')
  if (said.deny === true) {
    const reason = (typeof said.deny_reason === 'string' && said.deny_reason) || 'it gave no reason'
    return payload.can_block === false ? unmet(`${OUT_OF_REACH}; it said: ${reason}`) : refusal('denied', reason)
  }
  const { deny = false, deny_reason: _, ...given } = said
  if (deny !== false) return refusal('rejected', 'deny must be true or false')
  return readPatch(payload, given)
}

/** A hook may send its whole payload back, so a field that is unchanged is no part of the patch. */
function readPatch(payload: Payload, given: Record<string, unknown>): Answer {
  const changed = Object.entries(given).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(payload[key]))
  const shape = hookEvent(payload.event).patch ?? {}
  const isGuarded = changed.some(([key]) => GUARDED.includes(key) && Object.hasOwn(shape, key))
  const reject = (reason: string): Answer => (isGuarded ? unmet(reason) : refusal('rejected', reason))
  if (isGuarded && payload.can_block === false) return reject(OUT_OF_REACH)
  const [fixed] = changed.find(([key]) => !Object.hasOwn(shape, key)) ?? []
  if (fixed !== undefined) {
    return reject(`it may not set "${fixed}", only ${[...Object.keys(shape), 'deny'].join(' or ')}`)
  }
  const parsed = z.object(shape).partial().safeParse(Object.fromEntries(changed))
  if (!parsed.success) return reject(parsed.error.issues.map(describe).join('; '))
  if (widthOf(parsed.data.decision) > widthOf(payload.decision)) {
    return refusal('rejected', 'a hook can narrow a permission, never widen it')
  }
  return accept(parsed.data)
}

function unmet(reason: string): Answer {
  return { ...refusal('rejected', reason), isUnmet: true }
}

function accept(patch: Answer['patch']): Answer {
  return { outcome: 'applied', reason: null, patch }
}

function describe({ path, message }: z.core.$ZodIssue): string {
  return `${path.join('.')}: ${message}`
}

function widthOf(decision: unknown): number {
  return (PermissionDecision.options as unknown[]).indexOf(decision)
}

function parseObject(text: string): Record<string, unknown> | null {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(text))
  } catch {
    return null
  }
}
