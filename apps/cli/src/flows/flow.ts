import type { Api } from '@tenuto/client'
import { type Band, type Run, TenutoError } from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { commandFor } from '../changes/hints.ts'
import { type Connection, connect, hookDepth } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { findChat } from '../lookup/chat.ts'
import { currentProject, currentProjectIfAny } from '../lookup/project.ts'
import { showError, UsageError } from '../terminal/failure.ts'
import { markdown } from '../terminal/markdown.ts'
import { color, forStream, note, report, success, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { textFrom } from '../terminal/prompts.ts'
import { checkDestination, type Destination, saveFile } from '../terminal/save.ts'
import { table } from '../terminal/table.ts'
import { ago, shortId } from '../terminal/words.ts'
import { attendTurn, resultOf } from '../turns/attend.ts'
import { watchRun } from './progress.ts'

export interface RunOptions extends Destination {
  band?: Band
  fast?: boolean
  agent?: string
  model?: string
  stepAgent?: string[]
  target?: string
  chat?: string
  detach?: boolean
}

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const project = await currentProjectIfAny(api, invocation)
  const flows = await api.listFlows({ project_id: project?.id, limit: 500 })
  report(invocation, flows, ({ items }) => {
    const rows = items
      .toSorted((a, b) => a.category.localeCompare(b.category))
      .map(({ name, category, agents, source, description }) => {
        const origin = source === 'built_in' ? '' : color.dim(` (${source})`)
        return [color.bold(name) + origin, category, `${agents.small}/${agents.medium}/${agents.large}`, description]
      })
    return table(rows, { head: ['FLOW', 'CATEGORY', 'AGENTS', 'DESCRIPTION'], elastic: 3 })
  })
  for (const { file, line, message } of flows.problems) warn(printableLine(`${file}:${line}: ${message}`))
}

export async function run(
  invocation: Invocation,
  flow_name: string,
  words: string[],
  options: RunOptions,
): Promise<void> {
  const { band, fast, agent, model, target } = options
  const step_agents = options.stepAgent && Object.fromEntries(options.stepAgent.map(parseStepAgent))
  const focus = words.length > 0 && !invocation.chatId ? await textFrom(words, 'a question') : words.join(' ')
  if (options.output) await checkDestination(options.output, options)
  const connection = await connect(invocation)
  const { api } = connection
  const named = options.chat ?? invocation.chatId
  const chat = named === undefined ? null : await findChat(api, named)
  const project_id = chat?.project_id ?? (await currentProject(api, invocation)).id
  const request = { project_id, flow_name, band, fast, agent, model, step_agents, chat_id: chat?.id }
  const { run_id } = await api.startRun({ ...request, hook_depth: hookDepth(), focus, input: { target } })
  if (options.detach) return report(invocation, { run_id }, () => run_id)
  await attendRun(connection, invocation, run_id, options)
}

/** Shows a run that was just started, and then its report. */
export async function attendRun(
  connection: Connection,
  invocation: Invocation,
  id: string,
  to: Destination = {},
): Promise<void> {
  const started = await connection.api.getRun({ id })
  await conclude(invocation, await watchRun(connection, started, { cancelOnInterrupt: true }), to)
}

export async function runs(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const project = await currentProjectIfAny(api, invocation)
  const items = await everyItem((page) => api.listRuns({ project_id: project?.id, ...page }))
  report(invocation, { items }, ({ items }) => {
    const rows = items.map(({ id, flow_name, band, status, created_at, input }) => {
      return [shortId(id), flow_name, band, status, ago(created_at), input.question.slice(0, 200)]
    })
    const head = ['ID', 'FLOW', 'BAND', 'STATUS', 'STARTED', 'QUESTION']
    return rows.length > 0
      ? table(rows, { head, elastic: 5 })
      : 'No runs yet. `tenuto flow list` shows what you can run.'
  })
}

