import { setTimeout as sleep } from 'node:timers/promises'
import { type ChatEvent, contentOf } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { storable } from '../base/storable.ts'
import { type ChatLog, type ChatWrite, together } from '../store/chat-log.ts'
import { extendReply, NO_REPLY, type Reply } from '../store/reply.ts'
import type { TaskRow } from '../store/task-row.ts'
import { ToolCallLimit } from '../store/tool-calls.ts'

/** The pause after a commit, in which further chunks gather into the next one. */
const GROUP_MS = 8
/** How many events may wait for a commit before their agent has to. */
const MOST_WAITING = 64

/**
 * A turn's events on their way into the log. The first goes out at once; those that arrive during a commit are
 * merged into the next, so a fast agent costs no more commits than a slow one.
 */
export class TurnStream {
  readonly #limit: ToolCallLimit
  #reply: Reply = NO_REPLY
  #waiting: ChatEvent[] = []
  #lastWrite: Promise<unknown> = Promise.resolve()
  #pumping = false
  #closed = false

  /** `onFailure` hears of chunks that could not be stored, and so were never shown. */
  constructor(
    private readonly log: ChatLog,
    private readonly task: TaskRow,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.#limit = new ToolCallLimit(task)
  }

  /** An event that comes after `close` belongs to a turn that is over, and is dropped. */
  emit(event: ChatEvent): void {
    if (this.#closed) return
    const merged = merge(this.#waiting.at(-1), event)
    if (merged) this.#waiting.pop()
    this.#waiting.push(merged ?? event)
    if (!this.#pumping) void this.#pump()
  }

  /** Resolves once there is room for more, so that an agent which outruns the database cannot fill the memory. */
  async room(): Promise<void> {
    while (this.#waiting.length >= MOST_WAITING) await this.#lastWrite.then(() => sleep(GROUP_MS))
  }

  /** Commits `write` after everything emitted so far. False if the turn is over and nothing was written. */
  async commit(write: ChatWrite): Promise<boolean> {
    if (this.#closed) return false
    await this.#flush(write)
    return true
  }

  /** Gives the reply once all of it is committed. */
  async close(): Promise<Reply> {
    this.#closed = true
    if (this.#waiting.length > 0) await this.#flush({}).catch(this.onFailure)
    await this.#lastWrite
    return this.#reply
  }

  async #pump(): Promise<void> {
    this.#pumping = true
    while (this.#waiting.length > 0) {
      await this.#flush({}).catch(this.onFailure)
      await sleep(GROUP_MS)
    }
    this.#pumping = false
  }

  #flush({ events: more = [], ...rest }: ChatWrite): Promise<void> {
    const given = [...this.#waiting.splice(0), ...more].map((event) => storable({ ...event, task_id: this.task.id }))
    const { events, keep } = this.#limit.apply(given)
    const kept = { statements: (sql: Sql) => keep.map((statement) => statement(sql)) }
    const write = keep.length > 0 ? together({ ...rest, events }, kept) : { ...rest, events }
    const written = this.log.write(this.task.chat_id, write, { keepTrying: true }).then(() => {
      this.#reply = extendReply(this.#reply, events)
    })
    this.#lastWrite = Promise.allSettled([written])
    return written
  }
}

/** One event that says what two neighbours say, if there is one. */
function merge(earlier: ChatEvent | undefined, later: ChatEvent): ChatEvent | null {
  if ((later.type === 'delta' || later.type === 'reasoning_delta') && earlier?.type === later.type) {
    return { type: later.type, text: earlier.text + later.text }
  }
  if (later.type === 'tool_update' && earlier?.type === later.type && earlier.tool_call_id === later.tool_call_id) {
    return { ...earlier, ...contentOf(later) }
  }
  return later.type === 'usage' && earlier?.type === later.type ? later : null
}
