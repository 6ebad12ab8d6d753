import type { AgentPool } from '@tenuto/agents'
import { type ChatEvent, type Config, isTerminal, type Logger } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ensure, failedCheck } from '../../base/ensure.ts'
import { Attendant } from '../../engine/attendant.ts'
import type { ChatHost } from '../../store/chat-host.ts'
import type { ChatLog } from '../../store/chat-log.ts'
import { type Hooks, scopeOf } from '../../store/hooks.ts'
import { loadTask } from '../../store/task-row.ts'
import type { Snapshots, Worktrees } from '../../workspace/worktrees.ts'
import { type SubagentRow, selectSubagents } from './subagent-row.ts'

/** A child that was told to stop is looked at again after this long, should its end go unheard. */
const STOPPING_MS = 5000

export interface ChildDependencies {
  sql: Sql
  config: Config
  logger: Logger
  log: ChatLog
  host: ChatHost
  pool: AgentPool
  snapshots: Snapshots
  worktrees: Worktrees
  hooks: Hooks
}

/** Sees sub-agents to their end: shows the user their requests, stops them with their parent or their time, tidies up. */
export class Children {
  readonly attendant: Attendant
  readonly #deps: ChildDependencies
  /** For each child at work, the function that stops following its chat. */
  readonly #following = new Map<string, () => void>()

  constructor(deps: ChildDependencies) {
    this.#deps = deps
    this.attendant = new Attendant(deps, {
      name: 'a sub-agent',
      open: (taskId) => deps.sql`
        select id from subagents join tasks on id = task_id
        where not settled and coalesce(${taskId}::text, id) in (id, parent_id)`,
      advance: (id) => this.#advance(id),
    })
  }

  async #advance(id: string): Promise<number | null> {
    const { sql, config, host } = this.#deps
    const [child] = await selectSubagents(sql, sql`task_id = ${id} and not settled`)
    if (!child) return this.#unfollow(id)
    this.#follow(child)
    await this.#mirror(child)
    if (isTerminal(child.state)) return this.#settle(child)
    const left = child.created_at.getTime() + config.subagents.timeout - Date.now()
    if (child.parent_open && left > 0) return left
    if (child.parent_open) await sql`update subagents set timed_out = true where task_id = ${id}`
    await host.cancel(id)
    return STOPPING_MS
  }

  #follow({ task_id, chat_id }: SubagentRow): void {
    if (this.#following.has(task_id)) return
    const unfollow = this.#deps.log.frames.subscribe(chat_id, (frames) => {
      const matters = frames.length === 0 || frames.some(({ type }) => /^(permission_|turn_started)/.test(type))
      if (matters) this.attendant.wake(task_id)
    })
    this.#following.set(task_id, unfollow)
  }

  #unfollow(id: string): null {
    this.#following.get(id)?.()
    this.#following.delete(id)
    return null
  }

  /** Repeats the child's requests and their answers in the user's turn, where every client already shows and answers them. */
  async #mirror({ task_id, chat_id, owner_id, turn_id, agent, mirrored_seq }: SubagentRow): Promise<void> {
    const { sql, log } = this.#deps
    const frames = await sql<{ seq: number; event: ChatEvent }[]>`
      select seq, event from frames where chat_id = ${chat_id} and seq > ${mirrored_seq}
        and event->>'type' in ('user_message', 'turn_started', 'permission_request', 'permission_resolved')
      order by seq`
    const last = frames.at(-1)
    if (!last) return
    const events = frames.flatMap(({ event }): ChatEvent[] => {
      if (event.type === 'permission_request') return [{ ...event, task_id: turn_id, subagent: agent }]
      return event.type === 'permission_resolved' ? [{ ...event, task_id: turn_id }] : []
    })
    const repeat = (events: ChatEvent[]): Promise<unknown> =>
      log.write(owner_id, {
        events: [...events, { type: 'subagents_updated' }],
        statements: (sql) => [
          ensure(
            sql,
            sql`(select ${events.length} = 0 or state = 'running' from tasks where id = ${turn_id})`,
            'running',
          ),
          sql`update subagents set mirrored_seq = ${last.seq} where task_id = ${task_id}`,
        ],
      })
    // A turn that has ended has settled its requests, and its reply is final.
    await repeat(events).catch((error: unknown) =>
      failedCheck(error) === 'running' ? repeat([]) : Promise.reject(error),
    )
  }

  /** A writer's checkpoint stays, so its changes can still be read, merged and applied. */
  async #settle(child: SubagentRow): Promise<null> {
    const { sql, log, host, pool, snapshots, worktrees, hooks } = this.#deps
    const { task_id, chat_id, project_id, agent, access, state } = child
    await log.touch(child.owner_id, 'subagents_updated')
    await pool.close(chat_id)
    if (access === 'write') await host.exclusive(chat_id, () => worktrees.release(chat_id))
    else await snapshots.release(project_id, chat_id)
    const parent = await loadTask(sql, child.parent_id)
    await sql`update subagents set settled = true where task_id = ${task_id}`
    void hooks.fire('spawn.ended', {
      ...scopeOf(parent, project_id),
      child_agent: agent,
      access,
      child_task_id: task_id,
      state,
    })
    return this.#unfollow(task_id)
  }
}
