import { type ForgeCheck, type ForgeComment, sliceWhole } from '@tenuto/contracts'
import type { Forge, Pull } from '@tenuto/forges'
import { underRoot } from '@tenuto/worktrees'
import FOLLOW_UP from './follow-up.md?raw'
import type { OpenedRow } from './pull-request-row.ts'
import { quoteFromForge } from './quote.ts'

const MOST_LOGS = 10
const LOG_TAIL = 6000

/** What a pull request asks of the agent. */
export interface Feedback {
  checks: ForgeCheck[]
  comments: ForgeComment[]
}

export function openFeedback({ seen, sent }: OpenedRow, again: { checks: boolean; comments: boolean }): Feedback {
  const given = new Set(sent)
  return {
    checks: seen.checks.filter((check) => check.status === 'failed' && (again.checks || !given.has(keyOf(check)))),
    comments: seen.comments.filter(({ id, resolved }) => !resolved && (again.comments || !given.has(id))),
  }
}

/** Nobody has read what goes unasked, so a stranger's comments wait for a person. */
export async function fromCollaborators(forge: Forge, { checks, comments }: Feedback): Promise<Feedback> {
  const trusted = new Set<string>()
  for (const author of new Set(comments.map(({ author }) => author))) {
    if (await forge.canPush(author)) trusted.add(author)
  }
  return { checks, comments: comments.filter(({ author }) => trusted.has(author)) }
}

export function keysOf({ checks, comments }: Feedback): string[] {
  return [...checks.map(keyOf), ...comments.map(({ id }) => id)]
}

export async function writeFollowUp(
  forge: Forge,
  pull: Pull,
  feedback: Feedback,
  { root, text }: { root: string; text?: string | undefined },
): Promise<string> {
  const pieces: string[] = []
  for (const [at, check] of feedback.checks.entries()) {
    const log = at < MOST_LOGS ? (await forge.log(pull, check)).trimEnd() : ''
    const tail = log && `The end of its log:\n${sliceWhole(log, Math.max(0, log.length - LOG_TAIL), LOG_TAIL)}`
    pieces.push([`Failed check: ${check.name}`, check.summary, check.url, tail].filter(Boolean).join('\n'))
  }
  for (const { author, path, line, text } of feedback.comments) {
    const place = path ? ` on ${underRoot(root, path)}${line ? `:${line}` : ''}` : ''
    pieces.push(`Comment by ${author}${place}:\n${text}`)
  }
  return `Pull request #${pull.number}${root && `, of the repo in ${root}/,`} needs more work. ${quoteFromForge(pieces)}\n\n${text?.trim() || FOLLOW_UP.trim()}`
}

function keyOf({ id }: ForgeCheck): string {
  return `check-${id}`
}
