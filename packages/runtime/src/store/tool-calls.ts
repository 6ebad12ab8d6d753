import { type ChatEvent, clip, type ToolContent, type ToolUpdate } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { sha256 } from '@tenuto/formats/digest'
import type { Statement } from '../base/ensure.ts'
import { found } from '../base/ids.ts'

/** How much of tool calls' input, output and diffs one reply holds whole, in characters. */
export const TOOL_CHARACTERS = 4_000_000
/** What a call keeps past that, until the reply has grown as much again. Later ones keep only their titles. */
const PREVIEW_CHARACTERS = 400

const FIELDS = ['input', 'output', 'diffs'] as const

/**
 * Bounds a reply however many tools its turn calls, and loses nothing: what does not fit goes to `tool_calls`.
 * Events that it has already cut pass unchanged, so a log can be read through it again.
 */
export class ToolCallLimit {
  /** By field and call, since an update replaces the fields that it has. */
  readonly #sizes = new Map<string, number>()
  readonly #cut = new Set<string>()
  #total = 0

  constructor(private readonly task: { id: string; chat_id: string }) {}

  /** The events as the reply may hold them, and the statements that keep the rest. There may be none. */
  apply(given: ChatEvent[]): { events: ChatEvent[]; keep: ((sql: Sql) => Statement)[] } {
    const keep: ((sql: Sql) => Statement)[] = []
    const events = given.map((event) => {
      if ((event.type !== 'tool_call' && event.type !== 'tool_update') || event.whole_id) return event
      const { input, output, diffs, ...rest } = event
      if (this.#admit(event)) return event
      const whole_id = sha256(`${this.task.id} ${event.tool_call_id}`, 20)
      keep.push(
        (sql) => sql`insert into tool_calls (id, chat_id, content)
          values (${whole_id}, ${this.task.chat_id}, ${JSON.stringify({ input, output, diffs })}::text::jsonb)
          on conflict (id, chat_id) do update set content = tool_calls.content || excluded.content`,
      )
      return { ...rest, whole_id, ...(output !== undefined && { output: this.#preview(output, whole_id) }) }
    })
    return { events, keep }
  }

  /** Counts the event if it fits. Once a call is cut, so are its updates, which keeps its row up to date. */
  #admit(event: ToolUpdate): boolean {
    const sizes = FIELDS.filter((field) => event[field] !== undefined).map(
      (field) => [`${field} ${event.tool_call_id}`, JSON.stringify(event[field]).length] as const,
    )
    const growth = sizes.reduce((sum, [key, size]) => sum + size - (this.#sizes.get(key) ?? 0), 0)
    if (sizes.length === 0) return true
    if (this.#cut.has(event.tool_call_id) || this.#total + growth > TOOL_CHARACTERS) {
      this.#cut.add(event.tool_call_id)
      return false
    }
    for (const [key, size] of sizes) this.#sizes.set(key, size)
    this.#total += growth
    return true
  }

  #preview(output: string, wholeId: string): string {
    const length = this.#cut.size * PREVIEW_CHARACTERS > TOOL_CHARACTERS ? 0 : PREVIEW_CHARACTERS
    if (output.length <= length) return output
    return `${clip(output, length)}\n[… cut; \`tenuto chats tool-call ${wholeId}\` shows all of it]`
  }
}

export async function readToolCall(sql: Sql, id: string): Promise<ToolContent> {
  const rows = await sql<{ content: ToolContent }[]>`select content from tool_calls where id = ${id} limit 1`
  return found(rows, 'tool call', id).content
}
