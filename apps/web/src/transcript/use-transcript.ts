import type { UseQueryOptions } from '@tanstack/react-query'
import { reduceTranscript } from '@tenuto/client'
import { type ChatFrame, hasCode, type Message, type MessagePage } from '@tenuto/contracts'
import { startTransition, useCallback, useEffect, useRef, useState } from 'react'
import { api, queries, queryOf, refresh } from '../daemon/api.ts'
import { useConnection } from '../daemon/live.ts'

const PAGE = 100
/** Frames that arrive within this time of a paint wait for the next one. */
const PAINT_MS = 40
const RETRY_MS = 1000

interface Loaded {
  messages: Message[]
  /** The cursor of the messages before these. */
  older: string | null
}

export interface Transcript {
  /** Undefined until the first page is here. */
  messages: Message[] | undefined
  error: Error | null
  hasOlder: boolean
  loadOlder(): Promise<void>
  reload(): void
}

/** Asks for what a chat's page shows first, ahead of the page. Never rejects: the page asks again, and says what failed. */
export function readChatAhead(id: string): Promise<unknown> {
  return Promise.all([queries.prefetchQuery(latestOf(id)), queries.prefetchQuery(queryOf('getChat', { id }))])
}

function latestOf(id: string): UseQueryOptions<MessagePage> {
  return queryOf('listMessages', { id, limit: PAGE })
}

function loadedFrom(page: MessagePage): Loaded {
  return { messages: page.items, older: page.next_cursor }
}

/** A chat's latest messages, kept current by its frames. */
export function useTranscript(id: string): Transcript {
  const live = useConnection((connection) => connection.live)
  const [loaded, setLoaded] = useState(() => {
    const ahead = queries.getQueryData<MessagePage>(latestOf(id).queryKey)
    return ahead && loadedFrom(ahead)
  })
  const [error, setError] = useState<Error | null>(null)
  const [round, setRound] = useState(0)
  const reload = useCallback(() => setRound((last) => last + 1), [])
  const asked = useRef<string>(null)

  // A new round makes this start again.
  useEffect(() => {
    if (!live) return
    const ending = new AbortController()
    const frames: ChatFrame[] = []
    let timer: ReturnType<typeof setTimeout> | undefined
    let unwatch: (() => void) | undefined
    const paint = (): void => {
      const batch = frames.splice(0)
      timer = batch.length > 0 ? setTimeout(paint, PAINT_MS) : undefined
      if (batch.length === 0) return
      // As a transition, so that a key press interrupts the drawing of a reply.
      startTransition(() =>
        setLoaded((old) => old && { ...old, messages: batch.reduce(reduceTranscript, old.messages) }),
      )
    }
    const onFrame = (frame: ChatFrame): void => {
      frames.push(frame)
      if (timer === undefined) paint()
      refreshAfter(frame)
    }
    const follow = (page: MessagePage): void => {
      if (ending.signal.aborted) return
      asked.current = null
      setError(null)
      setLoaded(loadedFrom(page))
      void refresh('listChatReviews', { id })
      void refresh('listSubagents', { id })
      const onError = (): void => void setTimeout(reload, RETRY_MS)
      unwatch = live.watchChat(id, page.last_seq, { onFrame, onResync: reload, onError })
    }
    // The cache holds only what was read ahead, and gives it once.
    const latest = queries.fetchQuery(latestOf(id)).finally(() => queries.removeQueries(latestOf(id)))
    latest.then(follow, (cause: Error) => {
      if (ending.signal.aborted) return
      setError(cause)
      if (hasCode(cause, 'daemon_unreachable', 'database_unavailable', 'shutting_down'))
        timer = setTimeout(reload, RETRY_MS)
    })
    return () => {
      ending.abort()
      clearTimeout(timer)
      unwatch?.()
    }
  }, [id, live, round, reload])

  const cursor = loaded?.older
  const loadOlder = useCallback(async () => {
    if (!cursor || asked.current === cursor) return
    asked.current = cursor
    const page = await api.listMessages({ id, limit: PAGE, cursor }).catch((cause: unknown) => {
      asked.current = null
      throw cause
    })
    setLoaded((old) =>
      old?.older === cursor ? { messages: [...page.items, ...old.messages], older: page.next_cursor } : old,
    )
  }, [id, cursor])

  return { messages: loaded?.messages, error, hasOlder: Boolean(cursor), loadOlder, reload }
}

function refreshAfter({ type, chat_id }: ChatFrame): void {
  if (type === 'message_complete') {
    void refresh('listAgentSessions', { id: chat_id })
    void refresh('listAgents')
  } else if (type === 'reviews_updated' || type === 'changes_updated') {
    void refresh('listChatReviews', { id: chat_id })
  } else if (type === 'subagents_updated') {
    void refresh('listSubagents', { id: chat_id })
  } else if (type === 'permission_resolved') {
    void refresh('listGrants')
  } else if (type === 'system_message') {
    void refresh('listApplies', { chat_id })
    void refresh('listDiscards', { id: chat_id })
  }
}
