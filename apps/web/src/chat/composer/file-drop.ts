import { type RefObject, useEffect, useEffectEvent, useState } from 'react'

/** Takes files that are dropped anywhere on the pane that holds `inside`. Gives whether some hover over it. */
export function useFileDrop(inside: RefObject<HTMLElement | null>, onFiles: (files: File[]) => void): boolean {
  const [hovering, setHovering] = useState(false)
  const take = useEffectEvent(onFiles)
  useEffect(() => {
    const pane = inside.current?.closest('section')
    const ending = new AbortController()
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      setHovering(event.type === 'dragover')
      if (event.type === 'drop') take([...event.dataTransfer.files])
    }
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      pane?.addEventListener(type, handle, { signal: ending.signal })
    }
    return () => ending.abort()
  }, [inside])
  return hovering
}

/** A file that misses a chat's pane is refused. The browser would open it in the app's place. */
export function refuseStrayDrops(): void {
  window.addEventListener('dragover', (event) => {
    if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    event.dataTransfer.dropEffect = 'none'
  })
}
