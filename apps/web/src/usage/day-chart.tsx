import type { ReactNode } from 'react'
import { Tip } from '../kit/button.tsx'

interface DayChartProps {
  name: string
  days: number
  /** By local day, as `YYYY-MM-DD`. A day that is absent is zero. */
  values: Map<string, number>
  format(value: number): string
}

/** One bar for each of the last days. */
export function DayChart({ name, days, values, format }: DayChartProps): ReactNode {
  const bars = Array.from({ length: days }, (_, at) => {
    const day = new Date()
    day.setDate(day.getDate() - (days - 1 - at))
    const key = new Date(day.getTime() - day.getTimezoneOffset() * 60_000).toISOString().slice(0, 10)
    return { label: day.toLocaleDateString(undefined, { month: 'short', day: 'numeric' }), value: values.get(key) ?? 0 }
  })
  const top = roundUp(Math.max(...bars.map((bar) => bar.value)))
  return (
    <div className="card grid grid-cols-[auto_1fr] gap-x-3 gap-y-2 p-4 pt-6 text-soft text-xs tabular-nums">
      <div aria-hidden className="-my-2 flex flex-col justify-between text-right">
        <span>{format(top)}</span>
        <span>{format(top / 2)}</span>
        <span>{format(0)}</span>
      </div>
      <div className="relative border-y">
        <div className="absolute inset-x-0 top-1/2 border-t border-dashed" />
        <ol aria-label={`${name} by day`} className="relative flex h-44">
          {bars.map(({ label, value }) => (
            <Tip key={label} text={`${label}: ${format(value)}`}>
              <li
                aria-label={`${label}: ${format(value)}`}
                className="flex flex-1 items-end justify-center hover:bg-hover"
              >
                <div className="w-3/4 max-w-12 rounded-t-sm bg-brand" style={{ height: `${(value / top) * 100}%` }} />
              </li>
            </Tip>
          ))}
        </ol>
      </div>
      <div aria-hidden className="col-start-2 flex justify-between">
        <span>{bars[0]?.label}</span>
        <span>{bars[Math.floor(days / 2)]?.label}</span>
        <span>Today</span>
      </div>
    </div>
  )
}

/** The next round number whose half is round too. */
function roundUp(value: number): number {
  if (value <= 0) return 2
  const unit = 2 * 10 ** Math.floor(Math.log10(value))
  return Math.ceil(value / unit) * unit
}
