import { basename } from 'node:path/posix'
import { findingRoutes, flowRoutes, type NewRun, RunStatus, type StepStatus, TenutoError } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Actor } from '../../store/actor.ts'
import { loadProject } from '../../store/project-row.ts'
import { checksFeature } from '../checks/feature.ts'
import type { Feature, Kernel, Registry } from '../feature.ts'
import { memoryFeature } from '../memory/feature.ts'
import { notificationsFeature } from '../notifications/feature.ts'
import { pullRequestsFeature } from '../pull-requests/feature.ts'
import { flowPlaces, listFlows } from './catalogue.ts'
import { findingHandlers } from './finding-routes.ts'
import { FindingTools } from './finding-tools.ts'
import { FlowRunner } from './flow-runner.ts'
import { listRuns, readRun } from './history.ts'
import type { Alongside } from './launch.ts'
import { loadRunRow } from './run-row.ts'
import { sendReport } from './send-report.ts'
import { addFlowCommands, launchTyped } from './typed.ts'

/** Read-only teams of agents. */
export const flowsFeature: Feature<Flows> = {
  // So that runs cannot starve chats.
  taskKinds: { step: { share: 0.5 } },

  create(kernel, register) {
    const { sql, snapshots } = kernel
    const runner = new FlowRunner(
      { ...kernel, memory: register.use(memoryFeature).engine, checks: register.use(checksFeature) },
      register,
    )
    const launch: Flows['launch'] = (request, actor, alongside) => launchTyped(kernel, request, actor, alongside)
    publishProgress(kernel, register)
    notifyOfWaits(kernel, register)
    addFlowCommands(kernel, register)
    new FindingTools({ ...kernel, commands: runner.commands })
    register.routes(findingRoutes, findingHandlers(kernel, register.use(pullRequestsFeature)))
    register.deleteWithChat((chatId) => runner.deleteRunsOf(chatId))
    register.routes(flowRoutes, {
      listFlows: async (query) => {
        const checkout = query.project_id === undefined ? null : (await loadProject(sql, query.project_id)).path
        const { flows, problems } = await listFlows(flowPlaces(kernel, checkout))
        return { ...slicePage(flows, query), problems }
      },
      startRun: async (request, { actor }) => ({ run_id: await launch(request, actor) }),
      listRuns: async (query, { projects }) => {
        if (query.project_id !== undefined) await loadProject(sql, query.project_id)
        return listRuns(sql, { ...query, projects })
      },
      getRun: ({ id }) => readRun(sql, id),
      cancelRun: ({ id }) => runner.cancel(id),
      retryRun: ({ id, ...choice }, { actor }) => runner.retry(id, choice, actor),
      answerStep: ({ id, ...answer }, { actor }) => runner.answer(id, answer, actor),
      getRunFile: async ({ id, path }) => {
        const run = await loadRunRow(sql, id)
        const body = await snapshots.download(run.project_id, run.snapshot, path)
        if (!body) throw new TenutoError('not_found', `There was no file "${path}" in the code that this run read.`)
        return { body, mediaType: 'application/octet-stream', fileName: basename(path) }
      },
      sendReport: ({ id, ...to }, { actor }) => sendReport(kernel, id, to, actor),
    })
    return { launch }
  },
}

export interface Flows {
  /** Gives the run's id. */
  launch(request: NewRun, actor: Actor, alongside?: Alongside): Promise<string>
}

/** Turns a run's events into its project's frames. The last repeats a step, and carries the run's end. */
function publishProgress({ sql, projectFrames }: Kernel, register: Registry): void {
  register.on('flow.started', async ({ run_id, project_id, flow_name }) => {
    const { band, steps: rows } = await readRun(sql, run_id)
    const steps = rows.map(({ step_id, label, kind, agent, chat_id }) => ({ step_id, label, kind, agent, chat_id }))
    projectFrames.publish(project_id, { type: 'flow_run_started', run_id, flow_name, band, steps })
  })
  register.on('flow.step_updated', (update, { project_id }) => {
    projectFrames.publish(project_id, { ...update, type: 'flow_run_step_updated' })
  })
  register.on('flow.ended', async ({ run_id, project_id, status }) => {
    const [last] = await sql<{ step_id: string; status: StepStatus; report: string | null }[]>`
      select step_id, flow_steps.status, report from flow_steps join flow_runs on id = run_id
      where run_id = ${run_id} order by flow_steps.ended_at desc nulls last, position desc limit 1`
    const run_status = RunStatus.parse(status)
    if (last) projectFrames.publish(project_id, { ...last, type: 'flow_run_step_updated', run_id, run_status })
  })
}

function notifyOfWaits({ sql }: Kernel, register: Registry): void {
  const notifications = register.use(notificationsFeature)
  register.on('flow.step_updated', async ({ run_id, step_id, status }, { project_id }) => {
    if (status !== 'waiting') return
    const [wait] = await sql<{ title: string; body: string; turn: string }[]>`
      select 'Needs you: ' || flow_name as title, left(flow_steps.input, 2000) as body, round || ':' || attempt as turn
      from flow_steps join flow_runs on id = run_id
      where run_id = ${run_id} and step_id = ${step_id} and flow_steps.status = 'waiting'`
    const about = { key: `approval:${run_id}:${step_id}:${wait?.turn}`, projectId: project_id, path: `/runs/${run_id}` }
    if (wait) await notifications.raise({ ...about, ...wait, event: 'needs_you' })
  })
}
