import type { PermissionAsk, ToolDiff, ToolUpdate } from '@tenuto/contracts'
import type { AgentEvent } from './session.ts'

/** All in UTF-16 units. */
export const LIMIT = { label: 1000, output: 64_000, diffs: 512_000, chunk: 64_000, reply: 4_000_000 }
export const MOST_ITEMS = 200
/** Of one reply: its tool calls, notices and stretches of text, and the characters that name them. */
export const MOST_PARTS = 20_000
export const LABEL_CHARACTERS = 8_000_000
export const DEEPEST_INPUT = 20
const ENDS_IN_HIGH_SURROGATE = /[\uD800-\uDBFF]$/

/** Text that PostgreSQL and JSON can hold. Past `limit`, its middle gives way to a note. */
export function cleanText(text: string, limit: number = LIMIT.output): string {
  const half = Math.floor(limit / 2)
  const cut =
    text.length > limit
      ? `${text.slice(0, half)}\n[… ${text.length - 2 * half} characters cut …]\n${text.slice(text.length - half)}`
      : text
  return cut.replaceAll('\0', '').replace(/\p{Surrogate}/gu, '\uFFFD')
}

export function cleanLabel(text: string): string {
  return cleanText(text, LIMIT.label)
}

/** Turns one turn's raw events into those that `AgentEvent` promises. */
export class OutputCleaner {
  readonly #held = { delta: '', reasoning_delta: '' }
  readonly #room = { delta: LIMIT.reply, reasoning_delta: LIMIT.reply }
  readonly #parts = new PartLimit()

  clean(event: AgentEvent): AgentEvent[] {
    return this.#clean(event).flatMap((cleaned) => this.#parts.admit(cleaned))
  }

