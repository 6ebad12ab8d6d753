import type { Tenuto } from './daemon.ts'
import type { Repo } from './repo.ts'
import { writeFiles } from './scratch.ts'
import { until } from './wait.ts'

/** A flow whose report is its last step. */
export function flowText(steps: { id: string }[], more = {}): string {
  return JSON.stringify({
    name: 'test',
    description: 'A test',
    category: 'review',
    steps,
    report: steps.at(-1)?.id,
    ...more,
  })
}

/** Writes a flow into the home, and launches it. Gives the run's id. */
export async function launchFlow(
  tenuto: Tenuto,
  repo: Repo,
  steps: { id: string }[],
  { inputs, ...more }: Record<string, unknown> = {},
) {
  writeFiles(tenuto.home, { 'flows/test.yaml': flowText(steps, { inputs }) })
  const { id: project_id } = await tenuto.api.createProject({ path: repo.path })
  return (await tenuto.api.startRun({ project_id, flow_name: 'test', input: { question: 'Why?' }, ...more })).run_id
}

export function runEnded(tenuto: Tenuto, id: string) {
  return until('the end of the run', async () => {
    const run = await tenuto.api.getRun({ id })
    return run.status !== 'running' && run
  })
}
