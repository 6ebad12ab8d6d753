import { type RefObject, useCallback, useLayoutEffect, useRef, useState } from 'react'

const NEAR_END_PX = 24

/** Keeps a scrolling box at its end as its first child grows, until the reader scrolls up. */
export function useFollowEnd(scroller: RefObject<HTMLElement | null>): { following: boolean; toEnd(): void } {
  const [following, setFollowing] = useState(true)
  const follows = useRef(true)

  const toEnd = useCallback(() => {
    follows.current = true
    setFollowing(true)
    scroller.current?.scrollTo({ top: scroller.current.scrollHeight })
  }, [scroller])

  useLayoutEffect(() => {
    const box = scroller.current
    if (!box?.firstElementChild) return
    let last = { top: box.scrollTop, height: box.scrollHeight }
    /** Content that shrinks pulls the position up too, so only what is left over is the reader's doing. */
    const readPosition = (): void => {
      const now = { top: box.scrollTop, height: box.scrollHeight }
      const movedUp = last.top - now.top > Math.max(0, last.height - now.height)
      if (now.height - now.top - box.clientHeight < NEAR_END_PX) follows.current = true
      else if (movedUp) follows.current = false
      last = now
      setFollowing(follows.current)
    }
    const sizes = new ResizeObserver(() => {
      if (follows.current) box.scrollTop = box.scrollHeight
      last = { top: box.scrollTop, height: box.scrollHeight }
    })
    // A fast stream would otherwise pull the box back down before the reader's scroll is noticed.
    const letGo = (event: WheelEvent): void => {
      if (event.deltaY < 0 && box.scrollTop > 0) follows.current = false
    }
    sizes.observe(box)
    sizes.observe(box.firstElementChild)
    box.addEventListener('scroll', readPosition, { passive: true })
    box.addEventListener('wheel', letGo, { passive: true })
    return () => {
      sizes.disconnect()
      box.removeEventListener('scroll', readPosition)
      box.removeEventListener('wheel', letGo)
    }
  }, [scroller])

  return { following, toEnd }
}
