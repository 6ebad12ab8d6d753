import { type RunSources, renderReport } from '@tenuto/conductor'
import type { Citation } from '@tenuto/contracts'
import type { Kernel } from '../feature.ts'
import { readAttempts, totalUsage } from './history.ts'
import { type LoadedRun, stateOf } from './run-row.ts'

type Dependencies = Pick<Kernel, 'sql' | 'snapshots'>

/** What the conductor may read of a run. All of it comes from commits in the store, and none from a folder. */
export async function sourcesOf({ sql, snapshots }: Dependencies, { run }: LoadedRun): Promise<RunSources> {
  const { project_id: projectId, snapshot, details } = run
  const [session] = await sql<{ cwd: string }[]>`
    select cwd from flow_steps join agent_sessions using (chat_id) where run_id = ${run.id} limit 1`
  return {
    files: {
      root: session?.cwd,
      paths: () => snapshots.listFiles(projectId, snapshot),
      read: async (path) => (await snapshots.readFile(projectId, snapshot, path))?.toString() ?? null,
    },
    diff: async () => ({
      description: details.reviewed ?? 'the changes',
      patch: await snapshots.patch(projectId, details.base, snapshot),
    }),
  }
}

export async function writeReport(
  deps: Dependencies,
  loaded: LoadedRun,
): Promise<{ report: string; citations: Citation[] }> {
  const { run, steps } = loaded
  const [attempts, { files }] = await Promise.all([readAttempts(deps.sql, [run.id]), sourcesOf(deps, loaded)])
  const facts = {
    fast: run.fast,
    agents: [...new Set(steps.flatMap((step) => step.agent ?? []))],
    models: [...new Set(attempts.flatMap((attempt) => attempt.model ?? []))],
    commit: run.snapshot,
    head: run.details.head,
    reviewed: run.details.reviewed,
    osEnforced: run.os_enforced,
    startedAt: run.created_at,
    endedAt: new Date(),
    usage: totalUsage(attempts),
  }
  return renderReport(stateOf(loaded), facts, files)
}
