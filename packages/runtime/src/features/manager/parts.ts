import { TenutoError } from '@tenuto/contracts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import type { PreambleSource, PromptingTurn } from '../../engine/preamble.ts'
import type { Kernel } from '../feature.ts'
import { awaitResults, mergeChild } from '../subagents/results.ts'
import { spawnChildren } from '../subagents/spawn.ts'
import BEGUN from './parts-begun.md?raw'
import DONE from './parts-done.md?raw'

interface Child {
  id: string
  agent: string
}

/** Has sub-agents do the parts of a split message before its own agent is asked, and tells that agent of them. */
export function doParts(kernel: Kernel): PreambleSource {
  const oneAtATime = new KeyedQueue()
  return async (turn) => {
    if (!turn.task.routing?.parts.length) return null
    try {
      const children = await oneAtATime.run(turn.task.id, () => startParts(kernel, turn))
      // A worker's request for its preamble must not stay open for as long as the parts take.
      if (turn.chat.holder === null) return { text: await finishParts(kernel, turn, children) }
      return { text: [BEGUN.trim(), ...children.map(({ id, agent }) => `- ${id} (${agent})`)].join('\n') }
    } catch (error) {
      if (!(error instanceof TenutoError)) throw error
      return { text: `The work could not be split: ${error.message}\nTell the user so, and do all of it yourself.` }
    }
  }
}

/** A turn whose session is replaced asks again, and finds them there. */
async function startParts(kernel: Kernel, { task }: PromptingTurn): Promise<Child[]> {
  const read = (): Promise<Child[]> => kernel.sql<Child[]>`
    select id, agent from tasks join subagents on task_id = id where parent_id = ${task.id} order by lineage`
  if ((await read()).length > 0) return read()
  const parts = (task.routing?.parts ?? []).map((part) => ({
    ...part,
    access: task.access === 'write' ? part.access : task.access,
  }))
  await spawnChildren(kernel, task, parts)
  return read()
}

async function finishParts(kernel: Kernel, { task, signal }: PromptingTurn, children: Child[]): Promise<string> {
  const ids = children.map(({ id }) => id)
  const results = await awaitResults(kernel, task, ids, signal)
  const ended = await kernel.childRuns.wait(ids, signal)
  const merges: string[] = []
  for (const { id, agent } of children) {
    const child = ended.find((each) => each.id === id)
    if (signal.aborted || child?.state !== 'completed' || child.changed_paths.length === 0) continue
    const outcome = await mergeChild(kernel, task, id).catch((error: unknown) =>
      error instanceof TenutoError ? error.message : Promise.reject(error),
    )
    merges.push(`Tenuto has called merge_subagent for ${id} (${agent}): ${outcome}`)
  }
  return [DONE.trim(), results, ...merges].join('\n\n')
}
