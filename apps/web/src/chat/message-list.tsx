import { useVirtualizer } from '@tanstack/react-virtual'
import type { Message } from '@tenuto/contracts'
import clsx from 'clsx'
import { ArrowDown } from 'lucide-react'
import { type ReactNode, useCallback, useDeferredValue, useEffect, useRef } from 'react'
import { toast } from 'sonner'
import { attempt } from '../kit/attempt.ts'
import { Button } from '../kit/button.tsx'
import { useArrivalFocus } from '../layout/arrival-focus.ts'
import { usePaneQuery } from '../layout/panes.tsx'
import { useFollowEnd } from '../transcript/follow-end.ts'
import type { Transcript } from '../transcript/use-transcript.ts'
import { MessageView } from './message.tsx'

/** Older messages are fetched when the reader is this many from the top. */
const NEAR_TOP = 15

interface MessageListProps extends Pick<Transcript, 'hasOlder' | 'loadOlder'> {
  chatId: string
  readOnly: boolean
  hidden: boolean
  messages: Message[]
  /** How many messages the reader has sent from here. Each takes them back to the end. */
  sent: number
}

/** Draws only the messages in sight. */
export function MessageList({ messages, sent, hasOlder, loadOlder, ...chat }: MessageListProps): ReactNode {
  const scroller = useRef<HTMLDivElement>(null)
  const { following, toEnd, letGo } = useFollowEnd(scroller)
  useArrivalFocus(scroller)
  const list = useVirtualizer({
    count: messages.length,
    getScrollElement: () => scroller.current,
    getItemKey: useCallback((index: number) => messages[index]?.id ?? index, [messages]),
    estimateSize: (index) => (messages[index]?.role === 'assistant' ? 160 : 64),
    initialOffset: (list) => list.getTotalSize(),
    // With no size the first pass would draw no row, and the page would be laid out twice.
    initialRect: { width: 0, height: innerHeight },
    anchorTo: 'end',
    // Below zero the list never counts as at its end, where it would hold on by itself.
    scrollEndThreshold: following ? 1 : -1,
    // The rows out of sight follow the first paint.
    overscan: useDeferredValue(4, 0),
    paddingStart: 12,
    paddingEnd: 12,
    useFlushSync: false,
  })
  const rows = list.getVirtualItems()
  const nearTop = hasOlder && !following && (rows[0]?.index ?? NEAR_TOP) < NEAR_TOP
  const [{ message: markedId }] = usePaneQuery()
  const marked = markedId ? messages.findIndex(({ id }) => id === markedId) : -1
  const wantsOlder = nearTop || (hasOlder && markedId !== undefined && marked < 0)
  useEffect(() => {
    if (wantsOlder) void attempt(loadOlder)
  }, [wantsOlder, loadOlder])
  const isGone = markedId !== undefined && marked < 0 && !hasOlder
  useEffect(() => {
    if (isGone) toast('That message is no longer in this chat.')
  }, [isGone])
  const shownId = useRef<string>(undefined)
  useEffect(() => {
    if (marked < 0 || shownId.current === markedId) return
    shownId.current = markedId
    letGo()
    list.scrollToIndex(marked, { align: 'start' })
  }, [marked, markedId, letGo, list])
  useEffect(() => {
    if (sent > 0) toEnd()
  }, [sent, toEnd])
  const latestReply = messages.findLast((message) => message.role !== 'system')

  return (
    <div className="relative min-h-0 flex-1">
      <div
        ref={scroller}
        role="log"
        aria-label="Transcript"
        aria-live="off"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
        tabIndex={0}
        className="h-full overflow-y-auto [overflow-anchor:none]"
      >
        <div className="relative mx-auto max-w-3xl" style={{ height: list.getTotalSize() }}>
          <div className="absolute inset-x-0" style={{ top: rows[0]?.start }}>
            {rows.map(({ key, index }) => {
              const message = messages[index]
              return (
                <div
                  key={key}
                  ref={list.measureElement}
                  data-index={index}
                  aria-current={index === marked || undefined}
                  className={clsx(
                    'px-4 py-2 @xl:px-6',
                    index === marked && 'rounded-lg outline-2 outline-accent outline-solid -outline-offset-2',
                  )}
                >
                  {message && (
                    <MessageView {...chat} message={message} latest={message === latestReply && !chat.hidden} />
                  )}
                </div>
              )
            })}
          </div>
        </div>
      </div>
      {!following && (
        <Button icon={ArrowDown} onClick={toEnd} className="absolute bottom-3 left-1/2 -translate-x-1/2 shadow-pop">
          Latest
        </Button>
      )}
    </div>
  )
}
