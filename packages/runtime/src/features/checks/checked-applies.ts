import { type CheckResult, hasCode, type RouteOutput, type Routes, TenutoError } from '@tenuto/contracts'
import type { ApplyRequest } from '../../services/changes/applies.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'

/** How often the checks run for one apply, while the checkout keeps changing under them. */
const MOST_TRIES = 5
const SHOWN_CHARACTERS = 2000
export const SETTINGS_FILE = '.tenuto/config.toml'

type Applied = RouteOutput<Routes['applyChanges']>

/** Applies that wait for the checks to pass on what the checkout would become. The chat is not held meanwhile. */
export class CheckedApplies {
  /** The chat of each that is under way. */
  readonly #underWay = new Map<AbortController, string>()

  constructor(private readonly deps: Pick<Kernel, 'changes' | 'scratch' | 'settings'>) {}

  async apply(chatId: string, request: ApplyRequest): Promise<Applied> {
    const stop = new AbortController()
    this.#underWay.set(stop, chatId)
    try {
      const { applied, checks } = await checkAndApply(this.deps, chatId, request, { signal: stop.signal })
      if (applied) return applied
      const failed = checks.find(({ exit_code }) => exit_code !== 0)
      const message = `Nothing was applied: \`${failed?.command}\` fails on these changes together with the checkout as it is.`
      const output = failed?.output.slice(-SHOWN_CHARACTERS)
      throw new TenutoError('checks_failed', `${message}\n${output}`.trimEnd(), { details: { checks } })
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
}

/** Applies the changes if the checks pass on their merge with the checkout, which is checked again if it has moved. */
export async function checkAndApply(
  { changes, scratch, settings }: Pick<Kernel, 'changes' | 'scratch' | 'settings'>,
  chatId: string,
  request: ApplyRequest,
  { signal, alongside }: { signal: AbortSignal; alongside?(applyId: string): ChatWrite },
): Promise<{ applied: Applied | null; checks: CheckResult[] }> {
  for (let tries = 1; ; tries++) {
    signal.throwIfAborted()
    const { checkoutTree, ...merged } = await changes.applies.rehearse(chatId, request)
    const checks = await scratch.check({ ...merged, user: chatId, signal })
    const lapsed = checks.length === 0 && lapsedSettings(settings, merged.project)
    if (lapsed) throw new TenutoError('invalid_state', `Nothing was applied. ${lapsed}`)
    if (checks.some(({ exit_code }) => exit_code !== 0)) return { applied: null, checks }
    signal.throwIfAborted()
    try {
      return { applied: await changes.applies.apply(chatId, request, { checkoutTree, alongside }), checks }
    } catch (error) {
      if (!hasCode(error, 'stale_revision') || !error.details.checkout_moved || tries === MOST_TRIES) throw error
    }
  }
}

/** What to tell the user if the repo's settings have changed since they were trusted, as by an earlier apply. */
export function lapsedSettings(settings: Kernel['settings'], project: ProjectRow): string | undefined {
  const { trust, untrusted_files } = settings.describe(project)
  if (trust !== 'changed' || !untrusted_files.includes(SETTINGS_FILE)) return undefined
  return `The checks and hooks in ${SETTINGS_FILE} are not in force until you run \`tenuto project trust\` again.`
}
