import { type HookEventName, hookEvent } from '@tenuto/contracts'
import type { z } from 'zod'

const BY_TYPE: Record<string, unknown> = { boolean: true, number: 1, array: ['example'], unknown: {} }

/** An event's own fields, each with a value of its type. */
export function sampleOf(event: HookEventName): Record<string, unknown> {
  const fields = Object.entries(hookEvent(event).fields) as [string, z.ZodType & { options?: string[] }][]
  return Object.fromEntries(
    fields.map(([name, field]) => [name, field.options?.at(-1) ?? BY_TYPE[field.type] ?? 'example']),
  )
}
