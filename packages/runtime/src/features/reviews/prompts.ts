import { cutToTokens, tokensOf } from '@tenuto/agents'
import { type CheckResult, fairShare, type Task, type Verdict } from '@tenuto/contracts'
import CONTINUATION from './continuation.md?raw'
import REVIEWER from './reviewer.md?raw'

const USUAL_TOKENS = 48_000
const WINDOW_SHARE = 0.5
const SHARE = { request: 0.15, earlier: 0.1, reply: 0.1, checks: 0.15, diff: 0.5 }
/** Enough to keep the line that names a file. */
const SHORTEST_FILE = 80

export interface Evidence {
  /** The user's message that began the rounds. */
  request: string
  /** What the rejection before this round asked for. */
  earlier: string | null
  task: Task
  diff: string
  checks: CheckResult[]
}

/** Each part has a share of the reviewer's window, so a long diff cannot push the request out. */
export function reviewerPrompt({ request, earlier, task, diff, checks }: Evidence, window?: number): string {
  const room = Math.min(USUAL_TOKENS, (window ?? Number.POSITIVE_INFINITY) * WINDOW_SHARE)
  const part = (tag: string, text: string, share: number): string => {
    const fitted = cutToTokens(text, room * share).replaceAll(`</${tag}>`, `<\\/${tag}>`)
    return `<${tag}>\n${fitted.trim()}\n</${tag}>`
  }
  const failure = task.error ? `\n\n[The turn ended as ${task.state}: ${task.error.message}]` : ''
  return [
    REVIEWER.trim(),
    part('request', request, SHARE.request),
    ...(earlier ? [part('previous_review', earlier, SHARE.earlier)] : []),
    part('reply', task.output + failure, SHARE.reply),
    ...checks.map((check) => part('check', describeCheck(check), SHARE.checks / checks.length)),
    part('diff', fitDiff(diff, room * SHARE.diff) || 'No file differs from the checkout.', SHARE.diff),
  ].join('\n\n')
}

export function describeVerdict({ reason, missing_work, next_round_guidance }: Omit<Verdict, 'outcome'>): string {
  const missing = missing_work.map((item) => `- ${item}`).join('\n')
  return [reason, missing && `Missing:\n${missing}`, next_round_guidance].filter(Boolean).join('\n\n')
}

export function continuationPrompt(heading: string, verdict: Omit<Verdict, 'outcome'>): string {
  return `${heading} ${describeVerdict(verdict)}\n\n${CONTINUATION.trim()}`
}

/** The longest files are cut, so that a lockfile cannot push the work itself out of sight. */
function fitDiff(diff: string, tokens: number): string {
  const files = diff.split(/^(?=diff --git )/m)
  const each = Math.max(fairShare(files.map(tokensOf), tokens), SHORTEST_FILE)
  return files.map((file) => cutToTokens(file, each, '[… cut to fit; read the file for the rest …]')).join('')
}

function describeCheck({ command, exit_code, output }: CheckResult): string {
  return `$ ${command}\n${output}\n[${exit_code === null ? 'did not finish' : `exit code ${exit_code}`}]`
}
