import { type RefObject, useEffect } from 'react'
import { TEXT_FIELDS } from './commands.ts'
import { useLayout, usePane } from './panes.tsx'

/**
 * Focuses the scrolling part of a page that has just opened in the active pane, so that the arrow keys scroll it and Tab
 * starts there. Someone who is typing, or is in a dialog or the sidebar, is left where they are.
 */
export function useArrivalFocus(scroller: RefObject<HTMLElement | null>): void {
  const { side } = usePane()
  useEffect(() => {
    const engaged = document.activeElement?.closest(`${TEXT_FIELDS}, [role=dialog], nav`)
    if (!engaged && useLayout.getState().active === side) focusQuietly(scroller.current)
  }, [scroller, side])
}

/** With no scroll and no ring, for a whole region that merely becomes the keyboard's starting point. */
export function focusQuietly(region: HTMLElement | null): void {
  region?.focus({ preventScroll: true, focusVisible: false })
}
