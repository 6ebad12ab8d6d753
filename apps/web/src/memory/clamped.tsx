import { type ReactNode, useLayoutEffect, useRef, useState } from 'react'

/** The first lines of a text, and a button for the rest if there is more. */
export function Clamped({ text }: { text: string }): ReactNode {
  const box = useRef<HTMLParagraphElement>(null)
  const [isWhole, setWhole] = useState(false)
  const [isCut, setCut] = useState(false)
  useLayoutEffect(() => {
    const element = box.current
    if (!element) return
    const observer = new ResizeObserver(() => setCut(element.scrollHeight > element.clientHeight + 1))
    observer.observe(element)
    return () => observer.disconnect()
  }, [text])
  return (
    <>
      <p ref={box} className={`whitespace-pre-wrap leading-5 wrap-anywhere ${isWhole ? '' : 'line-clamp-4'}`}>
        {text}
      </p>
      {(isCut || isWhole) && (
        <button type="button" className="link min-h-6 justify-self-start text-xs" onClick={() => setWhole(!isWhole)}>
          {isWhole ? 'Show less' : 'Show all'}
        </button>
      )}
    </>
  )
}
