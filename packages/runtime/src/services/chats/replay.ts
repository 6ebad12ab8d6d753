import type { ChatEvent, ChatFrame } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { found } from '../../base/ids.ts'
import { waitOutDatabase } from '../../base/patience.ts'
import type { ChatLog } from '../../store/chat-log.ts'

const PAGE_FRAMES = 200
const PAGE_BYTES = 2 ** 20

export interface Follower {
  /** Called once, before any frame, when the chat is known to exist. */
  started(): void
  /** Frames in order, with no gap or repeat. Replay waits for the promise; the live stream does not. */
  send(frames: ChatFrame[]): Promise<void>
  /** The log does not hold the next frame. Nothing more is sent. */
  resync(lastSeq: number): void
  /** Nothing more is sent. */
  failed(error: unknown): void
}

/** Replays a chat's frames after `afterSeq`, then follows the live stream. Returns the function that stops it. */
export function followChat(sql: Sql, log: ChatLog, chatId: string, afterSeq: number, follower: Follower): () => void {
  const ended = new AbortController()
  let seq = afterSeq
  let started = false
  let replaying = false
  let behind = false

  const unsubscribe = log.frames.subscribe(chatId, (frames) => {
    if (replaying || frames[0]?.seq !== seq + 1) return catchUp()
    seq += frames.length
    void follower.send(frames)
  })

  function stop(): void {
    ended.abort()
    unsubscribe()
  }

  function catchUp(): void {
    behind = true
    if (replaying) return
    replaying = true
    replay().catch((error: unknown) => {
      if (!ended.signal.aborted) follower.failed(error)
      stop()
    })
  }

  async function replay(): Promise<void> {
    while (behind) {
      behind = false
      const { frames, lastSeq } = await waitOutDatabase(() => readPage(sql, chatId, seq), { until: ended.signal })
      if (ended.signal.aborted) return
      if (!started) follower.started()
      started = true
      if (lastSeq === seq) continue
      if (frames[0]?.seq !== seq + 1) {
        stop()
        return follower.resync(lastSeq)
      }
      seq += frames.length
      behind ||= seq < lastSeq
      await follower.send(frames)
    }
    replaying = false
  }

  catchUp()
  return stop
}

async function readPage(sql: Sql, chatId: string, afterSeq: number): Promise<{ frames: ChatFrame[]; lastSeq: number }> {
  const rows = await sql<{ last_seq: number; events: { seq: number; event: ChatEvent }[] }[]>`
    select last_seq, (
      select coalesce(json_agg(json_build_object('seq', seq, 'event', event) order by seq), '[]')
      from (
        select seq, event, sum(size) over (order by seq) - size as bytes_before
        from (
          select seq, event, octet_length(event::text) as size from frames
          where chat_id = ${chatId} and seq > ${afterSeq}::bigint order by seq limit ${PAGE_FRAMES}
        ) as page
      ) as sized where bytes_before < ${PAGE_BYTES}
    ) as events
    from chats where id = ${chatId}`
  const { last_seq, events } = found(rows, 'chat', chatId)
  return { lastSeq: last_seq, frames: events.map(({ seq, event }) => ({ ...event, chat_id: chatId, seq })) }
}

/** Drops frames older than a day, always from the start of a chat's log. A running turn needs its own, so it keeps them. */
export async function trimFrames(sql: Sql): Promise<void> {
  await sql`
    delete from frames using (
      select chat_id, max(seq) as seq from frames where created_at < now() - interval '1 day' group by chat_id
    ) as old
    where frames.chat_id = old.chat_id and frames.seq <= old.seq
      and not exists (select from tasks where tasks.chat_id = old.chat_id and state = 'running')`
}
