import {
  type CheckResult,
  errorStatuses,
  hasCode,
  LANDING_WORDS,
  type LandingEntry,
  TenutoError,
} from '@tenuto/contracts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { checkAndApply } from '../checks/checked-applies.ts'
import type { Kernel } from '../feature.ts'
import { endEntry, type LandingOptions, type Outcome } from './landing-rows.ts'

interface Job {
  id: string
  options: LandingOptions
  entry: LandingEntry
  signal: AbortSignal
}

/** Applies one chat if its merge with the checkout passes the checks, and records what became of it. */
export async function landEntry(kernel: Kernel, job: Job): Promise<void> {
  const outcome = await tryToLand(kernel, job).catch((error: unknown) => {
    job.signal.throwIfAborted()
    return outcomeOf(error)
  })
  if (!outcome) return
  const { chat_id } = job.entry
  const cause = outcome.status === 'checks_failed' ? 'The checks failed on the merged result.' : outcome.output
  const text = `Not landed (${LANDING_WORDS[outcome.status]}); the changes stay staged. ${cause}`
  const notice = systemMessage(chat_id, { level: 'warning', code: 'not_landed', text, refs: { landing_id: job.id } })
  await kernel.log.write(chat_id, together(notice, entryWrite(job, outcome)))
}

/** Null once it has landed, which is recorded in the same commit as its apply. */
async function tryToLand(kernel: Kernel, job: Job): Promise<Outcome | null> {
  const { entry, options, signal } = job
  const alongside = (apply_id: string): ChatWrite => entryWrite(job, { status: 'landed', apply_id })
  const request = { revision: entry.revision, ...options }
  const { applied, checks } = await checkAndApply(kernel, entry.chat_id, request, { signal, alongside })
  const failed = checks.filter(({ exit_code }) => exit_code !== 0)
  return applied ? null : { status: 'checks_failed', output: failed.map(describe).join('\n\n') }
}

/** Throws what is worth another pass. */
function outcomeOf(error: unknown): Outcome {
  if (!(error instanceof TenutoError) || errorStatuses[error.code] === 503) throw error
  const output = error.message
  if (hasCode(error, 'stale_revision', 'turn_running')) return { status: 'stale', output }
  const { code, details }: TenutoError = error
  if (code !== 'conflict') return { status: 'refused', output }
  const paths = details.in_edits && Array.isArray(details.paths) ? details.paths.map(String) : []
  return { status: 'conflict', output, paths }
}

function entryWrite({ id, entry }: Job, outcome: Outcome): ChatWrite {
  return { statements: (sql) => [endEntry(sql, id, entry.chat_id, outcome)] }
}

function describe({ command, exit_code, output }: CheckResult): string {
  return `$ ${command}\n${output.trimEnd()}\n[${exit_code === null ? 'did not finish' : `exit code ${exit_code}`}]`
}