  #clean(event: AgentEvent): AgentEvent[] {
    switch (event.type) {
      case 'delta':
      case 'reasoning_delta':
        return this.#stream(event.type, event.text)
      case 'tool_call':
      case 'tool_update':
        return [{ ...event, ...cleanTool(event), tool_call_id: cleanLabel(event.tool_call_id) }]
      case 'plan':
        return [{ ...event, entries: event.entries.slice(0, MOST_ITEMS).map((entry) => cleanFields(entry)) }]
      case 'notice':
        return [{ ...event, text: cleanText(event.text, 4 * LIMIT.label) }]
      case 'usage':
        return [event]
    }
  }

  /** At the turn's end: a half of a pair whose other half never came. */
  flush(): AgentEvent[] {
    return (['reasoning_delta', 'delta'] as const)
      .filter((type) => this.#held[type])
      .map((type) => ({ type, text: '\uFFFD' }))
  }

  #stream(type: 'delta' | 'reasoning_delta', text: string): AgentEvent[] {
    if (this.#room[type] < 0) return []
    const allowed = text.slice(0, this.#room[type])
    this.#room[type] -= text.length
    const events: AgentEvent[] = []
    for (let start = 0; start < allowed.length; start += LIMIT.chunk) {
      const joined = this.#held[type] + allowed.slice(start, start + LIMIT.chunk)
      const end = ENDS_IN_HIGH_SURROGATE.test(joined.slice(-1)) ? joined.length - 1 : joined.length
      this.#held[type] = joined.slice(end)
      const chunk = cleanText(joined.slice(0, end), Number.POSITIVE_INFINITY)
      if (chunk) events.push({ type, text: chunk })
    }
    if (this.#room[type] >= 0) return events
    const what = type === 'delta' ? 'reply' : 'reasoning'
    const note = `The agent's ${what} was cut after ${LIMIT.reply.toLocaleString('en')} characters.`
    return [...events, { type: 'notice', level: 'warning', code: 'output_cut', text: note }]
  }
}

/** Bounds the reply of an agent that never stops. Past the limit its words still arrive, and so do the ends of known calls. */
class PartLimit {
  /** The longest labels that each call has had. */
  readonly #calls = new Map<string, number>()
  #parts = 0
  #characters = 0
  #last: AgentEvent['type'] | null = null
  #isFull = false

  admit(event: AgentEvent): AgentEvent[] {
    if (this.#isFull) return this.#pastLimit(event)
    this.#count(event)
    this.#isFull = this.#parts > MOST_PARTS || this.#characters > LABEL_CHARACTERS
    if (!this.#isFull) return [event]
    const text =
      'This reply has grown too long. Further tool calls and reasoning are not shown; its changes are all staged.'
    return [event, { type: 'notice', level: 'warning', code: 'output_cut', text }]
  }

  #count(event: AgentEvent): void {
    if (event.type === 'usage' || event.type === 'plan') return
    if (event.type === 'tool_call' || event.type === 'tool_update') {
      const known = this.#calls.get(event.tool_call_id)
      const size = Math.max(known ?? 0, [event.tool_call_id, event.title, event.name, event.paths].join().length)
      this.#calls.set(event.tool_call_id, size)
      this.#characters += size - (known ?? 0)
      if (known !== undefined) return
    } else if (event.type === 'notice') this.#characters += event.text.length
    else if (event.type === this.#last) return
    this.#last = event.type
    this.#parts++
  }

  #pastLimit(event: AgentEvent): AgentEvent[] {
    if (event.type === 'tool_update') {
      return this.#calls.has(event.tool_call_id) ? [{ ...event, title: undefined, paths: undefined }] : []
    }
    return event.type === 'delta' || event.type === 'usage' || event.type === 'plan' ? [event] : []
  }
}

/** The command and the paths are never cut, since a permission is decided on them. */
export function cleanAsk(ask: PermissionAsk): PermissionAsk {
  const whole = (text: string): string => cleanText(text, Number.POSITIVE_INFINITY)
  return {
    ...ask,
    ...cleanTool(ask),
    ...(ask.tool_call_id !== undefined && { tool_call_id: cleanLabel(ask.tool_call_id) }),
    ...(ask.command !== undefined && { command: whole(ask.command) }),
    ...(ask.paths && { paths: ask.paths.map(whole) }),
    ...(ask.questions && {
      questions: ask.questions.slice(0, MOST_ITEMS).map((question) => ({
        ...cleanFields(question),
        choices: question.choices.slice(0, MOST_ITEMS).map((choice) => cleanFields(choice)),
      })),
    }),
    options: ask.options.slice(0, MOST_ITEMS).map((option) => cleanFields(option)),
  }
}

/** A flat record with each of its strings cleaned. */
export function cleanFields<Fields extends object>(fields: Fields): Fields {
  const entries = Object.entries(fields).map(([key, value]) => [
    key,
    typeof value === 'string' ? cleanLabel(value) : value,
  ])
  return Object.fromEntries(entries)
}

type ToolContent = Pick<ToolUpdate, 'title' | 'name' | 'input' | 'output' | 'paths' | 'diffs'>

function cleanTool({ title, name, input, output, paths, diffs }: ToolContent): ToolContent {
  return {
    ...(title !== undefined && { title: cleanLabel(title) }),
    ...(name !== undefined && { name: cleanLabel(name) }),
    ...(input !== undefined && { input: cleanValue(input, { left: LIMIT.output }, 0) }),
    ...(output !== undefined && { output: cleanText(output) }),
    ...(paths && { paths: paths.slice(0, MOST_ITEMS).map(cleanLabel) }),
    ...(diffs && { diffs: cleanDiffs(diffs.slice(0, MOST_ITEMS)) }),
  }
}

function cleanDiffs(diffs: ToolDiff[]): ToolDiff[] {
  const limit = LIMIT.diffs / (2 * diffs.length)
  return diffs.map((diff) => ({
    path: cleanLabel(diff.path),
    old_text: diff.old_text === null ? null : cleanText(diff.old_text, limit),
    new_text: cleanText(diff.new_text, limit),
  }))
}

/** Any JSON, within a budget that its strings and items share. One long string leaves room for what follows it. */
function cleanValue(value: unknown, budget: { left: number }, depth: number): unknown {
  if (typeof value === 'string') {
    const text = cleanText(value, Math.max(budget.left / 2, LIMIT.label))
    budget.left -= text.length
    return text
  }
  if (typeof value !== 'object' || value === null) return value
  if (depth > DEEPEST_INPUT) return '[… cut …]'
  const kept: [string, unknown][] = []
  for (const [key, item] of Object.entries(value)) {
    budget.left -= key.length + 8
    kept.push(budget.left > 0 ? [cleanLabel(key), cleanValue(item, budget, depth + 1)] : ['…', '[… cut …]'])
    if (budget.left <= 0) break
  }
  return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept)
}
