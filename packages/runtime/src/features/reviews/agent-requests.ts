import { isTerminal, messageOf, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import type { Reconciler } from '../../base/reconciler.ts'
import { isOutage } from '../../base/retry.ts'
import type { Caller } from '../../engine/agent-tools.ts'
import { systemMessage } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import { withRounds } from './review-row.ts'
import { chooseReviewer } from './reviewer.ts'
import type { Reviews } from './reviews.ts'

const MOST_LISTED = 10

interface Dependencies extends Pick<Kernel, 'sql' | 'log' | 'pool' | 'tools'> {
  reviews: Reviews
}

/** An agent's own view of the gate: it reads its chat's reviews, and asks for one of the turn that it is in. */
export class AgentRequests {
  readonly #reconciler: Reconciler
  /** The running tasks that have asked, so that the end of any other costs no query. */
  readonly #waiting = new Set<string>()

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    this.#reconciler = register.reconciler({
      name: "an agent's request for a review",
      open: () => deps.sql`select task_id as id from review_requests`,
      advance: (taskId) => this.#advance(taskId).then(() => null),
    })
    register.onTaskTerminal(({ id }) => this.#waiting.has(id) && this.#reconciler.wake(id))
    const offeredTo = ({ access }: Caller): boolean => access === 'write'
    deps.tools.add({
      name: 'review_list',
      needs: 'read project',
      readOnly: true,
      description: "List the latest reviews of this chat's turns.",
      input: z.object({}),
      offeredTo,
      run: (_, { chatId }) => this.#list(chatId ?? ''),
    })
    deps.tools.add({
      name: 'review_request',
      needs: 'write project',
      description: 'Have another agent review this turn once it ends.',
      input: z.object({ reviewer: z.string().max(200).optional() }),
      offeredTo,
      run: ({ reviewer }, caller) => this.#request(caller, reviewer),
    })
  }

  async #list(chatId: string): Promise<string> {
    const { items } = await this.deps.reviews.ofChat(chatId, { limit: MOST_LISTED })
    const lines = items.map(({ round, status, reviewer, outcome, reason, missing_work, is_current }) =>
      JSON.stringify({ round, status, reviewer, outcome, reason, missing_work, is_current }),
    )
    return lines.join('\n') || 'There are none.'
  }

  async #request({ task, projectId, agent }: Caller, reviewer?: string): Promise<string> {
    const { sql, pool } = this.deps
    if (task?.kind !== 'turn' || (await loadChat(sql, task.chat_id)).hidden) {
      throw new TenutoError('invalid_state', "Only a turn in one of the user's own chats can be reviewed.")
    }
    await chooseReviewer(
      pool,
      { policy: withRounds({ policy: 'always', agent: reviewer }), project_id: projectId },
      agent,
    )
    await this.#reconciler.change(task.id, async () => {
      await sql`insert into review_requests values (${task.id}, ${reviewer ?? null})
        on conflict (task_id) do update set reviewer = excluded.reviewer`
    })
    return 'The review begins when this turn ends. If it rejects the work, you are told in a new turn.'
  }

  async #advance(taskId: string): Promise<void> {
    const { sql } = this.deps
    this.#waiting.add(taskId)
    const [task] = await sql<(TaskRow & { reviewer: string | null; is_reviewed: boolean })[]>`
      select tasks.*, reviewer, exists (select from reviews where task_id = tasks.id) as is_reviewed
      from review_requests join tasks on id = task_id where id = ${taskId}`
    if (task && !isTerminal(task.state)) return
    this.#waiting.delete(taskId)
    if (task?.state === 'completed' && !task.is_reviewed) await this.#open(task, task.reviewer)
    await sql`delete from review_requests where task_id = ${taskId}`
  }

  async #open({ id, chat_id, agent }: TaskRow, reviewer: string | null): Promise<void> {
    try {
      await this.deps.reviews.request(id, reviewer ? { agent: reviewer } : {})
    } catch (error) {
      if (isOutage(error)) throw error
      const text = `The review that ${agent} asked for could not begin. ${messageOf(error)}`
      await this.deps.log.write(chat_id, systemMessage(chat_id, { level: 'warning', code: 'review_not_begun', text }))
    }
  }
}
