import {
  type ComponentProps,
  createContext,
  type MouseEvent,
  type ReactNode,
  useContext,
  useEffect,
  useState,
} from 'react'
import { navigate, usePathname, useSearch } from 'wouter/use-browser-location'
import { create } from 'zustand'

// The address holds both panes, as in /chats/A?beside=/runs/B. Each may have a query of its own. A narrow window
// shows only the second.

export type Side = 'main' | 'beside'

export const PaneSide = createContext<Side>('main')

/** `active` is the pane that shortcuts go to first, and `drawer` is the sidebar on a phone. */
export const useLayout = create<{ active: Side; drawer: boolean }>(() => ({ active: 'main', drawer: false }))

interface Panes {
  main: string
  beside: string | null
}

/** With their queries. */
function addressesIn(pathname: string, search: string): Panes {
  const query = new URLSearchParams(search)
  const beside = query.get('beside')
  query.delete('beside')
  return { main: `${pathname}${query.size > 0 ? `?${query}` : ''}`, beside }
}

function addresses(): Panes {
  return addressesIn(location.pathname, location.search)
}

function pathOf(address: string): string {
  return address.replace(/\?.*/s, '')
}

function pathsOf({ main, beside }: Panes): Panes {
  return { main: pathOf(main), beside: beside && pathOf(beside) }
}

export function usePanePaths(): Panes {
  return pathsOf(addressesIn(usePathname(), useSearch()))
}

export function panePaths(): Panes {
  return pathsOf(addresses())
}

/** An empty value leaves its name out. With `replace`, as for each key that is typed, Back does not return to the old one. */
export type SetQuery = (values: Record<string, string | undefined>, options?: { replace?: boolean }) => void

/** The query of this pane's address, for what a view must keep over Back and a reload. */
export function usePaneQuery(): [query: Record<string, string | undefined>, set: SetQuery] {
  const side = useContext(PaneSide)
  const queryOf = (panes: Panes): Record<string, string> =>
    Object.fromEntries(new URLSearchParams(panes[side]?.split('?')[1]))
  const set: SetQuery = (values, { replace } = {}) => {
    const now = addresses()
    const query = new URLSearchParams(
      Object.entries({ ...queryOf(now), ...values }).flatMap(([name, value]) => (value ? [[name, value]] : [])),
    )
    const next = { ...now, [side]: `${pathOf(now[side] ?? '')}${query.size > 0 ? `?${query}` : ''}` }
    show(next.main, next.beside, side, replace)
  }
  return [queryOf(addressesIn(usePathname(), useSearch())), set]
}

/** One of `options`' names, kept in the address; the first, unless another is chosen. Choosing leaves the page of a list. */
export function useChoice<Name extends string>(
  key: string,
  options: Record<Name, unknown>,
  usual = Object.keys(options)[0] as Name,
): [Name, (name: Name) => void] {
  const [{ [key]: given = '' }, setQuery] = usePaneQuery()
  const choose = (name: Name): void => setQuery({ [key]: name === usual ? undefined : name, cursor: undefined })
  return [Object.hasOwn(options, given) ? (given as Name) : usual, choose]
}

/** The page of a list, kept in the address. */
export function useCursor(): [string | undefined, (cursor?: string) => void] {
  const [{ cursor }, setQuery] = usePaneQuery()
  return [cursor, (cursor) => setQuery({ cursor })]
}

/** Safari refuses a page that rewrites its address at every key. */
const TYPING_MS = 200

/** A field's text, which goes into the address at a pause in typing, or as the field is left. */
export function useTypedQuery(key: string): [string, (text: string) => void] {
  const [{ [key]: stored = '' }, setQuery] = usePaneQuery()
  const [unstored, setUnstored] = useState<string>()
  useEffect(() => {
    if (unstored === undefined) return
    const store = (): void => {
      setQuery({ [key]: unstored }, { replace: true })
      setUnstored(undefined)
    }
    const timer = setTimeout(store, TYPING_MS)
    addEventListener('focusout', store)
    return () => {
      clearTimeout(timer)
      removeEventListener('focusout', store)
    }
  })
  return [unstored ?? stored, setUnstored]
}

export function hasRoomForTwo(): boolean {
  return matchMedia('(width >= 64rem)').matches
}

function show(main: string, beside: string | null, active: Side, replace = false): void {
  const second = beside === main ? null : beside
  useLayout.setState({ active: second ? active : 'main', drawer: false })
  const joint = main.includes('?') ? '&' : '?'
  const address = second ? `${main}${joint}beside=${encodeURIComponent(second).replaceAll('%2F', '/')}` : main
  if (address !== location.pathname + location.search) navigate(address, { replace })
}

/** Shows a page in a pane. The second pane stays, unless it was a part of the page that leaves. */
export function go(path: string, side: Side = 'main'): void {
  const { main, beside } = addresses()
  if (side === 'beside') show(main, path, side)
  else show(path, hasRoomForTwo() && !beside?.startsWith(`${pathOf(main)}/`) ? beside : null, side)
}

export function closePane(side: Side): void {
  const { main, beside } = addresses()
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
      const { main, beside } = addresses()
      if (pathOf(path) === pathOf(main)) show(path, beside, 'beside')
      else show(side === 'beside' ? (beside ?? main) : main, path, 'beside')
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
