import type { Quota } from '@tenuto/contracts'
import { z } from 'zod'

const Window = z.object({ utilization: z.number().optional(), resetsAt: z.number().min(0).max(1e11).optional() })
const Info = Window.extend({
  status: z.string(),
  rateLimitType: z.string().optional(),
  unifiedWindows: z.record(z.string(), Window).catch({}),
})
/** As the SDK's own message, or in the `_meta` of a usage update. */
const Report = z.union([
  z.object({ message: z.object({ rate_limit_info: Info }) }).transform(({ message }) => message.rate_limit_info),
  z.object({ '_claude/rateLimit': Info }).transform((meta) => meta['_claude/rateLimit']),
])
const NAMES = new Map([
  ['five_hour', '5 hours'],
  ['seven_day', 'week'],
  ['seven_day_opus', 'week, Opus'],
  ['seven_day_sonnet', 'week, Sonnet'],
  ['overage', 'extra usage'],
])

/** What claude has said of its subscription in one session. It speaks only when something changes. */
export class ClaudeQuotas {
  /** While it is being refused: when that ends, in milliseconds. */
  resetsAt: number | undefined
  readonly #byName = new Map<string, Quota>()

  get all(): Quota[] {
    return [...this.#byName.values()]
  }

  /** Gives whether the message was such a report. */
  read(message: unknown): boolean {
    const info = Report.safeParse(message).data
    if (!info) return false
    const isRefused = info.status === 'rejected'
    this.resetsAt = isRefused && info.resetsAt ? info.resetsAt * 1000 : undefined
    for (const [type, window] of Object.entries(info.unifiedWindows)) if (NAMES.has(type)) this.#note(type, window)
    const type = info.rateLimitType ?? ''
    if (isRefused) this.#note(type, { ...info, utilization: 1 })
    else if (!Object.hasOwn(info.unifiedWindows, type)) this.#note(type, info)
    return true
  }

  #note(type: string, { utilization, resetsAt }: z.infer<typeof Window>): void {
    const name = NAMES.get(type) ?? 'subscription'
    this.#byName.set(name, {
      name,
      used_percent: utilization === undefined ? null : Math.round(100 * Math.min(1, Math.max(0, utilization))),
      resets_at: resetsAt ? new Date(resetsAt * 1000).toISOString() : null,
    })
  }
}
