import { type RefObject, useEffect } from 'react'
import { TEXT_FIELDS } from './commands.ts'
import { useLayout, usePane } from './panes.tsx'

/**
 * Focuses the scrolling part of a page that has just opened in the active pane, so that the arrow keys scroll it and Tab
 * starts there. Someone who is typing, is in a dialog, a menu or the sidebar, or has begun to use the page while that part
 * was loading, is left where they are.
 */
export function useArrivalFocus(scroller: RefObject<HTMLElement | null>): void {
  const { side } = usePane()
  useEffect(() => {
    const focused = document.activeElement
    const engaged =
      focused?.closest(`${TEXT_FIELDS}, [role=dialog], [role=menu], nav`) ||
      scroller.current?.closest('main > section')?.contains(focused)
    if (!engaged && useLayout.getState().active === side) focusQuietly(scroller.current)
  }, [scroller, side])
}

/** With no scroll and no ring, for a whole region that merely becomes the keyboard's starting point. */
export function focusQuietly(region: HTMLElement | null): void {
  region?.focus({ preventScroll: true, focusVisible: false })
}
