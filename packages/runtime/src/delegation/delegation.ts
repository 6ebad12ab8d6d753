import { TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { z } from 'zod'
import { KeyedQueue } from '../keyed-queue.ts'
import type { Attendant } from '../tasks/attendant.ts'
import type { TaskRow } from '../tasks/task-row.ts'
import type { AgentTools, Caller } from '../tools/agent-tools.ts'
import { type ChildDependencies, Children } from './children.ts'
import { awaitResults, mergeChild, type ResultDependencies } from './results.ts'
import { Assignment, familyOf, type SpawnDependencies, spawnChildren } from './spawn.ts'

type Dependencies = SpawnDependencies & ChildDependencies & ResultDependencies & { tools: AgentTools }

const ChildId = z.string().max(200)

/** Gives agents the tools with which they hand work to one another. */
export function createDelegation(deps: Dependencies): Attendant {
  const { sql, config, pool, tools } = deps
  const { attendant } = new Children(deps)
  const oneAtATime = new KeyedQueue()
  const offeredTo = (caller: Caller): Promise<boolean> => mayDelegate(deps, caller)

  /** Many MCP clients give a call a minute. The built-in agent's waits for as long as it hears of progress. */
  async function wait(parent: TaskRow, ids: string[], { projectId }: Caller, signal: AbortSignal): Promise<string> {
    const patient = (await pool.list(projectId)).some(
      ({ name, backend }) => name === parent.agent && backend === 'native',
    )
    const until = new AbortController()
    const timer = patient ? undefined : setTimeout(() => until.abort(), config.subagents.wait)
    return awaitResults(deps, parent, ids, AbortSignal.any([signal, until.signal])).finally(() => clearTimeout(timer))
  }

  tools.add({
    name: 'delegate',
    description:
      'Hand tasks to sub-agents that work side by side, each with a fresh context and a copy of your files, and get their replies. Use it for independent searches or changes, or for the view of another agent.',
    input: z.object({ tasks: z.array(Assignment).min(1).max(config.subagents.max_per_turn) }),
    readOnly: true,
    offeredTo,
    async run({ tasks }, caller, signal) {
      const parent = await parentOf(sql, caller)
      const { turnId } = await familyOf(sql, parent)
      const spawning = oneAtATime.run(turnId, () => spawnChildren(deps, parent, tasks))
      return wait(parent, await spawning.finally(() => attendant.wakeOpen(parent.id)), caller, signal)
    },
  })
  tools.add({
    name: 'wait_for_subagents',
    description: 'Go on waiting for sub-agents that were still at work when delegate returned, and get their replies.',
    input: z.object({ ids: z.array(ChildId).min(1).max(100) }),
    readOnly: true,
    offeredTo,
    run: async ({ ids }, caller, signal) => wait(await parentOf(sql, caller), ids, caller, signal),
  })
  tools.add({
    name: 'merge_subagent',
    description:
      'Bring the changes of a sub-agent that has ended into your own files. On a conflict it changes nothing.',
    input: z.object({ id: ChildId }),
    offeredTo: async (caller) => caller.access === 'write' && offeredTo(caller),
    async run({ id }, caller) {
      const parent = await parentOf(sql, caller)
      return oneAtATime.run(parent.chat_id, () => mergeChild(deps, parent, id))
    },
  })
  return attendant
}

/** Reviewers and the steps of a flow do not: their work is bounded by their own definition. */
async function mayDelegate({ sql, config }: Dependencies, { group }: Caller): Promise<boolean> {
  if (config.subagents.max_depth === 0) return false
  return group === null || (await sql`select from tasks where chat_id = ${group} and kind = 'subagent'`).length > 0
}

/** The credential of a chat in Ask mode names only its project, so its turn is known while it is the only one there. */
async function parentOf(sql: Sql, caller: Caller): Promise<TaskRow> {
  if (caller.task) return caller.task
  const asking = caller.access === 'read_only' && caller.group === null
  const running = await sql<TaskRow[]>`
    select tasks.* from tasks join chats on chats.id = chat_id
    where ${asking}::boolean and project_id = ${caller.projectId} and state = 'running' and tasks.access = 'read_only'
      and task_group is null limit 2`
  const [task] = running
  if (running.length === 1 && task?.kind === 'turn') return task
  throw new TenutoError(
    'invalid_state',
    'Tenuto cannot tell which running turn this call is from. Do the work yourself.',
  )
}
