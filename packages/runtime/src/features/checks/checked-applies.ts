import { hasCode, type RouteOutput, type Routes, TenutoError } from '@tenuto/contracts'
import type { ApplyRequest } from '../../services/changes/applies.ts'
import type { Kernel } from '../feature.ts'

/** How often the checks run for one apply, while the checkout keeps changing under them. */
const MOST_TRIES = 3
const SHOWN_CHARACTERS = 2000

type Applied = RouteOutput<Routes['applyChanges']>

/** Applies that wait for the checks to pass on what the checkout would become. The chat is not held meanwhile. */
export class CheckedApplies {
  /** The chat of each that is under way. */
  readonly #underWay = new Map<AbortController, string>()

  constructor(private readonly deps: Pick<Kernel, 'changes' | 'scratch'>) {}

  async apply(chatId: string, request: ApplyRequest): Promise<Applied> {
    const stop = new AbortController()
    this.#underWay.set(stop, chatId)
    try {
      for (let tries = 1; ; tries++) {
        const checkoutTree = await this.#check(chatId, request, stop.signal)
        try {
          return await this.deps.changes.applies.apply(chatId, request, { checkoutTree })
        } catch (error) {
          if (!hasCode(error, 'stale_revision') || !error.details.checkout_moved || tries === MOST_TRIES) throw error
        }
      }
    } finally {
      this.#underWay.delete(stop)
    }
  }

  /** Those of one chat, or all. Gives whether there was one. */
  stop(chatId?: string): boolean {
    const stopped = [...this.#underWay].filter(([, chat]) => chatId === undefined || chat === chatId)
    for (const [stop] of stopped)
      stop.abort(new TenutoError('interrupted', 'The checks were stopped. Nothing was applied.'))
    return stopped.length > 0
  }

  /** Gives the tree of the checkout that the checks passed with. */
  async #check(chatId: string, request: ApplyRequest, signal: AbortSignal): Promise<string> {
    const { changes, scratch } = this.deps
    const { checkoutTree, ...merged } = await changes.applies.rehearse(chatId, request)
    const checks = await scratch.check({ ...merged, user: chatId, signal })
    const failed = checks.find(({ exit_code }) => exit_code !== 0)
    if (!failed) return checkoutTree
    const message = `Nothing was applied: \`${failed.command}\` fails on these changes together with the checkout as it is.`
    const output = failed.output.slice(-SHOWN_CHARACTERS)
    throw new TenutoError('checks_failed', `${message}\n${output}`.trimEnd(), { details: { checks } })
  }
}
