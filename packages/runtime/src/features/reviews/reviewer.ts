import type { AgentPool } from '@tenuto/agents'
import { type AgentInfo, type CheckResult, hasCode, isTroubled, TenutoError } from '@tenuto/contracts'
import { ensure } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { through } from '../../store/actor.ts'
import type { ChatWrite } from '../../store/chat-log.ts'
import { scopeOf } from '../../store/hooks.ts'
import { loadProject } from '../../store/project-row.ts'
import type { TaskRow } from '../../store/task-row.ts'
import { loadTurn } from '../../workspace/stage.ts'
import type { SnapshotSource, StageSource } from '../../workspace/worktrees.ts'
import type { Checks } from '../checks/checks.ts'
import type { Kernel } from '../feature.ts'
import { reviewerPrompt } from './prompts.ts'
import type { ReviewRow } from './review-row.ts'
import type { VerdictDependencies } from './verdicts.ts'

export type ReviewerDependencies = VerdictDependencies &
  Pick<Kernel, 'config' | 'pool' | 'layout' | 'snapshots' | 'childRuns'> & { checks: Checks }

export function isIneligible(error: unknown): error is TenutoError {
  return hasCode(error, 'unknown_agent', 'agent_unavailable', 'unknown_model', 'read_only_unavailable')
}

/**
 * The policy's agent, or else the first that can be held to reading: of the policy's list, or of all but the author with
 * the default first. One that is signed out or failing comes last, and the author just before that.
 */
export async function chooseReviewer(
  pool: AgentPool,
  { policy, project_id }: Pick<ReviewRow, 'policy' | 'project_id'>,
  author: string,
): Promise<AgentInfo> {
  const { agent, agents, model } = policy
  const reading = { model, access: 'read_only', projectId: project_id } as const
  if (agent) return pool.choose({ agent, ...reading })
  const known = await pool.list(project_id)
  const others = known.filter(({ name }) => name !== author).toSorted((a, b) => +b.is_default - +a.is_default)
  const rank = (name: string): number =>
    2 * Number(known.some((each) => each.name === name && isTroubled(each))) + Number(name === author)
  const refusals: string[] = []
  for (const name of (agents ?? others.map((each) => each.name)).toSorted((a, b) => rank(a) - rank(b))) {
    try {
      return await pool.choose({ agent: name, ...reading })
    } catch (error) {
      if (!isIneligible(error)) throw error
      refusals.push(error.message)
    }
  }
  const message = agents
    ? `None of the allowed reviewers can review. ${refusals.join(' ')}`
    : `No agent other than ${author} can review. Install another, or name one as the policy's agent.`
  throw new TenutoError('agent_unavailable', message)
}

/**
 * Queues the reviewer in a hidden chat, and binds it to the review in the same commit. The review's id is also that of
 * the chat and of the task's group, which is all that a read-only session's credential names.
 */
export async function queueReviewer(
  deps: ReviewerDependencies,
  review: ReviewRow,
  { task, reviewer, checks }: { task: TaskRow; reviewer: string; checks: CheckResult[] },
): Promise<void> {
  const { sql, config, tasks, snapshots, childRuns } = deps
  const project = await loadProject(sql, review.project_id)
  const { commit, base } = await snapshots.take(project, review.id, await filesOf(deps, task))
  const [diff, messages] = await Promise.all([snapshots.patch(project.id, base, commit), messagesOf(deps, task.id)])
  const [request = '', ...later] = messages
  const evidence = { request, earlier: later.at(-1) ?? null, task: await tasks.get(task.id), diff, checks }
  const id = newId()
  const data = { ...scopeOf(task, project.id), review_id: review.id, round: review.round, reviewer }
  const bind: ChatWrite = {
    announce: [{ type: 'review.requested', data }],
    statements: (sql) => [
      ensure(
        sql,
        sql`(select outcome is null and reviewer_task_id is null from reviews where id = ${review.id} for update)`,
        'undecided',
      ),
      sql`update reviews set reviewer = ${reviewer}, reviewer_chat_id = id, reviewer_task_id = ${id} where id = ${review.id}`,
    ],
  }
  const chat = {
    id: review.id,
    projectId: project.id,
    ownerId: review.chat_id,
    title: `Review ${review.round} by ${reviewer}`,
  }
  await childRuns.start({ ...chat, access: 'read_only' }, async () => ({
    id,
    actor: through('review', task.actor),
    kind: 'review',
    agent: reviewer,
    model: review.policy.model,
    text: reviewerPrompt(evidence, config.agents[reviewer]?.context_window),
    snapshot: commit,
    group: review.id,
    parentId: task.id,
    unattended: true,
    alongside: bind,
  }))
  await deps.log.write(review.chat_id, { events: [{ type: 'reviews_updated' }] })
}

async function filesOf({ sql }: ReviewerDependencies, task: TaskRow): Promise<SnapshotSource | StageSource> {
  const { stage } = await loadTurn(sql, task.chat_id, task.id)
  if (!stage) return { kind: 'chat', chatId: task.chat_id }
  return { kind: 'stage', stage }
}

/** The message of each round up to this task's, the user's own first. */
async function messagesOf({ sql }: ReviewerDependencies, taskId: string): Promise<string[]> {
  const rows = await sql<{ text: string }[]>`
    with recursive rounds as (
      select task_id, round from reviews where task_id = ${taskId}
      union all
      select earlier.task_id, earlier.round from reviews as earlier join rounds on continuation_task_id = rounds.task_id
    )
    select text from rounds join messages using (task_id) where role = 'user' order by round`
  return rows.map(({ text }) => text)
}
