import { cutToTokens } from '@tenuto/agents'
import { BYTES_PER_TOKEN, escapeClosingTags, isLimitNotice, isTerminal, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { listChanges, locateCheckout, mergeCleanly, namePaths, readPatch } from '@tenuto/worktrees'
import { readReplyParts } from '../../store/reply.ts'
import { loadTask, type TaskRow } from '../../store/task-row.ts'
import { loadTurn } from '../../workspace/stage.ts'
import { begun } from '../../workspace/stages.ts'
import type { Kernel } from '../feature.ts'
import { type SubagentRow, selectSubagents } from './subagent-row.ts'

export const OUTPUT_TOKENS = 4000
export const PATCH_TOKENS = 8000

export type ResultDependencies = Pick<Kernel, 'sql' | 'childRuns' | 'tasks' | 'stages'>

/** Waits until these children of a task have all ended or `until` aborts, and says how each stands. */
export async function awaitResults(
  deps: ResultDependencies,
  parent: TaskRow,
  ids: string[],
  until: AbortSignal,
): Promise<string> {
  await childrenOf(deps.sql, parent, ids)
  await deps.childRuns.wait(ids, until)
  return report(deps, await childrenOf(deps.sql, parent, ids))
}

/** Merges what a child changed into its parent's worktree, all or nothing. */
export async function mergeChild({ sql, stages }: ResultDependencies, parent: TaskRow, id: string): Promise<string> {
  const [child] = await childrenOf(sql, parent, [id])
  if (!child || !isTerminal(child.state))
    throw new TenutoError('invalid_state', 'It is still at work. Wait for it first.')
  const { stage: turn } = await loadTurn(sql, child.chat_id, id)
  if (!turn || turn.before === turn.checkpoint) return 'It changed nothing.'
  const { chat, project, store, worktree, stage } = begun(await stages.read(parent.chat_id))
  const patch = async (): Promise<string> =>
    cutToTokens(await readPatch(store, turn.before, turn.checkpoint, PATCH_TOKENS * BYTES_PER_TOKEN), PATCH_TOKENS)
  if (chat.holder !== null) {
    return `Nothing was merged, as your files are on another host. Make its changes yourself:\n\n${await patch()}`
  }
  return worktree.duringTurn(async (aside) => {
    const { commit: ours } = await aside.checkpoint(stage.checkpoint, stage.copied)
    const sides = { base: turn.before, ours, theirs: turn.checkpoint, checkout: locateCheckout(project) }
    const tree = await mergeCleanly(store, sides, `Make its changes yourself:\n\n${await patch()}`)
    await aside.move(ours, await store.commit(tree, [ours], 'Merge'), async () => {})
    const paths = (await listChanges(store, ours, tree)).map(({ path }) => path)
    return paths.length > 0 ? `Merged into your files: ${namePaths(paths)}.` : 'Your files already hold its changes.'
  })
}

/** Children of the same chat's earlier turns count too. */
async function childrenOf(sql: Sql, parent: TaskRow, ids: string[]): Promise<SubagentRow[]> {
  const children = await selectSubagents(sql, sql`parent.chat_id = ${parent.chat_id} and task_id = any(${ids}::text[])`)
  const stranger = ids.find((id) => !children.some(({ task_id }) => task_id === id))
  if (stranger !== undefined) throw new TenutoError('not_found', `You have no sub-agent "${stranger}".`)
  return children
}

/** Replies come only once all have ended, so that waiting again does not repeat them. */
async function report(deps: ResultDependencies, children: SubagentRow[]): Promise<string> {
  if (children.every(({ state }) => isTerminal(state))) {
    return (await Promise.all(children.map((child) => resultOf(deps, child)))).join('\n\n')
  }
  const lines = children.map(({ task_id, agent, state }) => `- ${task_id} (${agent}): ${state}`)
  return `${lines.join('\n')}\n\nSome are still at work. Call wait_for_subagents with these ids; they are stopped if you end your turn.`
}

async function resultOf({ sql, tasks }: ResultDependencies, child: SubagentRow): Promise<string> {
  const { task_id: id, agent, timed_out } = child
  const [{ output, error, state }, { changed_paths }] = await Promise.all([tasks.get(id), loadTask(sql, id)])
  const limit = (await readReplyParts(sql, id)).findLast(isLimitNotice)
  return [
    `<subagent id="${id}" agent="${agent}" state="${timed_out && state === 'cancelled' ? 'timed_out' : state}">`,
    escapeClosingTags(cutToTokens(output, OUTPUT_TOKENS), 'subagent'),
    limit && `[${limit.text}]`,
    error && `[${cutToTokens(error.message, OUTPUT_TOKENS / 10)}]`,
    changed_paths.length > 0 &&
      `[In its own copy it changed ${namePaths(changed_paths)}. merge_subagent brings that into yours.]`,
    '</subagent>',
  ]
    .filter(Boolean)
    .join('\n')
}
