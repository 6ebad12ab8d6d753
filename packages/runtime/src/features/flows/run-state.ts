import { foldResults, type Instance, outputRoom, type RunSources, type RunState, readInputs } from '@tenuto/conductor'
import type { Sql } from '@tenuto/db'
import type { Kernel } from '../feature.ts'
import { readEarlierFindings, readFindings } from './findings/records.ts'
import { instancesOf, keyOf, type LoadedRun, readTexts } from './run-row.ts'

/** Room in a step's output for the words around a patch. */
const PATCH_NOTES_BYTES = 8192

/** All that the conductor is told of a run. */
export async function loadState(sql: Sql, loaded: LoadedRun): Promise<RunState & { instances: Instance[] }> {
  const { run, steps } = loaded
  const { definition: flow, band, input } = run
  const [outputs, errors, findings, earlierFindings] = await Promise.all([
    readTexts(sql, loaded, 'output'),
    steps.some(({ kind }) => kind === 'command') ? readTexts(sql, loaded, 'stderr') : null,
    readFindings(sql, run.id),
    readEarlierFindings(sql, run.details),
  ])
  const keys = steps.map(keyOf)
  const instances = instancesOf(loaded).map((instance, at) => {
    const key = keys[at] ?? ''
    return { ...instance, output: outputs.get(key), stderr: errors?.get(key) }
  })
  const asked = { question: input.question, inputs: readInputs(flow, input) }
  return { ...asked, flow, band, results: foldResults(flow, instances), instances, findings, earlierFindings }
}

/** What the conductor may read of a run. All of it comes from commits in the store, and none from a folder. */
export async function sourcesOf(
  { sql, snapshots }: Pick<Kernel, 'sql' | 'snapshots'>,
  { run }: LoadedRun,
): Promise<RunSources> {
  const { project_id: projectId, snapshot, details } = run
  const [session] = await sql<{ cwd: string }[]>`
    select cwd from flow_steps join agent_sessions using (chat_id) where run_id = ${run.id} limit 1`
  const patchBytes = outputRoom(run.definition.steps.length) - PATCH_NOTES_BYTES
  return {
    files: {
      root: session?.cwd,
      paths: () => snapshots.listFiles(projectId, snapshot),
      read: (path) => snapshots.readText(projectId, snapshot, path),
    },
    diff: async () => ({
      description: details.reviewed ?? 'the changes',
      patch: await snapshots.patch(projectId, details.base, snapshot, patchBytes),
    }),
  }
}
