import type { ChatFrame } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { retryUntil } from '../../base/retry.ts'
import type { ChatLog } from '../../store/chat-log.ts'
import { readFrames } from '../../store/frames.ts'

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
      const { frames, lastSeq } = await retryUntil(() => readFrames(sql, chatId, seq), { until: ended.signal })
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
