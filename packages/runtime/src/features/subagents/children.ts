import type { ChatEvent } from '@tenuto/contracts'
import { ensure, failedCheck } from '../../base/ensure.ts'
import { childStatus } from '../../engine/child-runs.ts'
import { scopeOf } from '../../store/hooks.ts'
import { loadTask } from '../../store/task-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import { type SubagentRow, selectSubagents } from './subagent-row.ts'

/** Sees sub-agents to their end: shows the user their requests, stops them with their parent or their time, tidies up. */
export function reconcileChildren(kernel: Kernel, register: Registry): void {
  const { sql, log } = kernel
  /** For each child at work, the function that stops following its chat. */
  const following = new Map<string, () => void>()
  /** The parents of those children, so that other tasks' ends cost no query. */
  const parents = new Map<string, string>()

  const reconciler = register.reconciler({
    name: 'a sub-agent',
    open: () => sql`select task_id as id from subagents where not settled`,
    async advance(id) {
      const [child] = await selectSubagents(sql, sql`task_id = ${id} and not settled`)
      if (child && !following.has(id)) return follow(child)
      if (child) return advance(kernel, child)
      following.get(id)?.()
      following.delete(id)
      parents.delete(id)
      return null
    },
  })

  /** The row is read again, since it may have changed before this began to listen. */
  function follow({ task_id, chat_id, parent_id }: SubagentRow): number {
    const unfollow = log.frames.subscribe(chat_id, (frames) => {
      const matters = frames.length === 0 || frames.some(({ type }) => /^(permission_|turn_started)/.test(type))
      if (matters) reconciler.wake(task_id)
    })
    following.set(task_id, unfollow)
    parents.set(task_id, parent_id)
    return 0
  }

  register.on('spawn.created', ({ child_task_id }) => reconciler.wake(child_task_id))
  register.onTaskTerminal((task) => {
    for (const [id, parentId] of parents) if (task.id === id || task.id === parentId) reconciler.wake(id)
  })
}

async function advance(kernel: Kernel, child: SubagentRow): Promise<number | null> {
  const { sql, config, childRuns } = kernel
  const { task_id: id, project_id, parent_open } = child
  await mirrorRequests(kernel, child)
  const timeoutMs = Math.min(config.subagents.timeout, (child.timeout_seconds ?? Infinity) * 1000)
  const limits = { timeoutMs, since: child.started_at, retriesLeft: 0 }
  const now = childStatus({ ...child, error: null }, limits)
  if (parent_open && now.status === 'running') return now.msLeft
  if (parent_open && now.status === 'timed_out') await sql`update subagents set timed_out = true where task_id = ${id}`
  return (await childRuns.release(project_id, { ...child, id })) ? settle(kernel, child).then(() => 0) : null
}

async function settle({ sql, log }: Kernel, child: SubagentRow): Promise<void> {
  const { task_id, project_id, agent, access, state } = child
  const scope = scopeOf(await loadTask(sql, child.parent_id), project_id)
  await log.write(child.owner_id, {
    events: [{ type: 'subagents_updated' }],
    announce: [{ type: 'spawn.ended', data: { ...scope, child_agent: agent, access, child_task_id: task_id, state } }],
    statements: (sql) => [sql`update subagents set settled = true where task_id = ${task_id}`],
  })
}

/** Repeats the child's requests and their answers in the user's turn, where every client already shows and answers them. */
async function mirrorRequests(
  { sql, log }: Kernel,
  { task_id, chat_id, owner_id, turn_id, agent, mirrored_seq }: SubagentRow,
): Promise<void> {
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
