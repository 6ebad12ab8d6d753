import { fitsPattern, type HookConfig, type HookEventName, type HookScope, HookSource } from '@tenuto/contracts'

export interface Hook extends HookConfig {
  source: HookSource
  /** Where its command runs. */
  cwd: string
  /** The agent whose definition declares it, and whose events alone it hears. */
  agent: string | null
  /** The extension or skill that brings it. */
  owner?: string
}

/**
 * Under this key a payload may give, in place of a text field that has no bound, a way to read it. Each hook still
 * gets all of the text, and none of it is held in memory.
 */
export const STREAMED = Symbol('streamed fields')

export interface Streamed {
  [STREAMED]?: Record<string, () => AsyncIterable<Buffer>>
}

/** What a hook reads. `depth` counts the hooks that led to the event. */
export type Payload = HookScope & Streamed & { event: HookEventName; depth: number } & Record<string, unknown>

/** By source, then priority from high to low, then name. */
export function inOrder(hooks: Hook[]): Hook[] {
  const rank = ({ source }: Hook): number => HookSource.options.indexOf(source)
  return hooks.toSorted((a, b) => rank(a) - rank(b) || b.priority - a.priority || a.name.localeCompare(b.name, 'en'))
}

/** Every key of the matcher must fit. Of several patterns, or of a field that is a list, one is enough. */
export function matches(hook: Hook, payload: HookScope): boolean {
  if (hook.agent !== null && hook.agent !== payload.agent_name) return false
  return Object.entries(hook.matcher).every(([key, patterns]) => {
    const values = [Reflect.get(payload, key)].flat().filter((value) => typeof value === 'string')
    const fold = (text: string): string => (key === 'agent_name' || key === 'child_agent' ? text.toLowerCase() : text)
    return [patterns].flat().some((pattern) => values.some((value) => fitsPattern(fold(pattern), fold(value))))
  })
}
