import { type ChatEvent, type ChatFrame, hasCode, type Notice } from '@tenuto/contracts'
import { explainDatabaseError, isConnectionLoss, type Sql } from '@tenuto/db'
import { LRUCache } from 'lru-cache'
import { ensure, failedCheck, type Statement } from '../base/ensure.ts'
import { found, newId } from '../base/ids.ts'
import { KeyedQueue } from '../base/keyed-queue.ts'
import { retryBriefly, retryUntil } from '../base/retry.ts'
import { storable } from '../base/storable.ts'
import { type ChatRow, loadChat } from './chat-row.ts'
import type { NewEvent, StoredEvent } from './events.ts'
import { Topics } from './topics.ts'

/** One commit to a chat: rows, and what tells of them. */
export interface ChatWrite {
  /** The frames that the chat's clients get. */
  events?: ChatEvent[]
  /** The stored events that features get. A write with statements also has `chat.updated`, unless its chat is hidden. */
  announce?: NewEvent[]
  /**
   * They run first, in order, under the chat's row lock; an `ensure` among them can refuse the whole write.
   * It is a function because a write is built again after a lost connection.
   */
  statements?(sql: Sql): Statement[]
}

interface WriteOptions {
  /** For a turn's own writes, which must land: wait out a lost database or a full disk until the daemon stops. */
  keepTrying?: boolean
}

/** The host that writes. */
export interface Writer {
  /** On a worker: the fence that each write must match. Throws if the chat is not held. */
  fenceOf?(chatId: string): number
  /** The events are null if the answer to the commit was lost, so that they must be read from the database. */
  committed(chatId: string, events: StoredEvent[] | null): void
}

/** What each of a batch's statements gave. */
export type Results<Reads extends readonly Statement[]> = { [Place in keyof Reads]: Awaited<Reads[Place]> }

interface Written<Read = readonly unknown[]> {
  chat: ChatRow
  read: Read
}

type Stored = ChatRow & { stored: { seq: number; event: ChatEvent }[]; announced: StoredEvent[] }

/**
 * Every write to a chat passes through here: it takes the chat's row lock, commits in one round trip, and only then
 * publishes. Writes to one chat go in order.
 */
export class ChatLog {
  /** Committed frames, by chat. An empty list means that frames were committed which must be read from the log. */
  readonly frames = new Topics<ChatFrame[]>()
  readonly #queue = new KeyedQueue()
  /** Rows as their last writes left them, which spares a warm turn three reads. A worker keeps none. */
  readonly #latest = new LRUCache<string, ChatRow>({ max: 256 })

  constructor(
    private readonly sql: Sql,
    private readonly stopped: AbortSignal,
    private readonly writer: Writer,
  ) {}

  /** The chat, with no query if this host wrote to it last. Its `holder`, `fence` and `reserved` may be out of date. */
  async read(chatId: string): Promise<ChatRow> {
    return this.#latest.get(chatId) ?? loadChat(this.sql, chatId)
  }

  /** Whether it is certain that no frame has been added to the chat since this row. */
  isLatest({ id, last_seq }: ChatRow): boolean {
    return this.#latest.get(id)?.last_seq === last_seq
  }

  /** The chat was changed, or deleted, by other means than a write of this host's. */
  changed(chatId: string): void {
    this.#latest.delete(chatId)
    this.frames.publish(chatId, [])
  }

  /** Gives the chat as the write left it. */
  async write(chatId: string, write: ChatWrite, options?: WriteOptions): Promise<ChatRow> {
    return (await this.writeAndRead(chatId, write, () => [], options)).chat
  }

  /** A write with statements, and then `reads`, which see it and cost no round trip of their own. */
  writeAndRead<Reads extends readonly Statement[]>(
    chatId: string,
    write: ChatWrite,
    reads: (sql: Sql) => Reads,
    { keepTrying = false }: WriteOptions = {},
  ): Promise<Written<Results<Reads>>> {
    const writeId = newId()
    const attempt = async (again: boolean): Promise<Written> => {
      this.#latest.delete(chatId)
      const landed = again && (await this.#landed(chatId, writeId, reads(this.sql)))
      if (!landed) return this.#commit(chatId, writeId, write, reads(this.sql))
      this.changed(chatId)
      this.writer.committed(chatId, null)
      return landed
    }
    const written = this.#queue.run(chatId, () => (keepTrying ? this.#keepTrying(attempt) : retryBriefly(attempt)))
    return written as Promise<Written<Results<Reads>>>
  }

  #keepTrying(attempt: (again: boolean) => Promise<Written>): Promise<Written> {
    const when = (error: unknown): boolean =>
      isConnectionLoss(error) || hasCode(explainDatabaseError(error), 'disk_full')
    return retryUntil(attempt, { until: this.stopped, when })
  }

