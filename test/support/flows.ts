import { Live } from '@tenuto/client'
import { WebSocket } from 'ws'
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

/** Reading a run is dear, so it is read again only when its project's frames say that it may have ended. */
export async function runEnded(tenuto: Tenuto, id: string) {
  const first = await tenuto.api.getRun({ id })
  if (first.status !== 'running') return first
  let mayHaveEnded = false
  const live = new Live({ endpoint: () => tenuto, openSocket: (url, protocols) => new WebSocket(url, protocols) })
  live.watchProject(first.project_id, {
    onSubscribed: () => {
      mayHaveEnded = true
    },
    onFrame: (frame) => {
      mayHaveEnded ||= 'run_status' in frame && frame.run_id === id
    },
  })
  return until(`the end of the run of ${first.flow_name}`, async () => {
    if (!mayHaveEnded) return false
    mayHaveEnded = false
    const run = await tenuto.api.getRun({ id })
    return run.status !== 'running' && run
  }).finally(() => live.close())
}
