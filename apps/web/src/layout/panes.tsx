import { type ComponentProps, createContext, type MouseEvent, type ReactNode, useContext } from 'react'
import { navigate, usePathname, useSearch } from 'wouter/use-browser-location'
import { create } from 'zustand'

// The address holds both panes, as in /chats/A?beside=/runs/B. A narrow window shows only the second.

export type Side = 'main' | 'beside'

export const PaneSide = createContext<Side>('main')

/** `active` is the pane that shortcuts go to first, and `drawer` is the sidebar on a phone. */
export const useLayout = create<{ active: Side; drawer: boolean }>(() => ({ active: 'main', drawer: false }))

export function usePanePaths(): { main: string; beside: string | null } {
  return { main: usePathname(), beside: new URLSearchParams(useSearch()).get('beside') }
}

export function panePaths(): { main: string; beside: string | null } {
  return { main: location.pathname, beside: new URLSearchParams(location.search).get('beside') }
}

export function hasRoomForTwo(): boolean {
  return matchMedia('(width >= 64rem)').matches
}

function show(main: string, beside: string | null, active: Side): void {
  const second = beside === main ? null : beside
  useLayout.setState({ active: second ? active : 'main', drawer: false })
  const address = second ? `${main}?beside=${encodeURIComponent(second).replaceAll('%2F', '/')}` : main
  if (address !== location.pathname + location.search) navigate(address)
}

/** Shows a page in a pane. The second pane stays, unless it was a part of the page that leaves. */
export function go(path: string, side: Side = 'main'): void {
  const { main, beside } = panePaths()
  if (side === 'beside') show(main, path, side)
  else show(path, hasRoomForTwo() && !beside?.startsWith(`${main}/`) ? beside : null, side)
}

export function closePane(side: Side): void {
  const { main, beside } = panePaths()
  show(side === 'main' ? (beside ?? '/') : main, null, 'main')
}

export interface Pane {
  side: Side
  /** Shows a page in this pane. */
  go(path: string): void
  /** Shows a page beside this one, which becomes the first. */
  goBeside(path: string): void
}

export function usePane(): Pane {
  const side = useContext(PaneSide)
  return {
    side,
    go: (path) => go(path, side),
    goBeside: (path) => {
      const { main, beside } = panePaths()
      show(side === 'beside' && path !== main ? (beside ?? main) : main, path === main ? beside : path, 'beside')
    },
  }
}

/** A link within the app. It opens in its own pane, or in the other with `beside` or an Alt-click. */
export function Link({ to, beside, ...rest }: ComponentProps<'a'> & { to: string; beside?: boolean }): ReactNode {
  const pane = usePane()
  const follow = (event: MouseEvent): void => {
    if (event.metaKey || event.ctrlKey || event.shiftKey) return
    event.preventDefault()
    if (beside || event.altKey) pane.goBeside(to)
    else pane.go(to)
  }
  return <a href={to} onClick={follow} {...rest} />
}
