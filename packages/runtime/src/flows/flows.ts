import {
  type FlowInfo,
  type FlowProblem,
  MAX_MESSAGE_BYTES,
  type NewRun,
  type Page,
  type PageQuery,
  type Run,
  type RunSummary,
  TenutoError,
} from '@tenuto/contracts'
import type { Chats } from '../chats/chats.ts'
import { loadProject } from '../projects/project-row.ts'
import { slicePage } from '../rows/pages.ts'
import { listFlows } from './catalogue.ts'
import { FlowRunner, type RunnerDependencies } from './flow-runner.ts'
import { listRuns, readRun } from './history.ts'
import { type Alongside, launchRun, runTitle } from './launch.ts'
import { loadRunRow } from './run-row.ts'
import ACT_ON_REPORT from './send-report.md?raw'

interface Dependencies extends RunnerDependencies {
  chats: Chats
}

type ProjectQuery = PageQuery & { project_id?: string }

export function createFlows(deps: Dependencies): Flows {
  return new Flows(deps)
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

  retry(id: string): Promise<Run> {
    return this.#runner.retry(id)
  }

  async file(id: string, path: string): Promise<Buffer> {
    const run = await loadRunRow(this.#deps.sql, id)
    const content = await this.#deps.snapshots.readFile(run.project_id, run.snapshot, path)
    if (!content) throw new TenutoError('not_found', `There was no file "${path}" in the code that this run read.`)
    return content
  }

  /** The report comes first and the instruction last. Whatever could refuse the message is checked before a chat is made. */
  async sendReport(
    id: string,
    to: { chat_id?: string; text?: string; agent?: string },
  ): Promise<{ chat_id: string; task_id: string }> {
    const { sql, pool, chats, tasks } = this.#deps
    const run = await loadRunRow(sql, id)
    if (run.report === null) throw new TenutoError('invalid_state', `That run is ${run.status}, so it has no report.`)
    const text = `${run.report}\n---\n\n${to.text?.trim() || ACT_ON_REPORT.trim()}`
    if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) {
      throw new TenutoError('too_large', 'The report is too long for a message. Export it and attach the file.')
    }
    const agent = to.agent ?? (to.chat_id ? undefined : run.agent)
    if (agent) await pool.choose({ agent, access: 'write', projectId: run.project_id })
    const chat = await (to.chat_id
      ? chats.get(to.chat_id)
      : chats.create({ project_id: run.project_id, title: runTitle(run) }))
    if (chat.project_id !== run.project_id) {
      throw new TenutoError(
        'invalid_request',
        "That chat is in another project. Name one of this run's project, or none.",
      )
    }
    return { chat_id: chat.id, task_id: await tasks.send(chat.id, { text, agent }) }
  }
}
