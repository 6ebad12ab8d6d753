import { MINUTE_MS, type Usage } from '@tenuto/contracts'
import clsx from 'clsx'
import { type PointerEvent, type ReactNode, useEffect, useState } from 'react'

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}

export function compact(count: number): string {
  return count.toLocaleString('en', { notation: 'compact', maximumFractionDigits: 1 })
}

export function dollars(amount: number): string {
  return `$${amount.toFixed(amount > 0 && amount < 0.1 ? 3 : 2)}`
}

export function bytes(size: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(size, 1)) / 10))
  return `${Number((size / 1024 ** power).toFixed(1))} ${['B', 'KB', 'MB', 'GB'][power]}`
}

export function duration(from: string, to: string): string {
  const seconds = Math.max(0, Date.parse(to) - Date.parse(from)) / 1000
  const whole = Math.round(seconds)
  if (whole >= 60) return `${Math.floor(whole / 60)}m ${whole % 60}s`
  return `${seconds < 10 ? seconds.toFixed(1) : whole}s`
}

/** Tokens and cost, as far as the agent reported them. */
export function usageWords(usage: Usage | null): string[] {
  const tokens = (usage?.input_tokens ?? 0) + (usage?.output_tokens ?? 0)
  return [...(tokens ? [`${compact(tokens)} tokens`] : []), ...(usage?.cost_usd ? [dollars(usage.cost_usd)] : [])]
}

/** How long ago, kept current. */
export function Ago({ at, className }: { at: string; className?: string }): ReactNode {
  const [, tick] = useState(0)
  useEffect(() => {
    const timer = setInterval(() => tick(Date.now()), MINUTE_MS / 2)
    return () => clearInterval(timer)
  }, [])
  // A page's first date in the reader's language takes tens of milliseconds, so none is made before it is wanted.
  const addTitle = ({ currentTarget }: PointerEvent<HTMLElement>): void => {
    currentTarget.title = new Date(at).toLocaleString()
  }
  return (
    <time dateTime={at} onPointerEnter={addTitle} className={clsx('whitespace-nowrap', className)}>
      {ago(at)}
    </time>
  )
}

function ago(at: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(at)) / MINUTE_MS)
  if (minutes < 1) return 'just now'
  if (minutes < 60) return `${minutes}m ago`
  if (minutes < 24 * 60) return `${Math.floor(minutes / 60)}h ago`
  return new Date(at).toLocaleDateString(undefined, { month: 'short', day: 'numeric' })
}

/** A time to come, on the reader's clock, with its day unless that is today. */
export function moment(at: string): string {
  const date = new Date(at)
  const isToday = date.toDateString() === new Date().toDateString()
  return date.toLocaleString(undefined, { timeStyle: 'short', ...(!isToday && { dateStyle: 'medium' }) })
}
