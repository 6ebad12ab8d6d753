import { setTimeout as sleep } from 'node:timers/promises'
import { type HookEventName, type HookPayload, type Logger, type TerminalState, within } from '@tenuto/contracts'
import type { Queryable, Sql } from '@tenuto/db'
import type { Attempts } from '../base/attempts.ts'
import type { Statement } from '../base/ensure.ts'
import { isOutage } from '../base/retry.ts'
import { storable } from '../base/storable.ts'
import type { ChatWrite } from './chat-log.ts'
import type { ChatRow } from './chat-row.ts'
import type { TaskRow } from './task-row.ts'

/** How many events are read at once, and kept in memory for consumers that are a little behind. */
const PAGE = 500
/** Cursors are saved this long after they move, so that they cost a turn no commit. */
const SAVE_AFTER_MS = 5000
const RETRY_MS = 1000
const STOP_MS = 2000

export type TaskFacts = Pick<TaskRow, 'id' | 'chat_id' | 'kind' | 'agent' | 'parent_id' | 'task_group'>
export type EndedTask = TaskFacts & { state: TerminalState }

/** Those that users' hooks know hold their payloads. */
type HookEventData = { [Type in Exclude<HookEventName, `task.${string}`>]: HookPayload<Type> }

/** Each event's data, by its type. A feature adds its own by declaring this interface again. */
export interface EventData extends HookEventData {
  'chat.updated': Omit<ChatRow, 'created_at' | 'updated_at'> & { created_at: string; updated_at: string }
  'chat.deleted': { id: string }
  'task.queued': TaskFacts
  'task.ended': EndedTask
  'summary.saved': { id: string; source_ids: string[] }
}

export type NewEvent = { [Type in keyof EventData]: { type: Type; data: EventData[Type] } }[keyof EventData]

export interface EventScope {
  project_id: string
  /** An event goes when this chat is deleted. */
  chat_id?: string | null
}

export type StoredEvent = NewEvent & EventScope & { id: number }

interface Consumer {
  name: string
  handle(event: StoredEvent): unknown
  position: number
  saved: number
  reading: Promise<void> | null
}

/** It takes the lock that orders events, so it must be the last statement of its transaction. */
export function storeEvents(sql: Queryable, { project_id, chat_id = null }: EventScope, events: NewEvent[]): Statement {
  return sql`insert into events (type, project_id, chat_id, data) select type, ${project_id}, ${chat_id}, data
    from json_to_recordset(${JSON.stringify(storable(events))}::text::json) as given (type text, data json)`
}

/** Passes stored events on, in the order of their commits, whichever host made them. It runs at the front. */
export class Events {
  readonly #listeners = new Set<(event: StoredEvent) => void>()
  readonly #consumers: Consumer[] = []
  #recent: StoredEvent[] = []
  #head = 0
  /** Only the events of earlier daemons are counted, so that a turn pays nothing for it. */
  #leftOver: { attempts: Attempts; last: number } | null = null
  #isStarted = false
  #isBehind = false
  #fetching: Promise<void> | null = null
  #saving: NodeJS.Timeout | undefined

  constructor(
    private readonly sql: Sql,
    private readonly logger: Logger,
  ) {}

