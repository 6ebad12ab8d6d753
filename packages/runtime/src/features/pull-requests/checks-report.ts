import { BASELINE_WORDS, CHECKS_WORDS, type ChatChecks, type CheckItem, excerpt, PROOF_WORDS } from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'

const PART = /<!-- checks -->(?:(?!<!-- checks -->).)*?<!-- \/checks -->/s
const OTHER_FILES = 'They ran on these changes together with other files than the branch has.'

/**
 * The part of a body about the project's checks. Their output is left out, since a pull request may be public. The rest
 * of the files differs if the chat has the user's uncommitted work, or lacks what others pushed.
 */
export function reportChecks(checks: ChatChecks, areOfPushed: boolean, restDiffers = false): string {
  if (checks.status === 'none') return ''
  const lines =
    areOfPushed && checks.status !== 'stale'
      ? [
          `**${CHECKS_WORDS[checks.status]}** in Tenuto:`,
          checks.items.map(lineOf).join('\n'),
          checks.proof && PROOF_WORDS[checks.proof],
          restDiffers && OTHER_FILES,
        ]
      : ["The project's checks have not run on exactly these files."]
  return ['<!-- checks -->', ...lines, '<!-- /checks -->'].filter(Boolean).join('\n\n')
}

/** Renews that part, if the body still has it. Everything else may have been edited, and stays. */
export function withChecks(body: string, report: string): string {
  return report ? body.replace(PART, () => report) : body
}

function lineOf({ command, status, baseline }: CheckItem): string {
  const name = excerpt(redactSecrets(command), 200).replaceAll('`', "'")
  return `- \`${name}\`: ${status}${baseline ? ` (${BASELINE_WORDS[baseline]})` : ''}`
}
