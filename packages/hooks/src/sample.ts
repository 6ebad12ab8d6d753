import { fitsPattern, hookEvent } from '@tenuto/contracts'
import type { z } from 'zod'
import type { Hook } from './hook.ts'

type Field = z.ZodType & { options?: string[] }

const BY_TYPE: Record<string, unknown> = { boolean: true, number: 1, array: ['example'], unknown: {}, record: {} }

/** The own fields of a hook's event, each with a value of its type, and values that its matcher fits. */
export function sampleOf({ event, matcher }: Hook): Record<string, unknown> {
  const fields = hookEvent(event).fields as Record<string, Field>
  return Object.fromEntries([
    ...Object.entries(fields).map(([name, field]) => [name, field.options?.at(-1) ?? BY_TYPE[field.type] ?? 'example']),
    ...Object.entries(matcher).map(([name, patterns]) => [name, fitting([patterns].flat()[0] ?? '', fields[name])]),
  ])
}

function fitting(pattern: string, field: Field | undefined): unknown {
  const option = field?.options?.find((each) => fitsPattern(pattern, each))
  const value = option ?? (pattern.replaceAll('*', '').replaceAll('?', 'x') || 'example')
  return field?.type === 'array' ? [value] : value
}
