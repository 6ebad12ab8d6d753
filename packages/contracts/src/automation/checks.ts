import { z } from 'zod'
import { Done, defineRoutes, Id } from '../route.ts'

export const MOST_FIX_ROUNDS = 10

/** How often failed checks go back to the agent unasked, after one message of a person's. */
export const FixRounds = z.number().int().min(0).max(MOST_FIX_ROUNDS)

/** `stale`: the files or the commands have changed since the checks ran, or the checks were stopped. */
export const ChecksStatus = z.enum(['none', 'running', 'passed', 'failed', 'stale'])
export type ChecksStatus = z.infer<typeof ChecksStatus>

/** One of a project's check commands, as it ran on some files. */
export const CheckResult = z.object({
  command: z.string(),
  /** Null if it timed out or could not run. */
  exit_code: z.number().nullable(),
  /** The end of what it printed. */
  output: z.string(),
})
export type CheckResult = z.infer<typeof CheckResult>

export const CheckItem = CheckResult.extend({
  status: z.enum(['pending', 'running', 'passed', 'failed']),
  /** Of a failure: how the same command does without the chat's changes. */
  baseline: z.enum(['passes', 'fails_alike', 'fails_otherwise']).nullable(),
})
export type CheckItem = z.infer<typeof CheckItem>

export const Proof = z.enum(['proven', 'passes_without', 'fails_with', 'no_tests'])
export type Proof = z.infer<typeof Proof>

export const ChatChecks = z.object({
  status: ChecksStatus,
  /** The revision of the changes that was checked. */
  revision: z.string().nullable(),
  items: z.array(CheckItem),
  /** Null unless one was asked for, and has ended. */
  proof: Proof.nullable(),
  /** The turn that the failure was sent to the agent in. */
  fix_task_id: Id.nullable(),
  /** Nothing more will happen to this result unasked. */
  settled: z.boolean(),
})
export type ChatChecks = z.infer<typeof ChatChecks>

export const CHECKS_WORDS: Record<ChecksStatus, string> = {
  none: 'Not checked',
  running: 'Checks running',
  passed: 'Checks passed',
  failed: 'Checks failed',
  stale: 'Checks stale',
}

export const PROOF_WORDS: Record<Proof, string> = {
  proven: "The change's tests failed before, and pass now.",
  passes_without: "The change's tests prove nothing: they find no new failure without the rest of it.",
  fails_with: 'Nothing is proven: the checks fail with the change.',
  no_tests: 'Nothing is proven: the change adds or edits no test.',
}

export const BASELINE_WORDS: Record<NonNullable<CheckItem['baseline']>, string> = {
  passes: 'passes without these changes',
  fails_alike: 'fails in the same way without these changes',
  fails_otherwise: 'fails without these changes too, but differently',
}

/** What to tell a person before the changes are applied or published, or null if there is no cause to ask. */
export function checksWarning({ status, items }: ChatChecks): string | null {
  const failed = items.filter((item) => item.status === 'failed')
  if (failed.length === 0) return null
  const named = failed.map(({ command, baseline }) => command + (baseline ? ` (${BASELINE_WORDS[baseline]})` : ''))
  const when = status === 'stale' ? ' when they last ran, and have not run on these files' : ''
  return `The checks failed${when}: ${named.join('; ')}.`
}

export const checkRoutes = defineRoutes({
  getChecks: {
    method: 'GET',
    path: '/api/chats/:id/checks',
    needs: 'read chat',
    summary: "Read the results of the project's checks on a chat's files",
    output: ChatChecks,
  },
  runChecks: {
    method: 'POST',
    path: '/api/chats/:id/checks/run',
    needs: 'write chat',
    summary: "Run the checks on a chat's files as they are; with `prove`, also its tests without the rest",
    status: 202,
    input: z.object({ prove: z.boolean().optional() }),
    output: Done,
  },
  sendChecks: {
    method: 'POST',
    path: '/api/chats/:id/checks/send',
    needs: 'write chat',
    summary: 'Send the failed checks to the agent',
    status: 202,
    output: z.object({ task_id: Id }),
  },
})
