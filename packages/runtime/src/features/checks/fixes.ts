import { BASELINE_WORDS, type CheckItem, escapeClosingTags, fairShare } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, type Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { type Actor, FOLLOW_UP_ORIGINS, through } from '../../store/actor.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import FIX from './fix.md?raw'
import type { CheckRun } from './run-row.ts'

/** For all the failures' output together. */
const PROMPT_CHARACTERS = 24_000
const AUTOMATIC_KEY = 'fix-round:'

/** Sends a run's failures to the agent. With `after`, it is an automatic round for that turn, refused as `wanted` unless one is due. */
export function sendFailures(
  { tasks }: Pick<Kernel, 'tasks'>,
  run: CheckRun,
  actor: Actor,
  after?: TaskRow,
): Promise<string> {
  const id = newId()
  const choices = after && {
    agent: after.agent,
    model: after.model ?? undefined,
    mode: after.mode ?? undefined,
    review: after.review ?? undefined,
    unattended: after.unattended,
    idempotency_key: AUTOMATIC_KEY + run.id,
  }
  const statements = (sql: Sql): Statement[] => [
    ...(after ? [ensure(sql, isRoundDue(sql, run, after, id), 'wanted')] : []),
    sql`update check_runs set fix_task_id = ${id} where id = ${run.id}`,
  ]
  const message = { text: fixPrompt(run.items), ...choices }
  return tasks.send(run.chat_id, message, through('checks', actor), { id, alongside: { statements } })
}

/** A round is left, and nobody has done anything with the turn's work. The round itself is `nextId`. */
export function isRoundDue(sql: Sql, run: CheckRun, after: TaskRow, nextId = ''): Statement {
  return sql`exists (
    select from chats join stages on stages.chat_id = chats.id
    where chats.id = ${run.chat_id} and archived_at is null and access = 'write'
      and stages.checkpoint = ${run.checkpoint} and stages.baseline = ${run.baseline}
      and not exists (select from tasks where chat_id = chats.id and position > ${after.position} and id <> ${nextId}
        and not (state = 'cancelled' and started_at is null))
      and not exists (select from reviews where task_id = ${after.id} and decided_by = 'user')
      and fix_rounds > (
        select count(*) from tasks where chat_id = chats.id and id <> ${nextId}
          and starts_with(idempotency_key, ${AUTOMATIC_KEY}) and position > (
            select coalesce(max(position), 0) from tasks
            where chat_id = chats.id and kind = 'turn' and origin <> all(${FOLLOW_UP_ORIGINS}::text[]))))`
}

function fixPrompt(items: CheckItem[]): string {
  const failures = items.filter(({ status }) => status === 'failed')
  const each = fairShare(
    failures.map(({ output }) => output.length),
    PROMPT_CHARACTERS,
  )
  const parts = failures.map(({ command, exit_code, output, baseline }) => {
    const ending = exit_code === null ? 'did not finish' : `exited with code ${exit_code}`
    const log = escapeClosingTags(output.slice(-each).trim(), 'check_output')
    const heading = `\`${command}\` ${ending}${baseline ? `, and ${BASELINE_WORDS[baseline]}` : ''}.`
    return `${heading}\n<check_output>\n${log}\n</check_output>`
  })
  return [FIX.trim(), ...parts].join('\n\n')
}
