import { DAY_MS, HOUR_MS, MINUTE_MS, type Usage } from '@tenuto/contracts'

export { count, shortId } from '@tenuto/contracts'

const AGES = [
  ['d', DAY_MS],
  ['h', HOUR_MS],
  ['m', MINUTE_MS],
] as const

export function ago(timestamp: string): string {
  const age = Date.now() - Date.parse(timestamp)
  const unit = AGES.find(([, ms]) => age >= ms)
  return unit ? `${Math.floor(age / unit[1])}${unit[0]} ago` : 'just now'
}

/** The time from one instant to another, or to now. */
export function elapsed(from: string, to: string | null = null): string {
  const seconds = Math.max(0, Math.round(((to ? Date.parse(to) : Date.now()) - Date.parse(from)) / 1000))
  return seconds < 60 ? `${seconds}s` : `${Math.floor(seconds / 60)}m ${seconds % 60}s`
}

export function compact(amount: number): string {
  return amount.toLocaleString('en', { notation: 'compact', maximumFractionDigits: 1 })
}

export function dollars(amount: number): string {
  return `$${amount.toFixed(amount > 0 && amount < 0.01 ? 4 : 2)}`
}

/** A phrase for each figure that the agent reported. */
export function usageWords(usage: Usage | null): string[] {
  const { input_tokens = 0, output_tokens = 0, cost_usd, context_used, context_size } = usage ?? {}
  return [
    input_tokens + output_tokens > 0 && `${compact(input_tokens + output_tokens)} tokens`,
    cost_usd && dollars(cost_usd),
    context_used && context_size && `${Math.round((100 * context_used) / context_size)}% of context`,
  ].filter((phrase) => typeof phrase === 'string')
}

/** Short facts on one line. Absent ones are left out. */
export function dotted(...facts: (string | false | null | undefined)[]): string {
  return facts.filter(Boolean).join(' · ')
}

export function indent(text: string, margin = '  '): string {
  return text.replace(/^/gm, margin)
}
