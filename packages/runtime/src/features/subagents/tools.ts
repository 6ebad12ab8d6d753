import { AwakeTimer, excerpt, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { Caller } from '../../engine/agent-tools.ts'
import type { TaskRow } from '../../store/task-row.ts'
import type { Kernel } from '../feature.ts'
import { awaitResults, mergeChild } from './results.ts'
import { Assignment, familyOf, spawnChildren } from './spawn.ts'

const LONGEST_LIST = 6000
const LONGEST_DESCRIPTION = 300

const ChildId = z.string().max(200)

/** Gives agents the tools with which they hand work to one another. */
export function addDelegationTools(deps: Kernel): void {
  const { sql, config, pool, tools } = deps
  const oneAtATime = new KeyedQueue()
  const offeredTo = (caller: Caller): boolean => mayDelegate(deps, caller)

  /** Many MCP clients give a call a minute. The built-in agent's waits for as long as it hears of progress. */
  async function wait(parent: TaskRow, ids: string[], { projectId }: Caller, signal: AbortSignal): Promise<string> {
    const waitsLong = (await pool.list(projectId)).some(
      ({ name, backend }) => name === parent.agent && backend === 'native',
    )
    const until = new AbortController()
    const timer = waitsLong ? undefined : new AwakeTimer(config.subagents.wait, () => until.abort())
    return awaitResults(deps, parent, ids, AbortSignal.any([signal, until.signal])).finally(() => timer?.clear())
  }

  tools.add({
    name: 'delegate',
    needs: 'write project',
    description:
      'Hand tasks to sub-agents that work side by side, each with a fresh context and a copy of your files, and get their replies. Use it for independent searches or changes, or for the view of another agent.',
    detailsFor: (caller) => describeAgents(deps, caller),
    get input() {
      return z.object({ tasks: z.array(Assignment).min(1).max(config.subagents.max_per_turn) })
    },
    readOnly: true,
    offeredTo,
    async run({ tasks }, caller, signal) {
      const parent = parentOf(caller)
      const { turnId } = await familyOf(sql, parent)
      const spawning = oneAtATime.run(turnId, () => spawnChildren(deps, parent, tasks))
      return wait(parent, await spawning, caller, signal)
    },
  })
  tools.add({
    name: 'wait_for_subagents',
    needs: 'read project',
    description: 'Go on waiting for sub-agents that were still at work when delegate returned, and get their replies.',
    input: z.object({ ids: z.array(ChildId).min(1).max(100) }),
    readOnly: true,
    offeredTo,
    run: async ({ ids }, caller, signal) => wait(parentOf(caller), ids, caller, signal),
  })
  tools.add({
    name: 'merge_subagent',
    needs: 'write project',
    description:
      'Bring the changes of a sub-agent that has ended into your own files. On a conflict it changes nothing.',
    input: z.object({ id: ChildId }),
    offeredTo: (caller) => caller.access === 'write' && offeredTo(caller),
    async run({ id }, caller) {
      const parent = parentOf(caller)
      return oneAtATime.run(parent.chat_id, () => mergeChild(deps, parent, id))
    },
  })
}

/** Reviewers and the steps of a flow do not: their work is bounded by their own definition. */
function mayDelegate({ config }: Kernel, { task, group }: Caller): boolean {
  if (config.subagents.max_depth === 0) return false
  return task ? task.kind === 'turn' || task.kind === 'subagent' : group === null
}

function parentOf({ task }: Caller): TaskRow {
  if (task) return task
  throw new TenutoError(
    'invalid_state',
    'Tenuto cannot tell which running turn this call is from. Do the work yourself.',
  )
}

/** A model cannot guess these names, nor what a definition's agent is good for. */
async function describeAgents({ pool }: Kernel, { projectId }: Caller): Promise<string> {
  const agents = (await pool.list(projectId)).filter(
    ({ available, status }) => available && status !== 'signed_out' && status !== 'failing',
  )
  const lines = agents.map(({ name, definition }) =>
    definition?.description ? `- ${name}: ${excerpt(definition.description, LONGEST_DESCRIPTION)}` : `- ${name}`,
  )
  // The list is in every request, and a collection of definitions has hundreds.
  if (lines.join('\n').length > LONGEST_LIST)
    return `The agents: ${excerpt(agents.map(({ name }) => name).join(', '), LONGEST_LIST)}`
  return `The agents:\n${lines.join('\n')}`
}
