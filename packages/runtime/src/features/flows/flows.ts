import {
  type FlowInfo,
  type FlowProblem,
  type NewRun,
  type Page,
  type PageQuery,
  type Run,
  type RunSummary,
  TenutoError,
} from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import { loadProject } from '../../store/project-row.ts'
import { listFlows } from './catalogue.ts'
import { FlowRunner, type RunnerDependencies } from './flow-runner.ts'
import { listRuns, readRun } from './history.ts'
import { type Alongside, launchRun } from './launch.ts'
import { loadRunRow } from './run-row.ts'
import { type Recipient, type SendDependencies, sendReport } from './send-report.ts'

type Dependencies = RunnerDependencies & SendDependencies

type ProjectQuery = PageQuery & { project_id?: string }

export function createFlows(deps: Dependencies): Flows {
  const flows = new Flows(deps)
  deps.chats.beforeDelete((chatId) => flows.deleteRunsOf(chatId))
  return flows
}

/** Flows and their runs, as the API offers them. */
class Flows {
  readonly #deps: Dependencies
  readonly #runner: FlowRunner

  constructor(deps: Dependencies) {
    this.#deps = deps
    this.#runner = new FlowRunner(deps)
  }

  /** Called once the dispatcher has ended the tasks that the last daemon left running. */
  start(): Promise<void> {
    return this.#runner.start()
  }

  /** Called before the daemon interrupts its tasks. */
  stop(): Promise<void> {
    return this.#runner.stop()
  }

  async list(query: ProjectQuery): Promise<Page<FlowInfo> & { problems: FlowProblem[] }> {
    const { sql, home } = this.#deps
    const checkout = query.project_id === undefined ? null : (await loadProject(sql, query.project_id)).path
    const { flows, problems } = await listFlows({ home, checkout })
    return { ...slicePage(flows, query), problems }
  }

  async launch(request: NewRun, alongside?: Alongside): Promise<string> {
    const id = await launchRun(this.#deps, request, alongside)
    this.#runner.wake(id)
    return id
  }

  async runs(query: ProjectQuery): Promise<Page<RunSummary>> {
    if (query.project_id !== undefined) await loadProject(this.#deps.sql, query.project_id)
    return listRuns(this.#deps.sql, query)
  }

  run(id: string): Promise<Run> {
    return readRun(this.#deps.sql, id)
  }

  /** It does nothing to a run that has ended. */
  async cancel(id: string): Promise<Run> {
    await this.#runner.cancel(id)
    return this.run(id)
  }

  /** A run that was launched from a chat, or that read its changes, holds its words and its files. */
  async deleteRunsOf(chatId: string): Promise<void> {
    const runs = await this.#deps.sql<{ id: string }[]>`
      select id from flow_runs where project_id = (select project_id from chats where id = ${chatId})
        and ${chatId} in (chat_id, details->'source'->>'chatId')`
    for (const { id } of runs) await this.#runner.delete(id)
  }

  retry(id: string): Promise<Run> {
    return this.#runner.retry(id)
  }

  async file(id: string, path: string): Promise<Buffer> {
    const run = await loadRunRow(this.#deps.sql, id)
    const content = await this.#deps.snapshots.readFile(run.project_id, run.snapshot, path)
    if (!content) throw new TenutoError('not_found', `There was no file "${path}" in the code that this run read.`)
    return content
  }

  sendReport(id: string, to: Recipient): Promise<{ chat_id: string; task_id: string }> {
    return sendReport(this.#deps, id, to)
  }
}