export async function show(
  invocation: Invocation,
  typed: string | undefined,
  options: Destination & { step?: string },
): Promise<void> {
  const connection = await connect(invocation)
  const found = await findRun(connection.api, invocation, typed)
  const ended = found.status === 'running' ? await watchRun(connection, found, { cancelOnInterrupt: false }) : found
  if (options.step === undefined) return conclude(invocation, ended, options)
  const step = ended.steps.find(({ step_id }) => step_id === options.step)
  if (!step) throw new UsageError(`This run's steps are ${ended.steps.map(({ step_id }) => step_id).join(', ')}.`)
  await deliverText(invocation, step, step.output ?? step.error?.message ?? `The step is ${step.status}.`, options)
}

export async function cancel(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await findRun(api, invocation, typed)
  report(invocation, await api.cancelRun({ id }), ({ status }) => `The run ${shortId(id)} is ${status}.`)
}

export async function retry(invocation: Invocation, typed: string | undefined, options: Destination): Promise<void> {
  const connection = await connect(invocation)
  const { id } = await findRun(connection.api, invocation, typed)
  await connection.api.retryRun({ id })
  await attendRun(connection, invocation, id, options)
}

export async function send(
  invocation: Invocation,
  typed: string,
  words: string[],
  options: { chat?: string; agent?: string },
): Promise<void> {
  const connection = await connect(invocation)
  const { api } = connection
  const { id } = await findRun(api, invocation, typed)
  const chat_id = options.chat === undefined ? invocation.chatId : (await findChat(api, options.chat)).id
  const sent = await api.sendReport({ id, chat_id, text: words.join(' ') || undefined, agent: options.agent })
  const task = await attendTurn(connection, invocation, { chatId: sent.chat_id, taskId: sent.task_id })
  report(invocation, resultOf(task), () => '')
  if (!invocation.chatId) note(color.dim(`Next: tenuto chat ${shortId(sent.chat_id)}`))
}

/** Prints the report. A run that did not complete fails the command. */
async function conclude(invocation: Invocation, ended: Run, to: Destination): Promise<void> {
  await deliverText(invocation, ended, ended.report ?? '', to)
  if (ended.status === 'completed') {
    if (process.stdout.isTTY)
      note(color.dim(`\n${commandFor(invocation, `flow send ${shortId(ended.id)}`)} starts work from this report.`))
    return
  }
  process.exitCode = 1
  if (ended.status === 'running') return
  const advice = `${commandFor(invocation, `flow retry ${shortId(ended.id)}`)} goes on from the steps that completed.`
  showError(`${ended.error?.message ?? `The run was ${ended.status}.`}\n${advice}`)
}

async function deliverText(invocation: Invocation, data: object, text: string, to: Destination): Promise<void> {
  const document = `${text.trimEnd()}\n`
  if (to.output && text) {
    const { file } = await saveFile(to.output, async () => new Blob([document]).stream(), to)
    note(success(`Saved ${printableLine(file)}`))
  } else if (text && !invocation.json) {
    process.stdout.write(forStream(process.stdout, markdown(document)))
  }
  report(invocation, data, () => '')
}

async function findRun(api: Api, invocation: Invocation, typed: string | undefined): Promise<Run> {
  if (typed !== undefined)
    return api.getRun({ id: byPrefix(await everyItem(api.listRuns), typed, 'run', 'tenuto flow runs').id })
  const { id: project_id } = await currentProject(api, invocation)
  const [latest] = (await api.listRuns({ project_id, limit: 1 })).items
  if (!latest) throw new TenutoError('not_found', 'This project has no runs yet. Start one with `tenuto flow run`.')
  return api.getRun({ id: latest.id })
}

function parseStepAgent(pair: string): [string, string] {
  const [, step, agent] = /^([^=]+)=(.+)$/.exec(pair) ?? []
  if (!step || !agent) throw new UsageError(`--step-agent takes STEP=AGENT, not "${pair}".`)
  return [step, agent]
}

export async function validate(invocation: Invocation, file: string): Promise<void> {
  const { validateFlowFile } = await import('@tenuto/server')
  const problems = await validateFlowFile(typedPath(file), invocation.home)
  if (problems.length > 0) process.exitCode = 1
  report(invocation, { file, valid: problems.length === 0, problems }, (shown) => {
    const lines = shown.problems.map((problem) => `${problem.file}:${problem.line}: ${problem.message}`)
    return lines.join('\n') || success(`${shown.file} is a valid flow.`)
  })
}
