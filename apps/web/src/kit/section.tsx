import type { UseQueryResult } from '@tanstack/react-query'
import type { ReactNode } from 'react'
import { Button } from './button.tsx'
import { Loaded } from './states.tsx'

export function Section(props: { title: string; actions?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <section className="flex min-w-0 flex-col gap-2.5">
      <div className="flex min-h-control flex-wrap items-center gap-2">
        <h2 className="mr-auto font-semibold text-base">{props.title}</h2>
        {props.actions}
      </div>
      {props.children}
    </section>
  )
}

/** A card of rows, or the words `empty` when there are none. */
export function Rows({ empty, children }: { empty: string; children: ReactNode[] }): ReactNode {
  if (children.length === 0) return <p className="card border-dashed px-4 py-6 text-center text-soft">{empty}</p>
  return <ul className="card divide-y overflow-hidden">{children}</ul>
}

/** Names and their values. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="card divide-y">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name} className="flex min-h-11 flex-wrap items-center gap-x-4 gap-y-1 px-3.5 py-2">
          <dt className="w-32 text-soft">{name}</dt>
          <dd className="flex min-w-0 flex-1 basis-60 items-center justify-between gap-3 wrap-anywhere">{value}</dd>
        </div>
      ))}
    </dl>
  )
}

interface LoadedRowsProps<Item> {
  query: UseQueryResult<{ items: Item[] }>
  empty: string
  children(item: Item, index: number): ReactNode
}

/** A row for each item of a query's answer, once it has loaded. */
export function LoadedRows<Item>({ query, empty, children }: LoadedRowsProps<Item>): ReactNode {
  return <Loaded query={query}>{({ items }) => <Rows empty={empty}>{items.map(children)}</Rows>}</Loaded>
}

/** The way through a list that is longer than one page. */
export function Pages(props: { cursor?: string; next?: string | null; onGo(cursor?: string): void }): ReactNode {
  const { cursor, next, onGo } = props
  if (!cursor && !next) return null
  return (
    <div className="flex justify-center gap-2">
      {cursor && <Button onClick={() => onGo(undefined)}>Latest</Button>}
      {next && <Button onClick={() => onGo(next)}>Older</Button>}
    </div>
  )
}
