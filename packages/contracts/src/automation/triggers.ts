import { z } from 'zod'

/** What a schedule can fire on, and the fields of its payload that a filter may name. */
export const TRIGGERS = {
  'turn.end': { when: 'a turn ends', filters: ['state', 'agent', 'origin', 'paths'] },
  'checks.failed': { when: 'checks fail', filters: ['commands'] },
  'changes.applied': { when: 'changes are applied', filters: ['paths'] },
  'flow.finding': { when: 'a flow leaves findings open', filters: ['flow', 'severity', 'path'] },
  'forge.issue': { when: 'an issue is opened', filters: ['author', 'title', 'text', 'labels'] },
  'forge.comment': { when: 'a comment is made', filters: ['author', 'text', 'number'] },
  webhook: { when: 'its webhook is called', filters: ['event', 'body.*'] },
} as const satisfies Record<string, { when: string; filters: string[] }>

export type Trigger = keyof typeof TRIGGERS
export const Trigger = z.enum(Object.keys(TRIGGERS) as Trigger[])

const Pattern = z.string().min(1).max(200)

/** Every field must fit. Of several patterns, or of a field that is a list, one is enough. */
export const TriggerFilter = z
  .record(Pattern, z.union([Pattern, z.array(Pattern).min(1).max(50)]))
  .refine((filter) => Object.keys(filter).length <= 20, 'expected at most 20 fields')
export type TriggerFilter = z.infer<typeof TriggerFilter>

export const WEBHOOK_PATH = '/triggers'

/** Lines of `FIELD=PATTERN`. A field that is named again takes either pattern. */
export function parseFilter(lines: string[]): TriggerFilter {
  const filter = new Map<string, string[]>()
  for (const line of lines.filter((each) => each.trim())) {
    const [field = '', ...pattern] = line.split('=')
    filter.set(field.trim(), [...(filter.get(field.trim()) ?? []), pattern.join('=').trim()])
  }
  return Object.fromEntries(filter)
}

export function filterLines(filter: TriggerFilter): string[] {
  return Object.entries(filter).flatMap(([field, patterns]) =>
    [patterns].flat().map((pattern) => `${field}=${pattern}`),
  )
}

export function describeTrigger(on: Trigger, filter: TriggerFilter): string {
  const conditions = Object.entries(filter).map(([field, patterns]) => `${field} is ${[patterns].flat().join(' or ')}`)
  return [`when ${TRIGGERS[on].when}`, ...conditions].join(' and ')
}
