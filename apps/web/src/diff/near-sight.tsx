import { type ReactNode, useLayoutEffect, useRef, useState } from 'react'

const MARGIN_PX = 600

/** Draws its children only while they are in or near sight in the closest `[data-scroller]`, and else keeps their room. */
export function NearSight({ height, children }: { height: number; children?: ReactNode }): ReactNode {
  const box = useRef<HTMLDivElement>(null)
  const [near, setNear] = useState(false)
  const measured = useRef<number>(null)
  useLayoutEffect(() => {
    const element = box.current
    if (!element) return
    const observer = new IntersectionObserver(
      (entries) => {
        const entry = entries.at(-1)
        if (element.hasChildNodes()) measured.current = element.offsetHeight || null
        setNear(Boolean(entry?.isIntersecting) || element.contains(document.activeElement))
      },
      { root: element.closest('[data-scroller]'), rootMargin: `${MARGIN_PX}px 0px` },
    )
    observer.observe(element)
    return () => observer.disconnect()
  }, [])
  return (
    <div ref={box} style={near ? undefined : { height: measured.current ?? height }}>
      {near && children}
    </div>
  )
}
