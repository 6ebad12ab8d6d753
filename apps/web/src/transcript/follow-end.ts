import { type RefObject, useCallback, useLayoutEffect, useRef, useState } from 'react'
import { flushSync } from 'react-dom'

const NEAR_END_PX = 24
const SETTLE_MS = 300
const HAND_MS = 1000

/** Keeps a scrolling box at its end as its first child grows, until the reader scrolls up or unfolds something long. */
export function useFollowEnd(scroller: RefObject<HTMLElement | null>): {
  following: boolean
  toEnd(): void
  letGo(): void
} {
  const [following, setFollowing] = useState(true)
  const follows = useRef(true)

  const toEnd = useCallback(() => {
    follows.current = true
    setFollowing(true)
    scroller.current?.scrollTo({ top: scroller.current.scrollHeight })
  }, [scroller])

  const letGo = useCallback(() => {
    follows.current = false
    setFollowing(false)
  }, [])

  useLayoutEffect(() => {
    const box = scroller.current
    if (!box?.firstElementChild) return
    const ending = new AbortController()
    const listening = { passive: true, signal: ending.signal }
    let top = box.scrollTop
    let resizedAt = 0
    let handledAt = Number.NEGATIVE_INFINITY

    const sizes = new ResizeObserver(() => {
      resizedAt = performance.now()
      if (follows.current) box.scrollTop = box.scrollHeight
      top = box.scrollTop
    })
    const onScroll = (): void => {
      // A change of layout moves the position too, so close to one a move counts only if the reader had a hand in it.
      const byReader = performance.now() - handledAt < HAND_MS || performance.now() - resizedAt > SETTLE_MS
      if (box.scrollHeight - box.scrollTop - box.clientHeight < NEAR_END_PX && box.scrollTop >= top)
        follows.current = true
      else if (box.scrollTop < top && byReader)
        follows.current = box.scrollHeight - box.scrollTop - box.clientHeight < 2
      else if (follows.current) box.scrollTop = box.scrollHeight
      top = box.scrollTop
      setFollowing(follows.current)
    }
    const onHand = (event: Event): void => {
      const up = event instanceof WheelEvent && event.deltaY < 0 && box.scrollTop > 0
      // A fast stream would pull the box back down before the scroll itself is heard of.
      if (up) follows.current = false
      setFollowing(follows.current)
      if (event.type !== 'pointerdown' || event.target === box) handledAt = performance.now()
    }
    // A key that was pressed elsewhere has sent the focus here, and the scroll that follows it is the reader's.
    const onFocus = ({ target }: Event): void => {
      if (target instanceof Element && target !== box && target.matches(':focus-visible')) handledAt = performance.now()
    }
    const onClick = async ({ target }: Event): Promise<void> => {
      if (!(await unfoldsOutOfSight(box, target))) return
      follows.current = false
      flushSync(() => setFollowing(false))
    }
    sizes.observe(box)
    sizes.observe(box.firstElementChild)
    box.addEventListener('scroll', onScroll, listening)
    box.addEventListener('focusin', onFocus, listening)
    box.addEventListener('click', onClick, listening)
    for (const type of ['wheel', 'touchmove', 'keydown', 'pointerdown']) box.addEventListener(type, onHand, listening)
    return () => {
      sizes.disconnect()
      ending.abort()
    }
  }, [scroller])

  return { following, toEnd, letGo }
}

/** Whether a click unfolds so much that following it would take its start out of sight. Known before the next paint. */
async function unfoldsOutOfSight(box: HTMLElement, clicked: EventTarget | null): Promise<boolean> {
  const toggle = clicked instanceof Element ? clicked.closest('[aria-expanded=false]') : null
  const fold = toggle?.parentElement
  if (!fold) return false
  const roomAbove = toggle.getBoundingClientRect().top - box.getBoundingClientRect().top
  const folded = fold.offsetHeight
  await new Promise(requestAnimationFrame)
  return fold.offsetHeight - folded > Math.max(0, roomAbove)
}
