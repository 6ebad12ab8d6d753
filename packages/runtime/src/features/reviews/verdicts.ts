import type { ReviewPolicy } from '@tenuto/contracts'
import { canOverrule, hasCode, type Review, type ReviewOutcome, takesVerdict, type Verdict } from '@tenuto/contracts'
import { ensure, failedCheck } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { through } from '../../store/actor.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { scopeOf } from '../../store/hooks.ts'
import { loadProject } from '../../store/project-row.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import { OVERTAKEN, overtakenBy, readOvertaken } from './overtaken.ts'
import { continuationPrompt, describeVerdict } from './prompts.ts'
import type { ReviewRow } from './review-row.ts'

export type VerdictDependencies = Pick<Kernel, 'sql' | 'log' | 'tasks' | 'settings'>

export interface Decision extends Omit<Verdict, 'outcome'> {
  outcome: ReviewOutcome
  by: NonNullable<Review['decided_by']>
}

/**
 * Stores a review's outcome, with a rejection's continuation in the same commit. False if it was decided first, and
 * then nothing is written. The reviewed task is left as it is.
 */
export async function decide(deps: VerdictDependencies, review: ReviewRow, given: Decision): Promise<boolean> {
  const overrules = given.outcome === 'approved' && canOverrule(review)
  if (given.by === 'user' ? !takesVerdict(review) && !overrules : review.outcome !== null) return false
  const decision = storable(given)
  const task = await loadTask(deps.sql, review.task_id)
  try {
    const goesOn = decision.outcome === 'rejected' && review.round < review.policy.max_rounds
    if (!goesOn || !(await continueWork(deps, review, task, decision))) {
      const overtaken = goesOn ? await readOvertaken(deps.sql, review, await projectPolicy(deps, review)) : null
      const notice = noticeOf(review, decision, overtaken && OVERTAKEN[overtaken])
      await deps.log.write(review.chat_id, together(notice, outcomeWrite(review, task, decision, null)))
    }
  } catch (error) {
    if (failedCheck(error) === 'undecided') return false
    throw error
  }
  return true
}

export async function projectPolicy(
  { sql, settings }: VerdictDependencies,
  review: Pick<ReviewRow, 'project_id'>,
): Promise<ReviewPolicy | undefined> {
  return settings.read(await loadProject(sql, review.project_id)).review
}

/**
 * False if the chat was archived meanwhile, or the user has done something else since and the verdict is not theirs.
 * The continuation is reviewed however it ends.
 */
async function continueWork(
  deps: VerdictDependencies,
  review: ReviewRow,
  task: TaskRow,
  decision: Decision,
): Promise<boolean> {
  const id = newId()
  const { agent, model, mode, access, unattended } = task
  const ofProject = await projectPolicy(deps, review)
  const stillWanted: ChatWrite = {
    statements: (sql) => [ensure(sql, sql`${overtakenBy(sql, review, ofProject, id)} is null`, 'wanted')],
  }
  try {
    await deps.tasks.queue({
      id,
      agent,
      model,
      mode,
      access,
      unattended,
      chatId: task.chat_id,
      kind: 'turn',
      text: continuationPrompt(headingOf(review, decision), decision),
      actor: through('review', task.actor),
      review: { ...review.policy, policy: 'always' },
      alongside: together(decision.by === 'user' ? {} : stillWanted, outcomeWrite(review, task, decision, id)),
    })
    return true
  } catch (error) {
    if (hasCode(error, 'chat_archived') || failedCheck(error) === 'wanted') return false
    throw error
  }
}

function outcomeWrite(
  { id, project_id, round }: ReviewRow,
  task: TaskRow,
  decision: Decision,
  continuationId: string | null,
): ChatWrite {
  const { outcome, by, reason, confidence = null, missing_work, next_round_guidance = null } = decision
  const data = { ...scopeOf(task, project_id), review_id: id, round, outcome, reason, missing_work }
  return {
    events: [{ type: 'reviews_updated' }],
    announce: [{ type: 'review.verdict', data }],
    statements: (sql) => [
      ensure(
        sql,
        sql`(select outcome is null or (${by === 'user'}::boolean and (outcome not in ('approved', 'rejected')
            or (${outcome === 'approved'}::boolean and outcome = 'rejected' and decided_by = 'reviewer'
              and continuation_task_id is null)))
          from reviews where id = ${id} for update)`,
        'undecided',
      ),
      sql`update reviews set outcome = ${outcome}, decided_by = ${by}, reason = ${reason}, confidence = ${confidence},
          missing_work = ${JSON.stringify(missing_work)}::text::json, next_round_guidance = ${next_round_guidance},
          continuation_task_id = ${continuationId}, decided_at = now()
        where id = ${id}`,
    ],
  }
}

function noticeOf(review: ReviewRow, decision: Decision, overtaken: string | null): ChatWrite {
  const isLast = decision.outcome === 'rejected' && review.round >= review.policy.max_rounds
  const ending = isLast ? 'No round is left.' : overtaken && `It was not sent back to the agent, since ${overtaken}.`
  return systemMessage(review.chat_id, {
    level: decision.outcome === 'approved' ? 'info' : 'warning',
    code: `review_${decision.outcome}`,
    text: `${headingOf(review, decision)} ${describeVerdict(decision)}${ending ? `\n\n${ending}` : ''}`,
    refs: { review_id: review.id },
  })
}

function headingOf({ round, policy, reviewer }: ReviewRow, { outcome, by }: Decision): string {
  const judged = takesVerdict({ outcome }) ? 'no verdict' : `${outcome} by ${by === 'user' ? 'the user' : reviewer}`
  return `Review ${round} of ${policy.max_rounds}: ${judged}.`
}