  /** Hears of events from now on, until the function that this returns is called. */
  listen(listener: (event: StoredEvent) => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  onTaskTerminal(listener: (task: EndedTask) => void): () => void {
    return this.listen((event) => event.type === 'task.ended' && listener(event.data))
  }

  /** `handle` gets every event, one at a time and across restarts. After a crash it may get the last few again. */
  consume(name: string, handle: Consumer['handle']): void {
    this.#consumers.push({ name, handle, position: 0, saved: 0, reading: null })
  }

  /** With `attempts`, an event that the last daemons died of is passed over. */
  async start(attempts?: Attempts): Promise<void> {
    const sql = this.sql
    const [[last], cursors] = await sql.batch([
      sql<{ id: number }[]>`select id from events order by id desc limit 1`,
      sql<{ consumer: string; position: number }[]>`select * from event_cursors`,
    ])
    this.#head = last?.id ?? 0
    this.#leftOver = attempts ? { attempts, last: this.#head } : null
    for (const consumer of this.#consumers) {
      consumer.position = consumer.saved = cursors.find((row) => row.consumer === consumer.name)?.position ?? 0
    }
    this.#isStarted = true
    this.#publish([])
  }

  /** Gives consumers a moment to finish. What they have not read by then waits for the next start. */
  async stop(): Promise<void> {
    await within(STOP_MS, this.drain())
    this.#isStarted = false
    await within(STOP_MS, this.saveCursors())
  }

  /** A commit that belongs to no chat. One that does goes through `ChatLog.write`. */
  async commit(
    scope: EventScope,
    { statements, announce = [] }: Pick<ChatWrite, 'statements' | 'announce'>,
  ): Promise<void> {
    await this.sql.batch([...(statements?.(this.sql) ?? []), storeEvents(this.sql, scope, announce)])
    this.wake()
  }

  /** Takes the events of a commit made here, which spares a query unless another commit came between. */
  committed(events: StoredEvent[]): void {
    if (events[0]?.id === this.#head + 1) this.#publish(events)
    else if (events.length > 0) this.wake()
  }

  /** Looks for new events. */
  wake(): void {
    this.#isBehind = true
    this.#fetching ??= this.#fetch().finally(() => {
      this.#fetching = null
      if (this.#isBehind && this.#isStarted) this.wake()
    })
  }

  /** Resolves once every consumer has read all that is known, to whether any had not. */
  async drain(): Promise<boolean> {
    const busy = (): Promise<void>[] =>
      [this.#fetching, ...this.#consumers.map(({ reading }) => reading)].filter((work) => work !== null)
    const wasBusy = busy().length > 0
    while (busy().length > 0) await Promise.all(busy())
    return wasBusy
  }

  /** For a consumer that has just done something which should not be done twice. It never rejects. */
  async saveCursors(): Promise<void> {
    clearTimeout(this.#saving)
    this.#saving = undefined
    const moved = this.#consumers
      .filter(({ position, saved }) => position > saved)
      .map((consumer) => ({ consumer, ...consumer }))
    if (moved.length === 0) return
    try {
      await this.sql`insert into event_cursors
        select * from unnest(${moved.map(({ name }) => name)}::text[], ${moved.map(({ position }) => position)}::bigint[])
        on conflict (consumer) do update set position = greatest(event_cursors.position, excluded.position)`
      for (const { consumer, position } of moved) consumer.saved = position
    } catch (err) {
      this.logger.warn({ err }, 'could not save how far events have been read')
    }
  }

  /** The newest event always stays, since the next id follows from it. */
  async trim(): Promise<void> {
    const read = Math.min(this.#head, ...this.#consumers.map(({ saved }) => saved))
    await this.sql`delete from events where id < ${read} and created_at < now() - interval '1 day'`
  }

  async #fetch(): Promise<void> {
    this.#isBehind = false
    try {
      const events = this.#isStarted ? await this.#read(this.#head) : []
      this.#isBehind ||= events.length === PAGE
      this.#publish(events.filter(({ id }) => id > this.#head))
    } catch (err) {
      this.logger.warn({ err }, 'could not read events')
      this.#isBehind = true
      await sleep(RETRY_MS, null, { ref: false })
    }
  }

  #read(after: number): Promise<StoredEvent[]> {
    return this.sql<StoredEvent[]>`select * from events where id > ${after} order by id limit ${PAGE}`
  }

  #publish(events: StoredEvent[]): void {
    this.#head = events.at(-1)?.id ?? this.#head
    this.#recent.push(...events)
    if (this.#recent.length > 2 * PAGE) this.#recent = this.#recent.slice(-PAGE)
    for (const event of events) for (const listener of this.#listeners) listener(event)
    for (const consumer of this.#consumers) this.#feed(consumer)
  }

  #feed(consumer: Consumer): void {
    if (!this.#isStarted || consumer.reading || consumer.position >= this.#head) return
    const pause = (err: unknown): Promise<void> => {
      this.logger.debug({ err, consumer: consumer.name }, 'an event has to wait')
      return sleep(RETRY_MS, undefined, { ref: false })
    }
    consumer.reading = this.#handlePage(consumer)
      .catch(pause)
      .finally(() => {
        consumer.reading = null
        this.#saving ??= setTimeout(() => this.saveCursors(), SAVE_AFTER_MS).unref()
        this.#feed(consumer)
      })
  }

  /** An event that fails for want of the database is handled again. Any other failure is logged, and passed over. */
  async #handlePage(consumer: Consumer): Promise<void> {
    const { position } = consumer
    const head = this.#head
    const isRecent = (this.#recent[0]?.id ?? Infinity) <= position + 1
    const events = isRecent ? this.#recent.filter(({ id }) => id > position) : await this.#read(position)
    if (events.length === 0) consumer.position = head
    for (const event of events) {
      if (!this.#isStarted) return
      try {
        await this.#handle(consumer, event)
      } catch (err) {
        if (isOutage(err)) throw err
        this.logger.error({ err, consumer: consumer.name, type: event.type }, 'could not handle an event')
      }
      consumer.position = event.id
    }
  }

  #handle({ name, handle }: Consumer, event: StoredEvent): unknown {
    if (!this.#leftOver || event.id > this.#leftOver.last) return handle(event)
    const run = async (): Promise<unknown> => handle(event)
    return this.#leftOver.attempts.make({ name: `${name}: event ${event.id}, ${event.type}`, run, skip: () => null })
  }
}