  /** The lock waits for a commit that is still on its way. */
  async #landed(chatId: string, writeId: string, reads: readonly Statement[]): Promise<Written | null> {
    const [[chat], ...read] = await this.sql.batch([
      this.sql<(ChatRow & { last_write: string })[]>`select * from chats where id = ${chatId} for update`,
      ...reads,
    ])
    return chat?.last_write === writeId ? { chat, read } : null
  }

  async #commit(chatId: string, writeId: string, write: ChatWrite, reads: readonly Statement[]): Promise<Written> {
    const { events = [], announce = [], statements } = write
    const sql = this.sql
    const fence = this.writer.fenceOf?.(chatId) ?? null
    if (!statements && announce.length === 0) {
      const chat = found(await appendOnly(sql, chatId, writeId, events, fence), 'chat', chatId)
      const first = chat.last_seq - events.length + 1
      this.#publish(
        chat,
        events.map((event, index) => ({ seq: first + index, event })),
      )
      this.writer.committed(chatId, [])
      return { chat, read: [] }
    }
    const lock = sql`select from chats where id = ${chatId} for update`
    const held =
      fence === null ? [] : [ensure(sql, sql`(select fence = ${fence} from chats where id = ${chatId})`, 'held')]
    const writes = [lock, ...held, ...(statements?.(sql) ?? []), appendWithStatus(sql, chatId, writeId, write)]
    const results = await sql.batch([...writes, ...reads]).catch(async (error: unknown) => {
      if (failedCheck(error)) await loadChat(sql, chatId)
      throw error
    })
    const { stored, announced, ...chat } = found(results[writes.length - 1] as unknown as Stored[], 'chat', chatId)
    this.#publish(chat, stored)
    this.writer.committed(chatId, announced)
    return { chat, read: results.slice(writes.length) }
  }

  #publish(chat: ChatRow, stored: Stored['stored']): void {
    if (!this.writer.fenceOf) this.#latest.set(chat.id, chat)
    const frames = stored.map(({ seq, event }) => ({ ...event, chat_id: chat.id, seq }))
    if (frames.length > 0) this.frames.publish(chat.id, frames)
  }
}

/** Inside a write's statements: the seq that its first event will get. */
export function nextSeq(sql: Sql, chatId: string): Statement {
  return sql`(select last_seq + 1 from chats where id = ${chatId})`
}

/** Several writes as one commit. */
export function together(...writes: ChatWrite[]): ChatWrite {
  return {
    events: writes.flatMap((write) => write.events ?? []),
    announce: writes.flatMap((write) => write.announce ?? []),
    statements: (sql) => writes.flatMap((write) => write.statements?.(sql) ?? []),
  }
}

/** Tenuto's own entry in a transcript, which agents are told in their next hand-off. A write holds at most one. */
export function systemMessage(chatId: string, notice: Notice): ChatWrite {
  const id = newId()
  const at = new Date().toISOString()
  const parts = JSON.stringify([{ ...notice, type: 'notice' }])
  return {
    events: [{ type: 'system_message', message_id: id, notice, at }],
    statements: (sql) => [
      sql`insert into messages (id, chat_id, position, role, text, parts, settled_seq, created_at)
        select ${id}, id, 2 * (last_seq + 1), 'system', ${notice.text}, ${parts}::text::json, last_seq + 1,
          ${at}::text::timestamptz
        from chats where id = ${chatId}`,
    ],
  }
}

/** The streaming path: one statement, and the events are not sent back. */
function appendOnly(
  sql: Sql,
  chatId: string,
  writeId: string,
  events: ChatEvent[],
  fence: number | null,
): Promise<ChatRow[]> {
  return sql<ChatRow[]>`
    with chat as (
      update chats set last_seq = last_seq + ${events.length}, last_write = ${writeId}
      where id = ${chatId} and fence = coalesce(${fence}, fence) returning *
    ), stored as (
      insert into frames (chat_id, seq, event)
      select chat.id, chat.last_seq - ${events.length} + place, event
      from chat, json_array_elements(${JSON.stringify(events)}::text::json) with ordinality as given (event, place)
    )
    select * from chat`
}

/** Appends the frames, a `chat_status` if that changed, and the events. `message_complete` stays its turn's last frame. */
function appendWithStatus(sql: Sql, chatId: string, writeId: string, write: ChatWrite): Statement {
  const { events = [], announce = [] } = write
  const statusPlace = events.length + (events.at(-1)?.type === 'message_complete' ? -0.5 : 0.5)
  return sql`
    with chat as materialized (
      select id, last_seq, status as old_status, case
        when archived_at is not null then 'archived'
        when exists (select from permission_requests where chat_id = chats.id and resolved_at is null) then 'needs_you'
        when exists (select from chats as owned where owner_id = chats.id and status = 'needs_you') then 'needs_you'
        when exists (select from tasks where chat_id = chats.id and state in ('pending', 'running')) then 'working'
        when (select state from tasks where chat_id = chats.id and started_at is not null and kind <> 'command'
              order by position desc limit 1) in ('failed', 'interrupted') then 'failed'
        else 'idle' end as status,
        (select case when state = 'pending' then not_before end from tasks
          where chat_id = chats.id and state in ('pending', 'running') order by position limit 1) as waits_until
      from chats where id = ${chatId}
    ), added as (
      select event, place::float8
      from json_array_elements(${JSON.stringify(events)}::text::json) with ordinality as given (event, place)
      union all
      select json_build_object('type', 'chat_status', 'status', status), ${statusPlace}::float8
      from chat where status <> old_status
    ), stored as (
      insert into frames (chat_id, seq, event)
      select id, last_seq + row_number() over (order by place), event from chat, added returning seq, event
    ), updated as (
      update chats set last_seq = chat.last_seq + (select count(*) from stored), last_write = ${writeId},
        status = chat.status, waits_until = chat.waits_until,
        outcome = chat_outcome(chat.id, changed_files), updated_at = now()
      from chat where chats.id = chat.id returning chats.*
    ), announced as (
      insert into events (id, type, project_id, chat_id, data)
      select (select next_event_id()) + row_number() over () - 1, type, project_id, id, data from (
        select 'chat.updated' as type, project_id, id, to_json(updated) as data from updated where not hidden
        union all select type, project_id, id, data
        from updated, json_to_recordset(${JSON.stringify(storable(announce))}::text::json) as given (type text, data json)
      ) as all_events
      returning *
    )
    select updated.*, (select coalesce(json_agg(stored order by seq), '[]') from stored) as stored,
      (select coalesce(json_agg(announced order by id), '[]') from announced) as announced
    from updated`
}
