import type { UseQueryResult } from '@tanstack/react-query'
import { hasCode } from '@tenuto/contracts'
import clsx from 'clsx'
import { CircleAlert, Info, LoaderCircle, type LucideIcon, SearchX, TriangleAlert } from 'lucide-react'
import { Children, type ReactNode } from 'react'
import { Button } from './button.tsx'
import { Words } from './words.tsx'

const TONES = {
  plain: 'bg-hover text-soft',
  accent: 'bg-accent-wash text-accent',
  good: 'bg-good-wash text-good',
  warn: 'bg-warn-wash text-warn',
  bad: 'bg-bad-wash text-bad',
}

export function Badge(props: { tone?: keyof typeof TONES; title?: string; children: ReactNode }): ReactNode {
  return (
    <span
      title={props.title}
      className={clsx(
        'inline-flex h-5 max-w-full shrink-0 items-center gap-1 whitespace-nowrap rounded px-1.5 font-medium font-sans text-[11px]',
        TONES[props.tone ?? 'plain'],
      )}
    >
      {props.children}
    </span>
  )
}

const CALLOUTS = {
  accent: { icon: Info, box: 'border-accent/25 bg-accent-wash', ink: 'text-accent' },
  warn: { icon: TriangleAlert, box: 'border-warn/30 bg-warn-wash', ink: 'text-warn' },
  bad: { icon: CircleAlert, box: 'border-bad/30 bg-bad-wash', ink: 'text-bad' },
}

/** Something that the user should know, with the way forward as `actions`. */
export function Callout(props: { tone: keyof typeof CALLOUTS; actions?: ReactNode; children: ReactNode }): ReactNode {
  const { icon: Icon, box, ink } = CALLOUTS[props.tone]
  return (
    <div
      role={props.tone === 'bad' ? 'alert' : 'status'}
      className={clsx('flex flex-wrap items-center gap-x-3 gap-y-2 rounded-lg border px-3 py-2 text-sm', box)}
    >
      <div className="flex min-w-0 flex-1 basis-64 gap-2 leading-5">
        <Icon className={clsx('mt-0.5', ink)} />
        <div className="min-w-0 flex-1 whitespace-pre-wrap wrap-anywhere">
          {Children.map(props.children, (child) => (typeof child === 'string' ? <Words text={child} /> : child))}
        </div>
      </div>
      {props.actions && <div className="flex flex-wrap gap-2">{props.actions}</div>}
    </div>
  )
}

interface EmptyProps {
  icon: LucideIcon
  title: string
  actions?: ReactNode
  children?: ReactNode
}

export function Empty({ icon: Icon, title, actions, children }: EmptyProps): ReactNode {
  return (
    <div className="m-auto flex max-w-md flex-col items-center gap-1.5 px-6 py-10 text-center">
      <span className="mb-2 rounded-xl border bg-sunken p-2.5 text-soft">
        <Icon className="size-5" />
      </span>
      <h2 className="font-semibold text-[15px]">{title}</h2>
      <div className="text-soft leading-5 wrap-anywhere">{children}</div>
      {actions && <div className="mt-3 flex flex-wrap justify-center gap-2">{actions}</div>}
    </div>
  )
}

export function Loading(): ReactNode {
  return (
    <p role="status" className="m-auto flex items-center justify-center gap-2 p-6 text-soft">
      <LoaderCircle className="animate-spin" />
      Loading…
    </p>
  )
}

export function Failure({ error, retry }: { error: Error; retry(): unknown }): ReactNode {
  const gone = hasCode(error, 'not_found')
  const action = gone ? (
    <a href="/" className="link">
      Go to the start
    </a>
  ) : (
    <Button onClick={retry}>Try again</Button>
  )
  return (
    <Empty icon={gone ? SearchX : CircleAlert} title={gone ? 'Not found' : 'That did not load'} actions={action}>
      {error.message}
    </Empty>
  )
}

/** Draws a query's answer, or that it is loading, or why it failed. An answer outlasts a lost connection. */
export function Loaded<Data>(props: { query: UseQueryResult<Data>; children(data: Data): ReactNode }): ReactNode {
  const { data, error, refetch } = props.query
  if (data !== undefined && !hasCode(error, 'not_found')) return props.children(data)
  return error ? <Failure error={error} retry={refetch} /> : <Loading />
}
