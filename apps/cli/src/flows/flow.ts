import { type Band, describeVerdict, type Run, Severity, stepTitle } from '@tenuto/contracts'
import { type Invocation, typedPath } from '../action.ts'
import { commandFor } from '../changes/hints.ts'
import { readAttachment } from '../chats/start.ts'
import { type Connection, connect, hookDepth } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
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
import { resultOf, watchTurn } from '../turns/watch.ts'
import { findRun } from './find-run.ts'
import { findFindings } from './findings.ts'
import { watchRun } from './progress.ts'

interface Conclusion extends Destination {
  failOn?: Severity
}

export interface RunOptions extends Conclusion {
  input?: string[]
  attach?: string[]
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
  if (options.detach && options.failOn)
    throw new UsageError('--detach does not wait. Pass --fail-on to `tenuto flow show`.')
  const step_agents = pairsOf('--step-agent STEP=AGENT', options.stepAgent)
  const inputs = pairsOf('--input NAME=VALUE', options.input)
  const files = await Promise.all((options.attach ?? []).map(readAttachment))
  const focus = words.length > 0 && !invocation.chatId ? await textFrom(words, 'a question') : words.join(' ')
  if (options.output) await checkDestination(options.output, options)
  const connection = await connect(invocation)
  const { api } = connection
  const named = options.chat ?? invocation.chatId
  const chat = named === undefined ? null : await findChat(api, named)
  const project_id = chat?.project_id ?? (await currentProject(api, invocation)).id
  // Files are kept in a chat.
  const chat_id =
    chat?.id ?? (files.length > 0 ? (await api.createChat({ project_id, access: 'read_only' })).id : undefined)
  const start = async (): Promise<{ run_id: string }> => {
    const attached = await Promise.all(files.map((file) => api.uploadAttachment({ id: chat_id ?? '', ...file })))
    const request = {
      project_id,
      flow_name,
      band,
      fast,
      agent,
      model,
      step_agents,
      chat_id,
      focus,
      hook_depth: hookDepth(),
    }
    return api.startRun({ ...request, attachment_ids: attached.map(({ id }) => id), input: { ...inputs, target } })
  }
  const { run_id } = await start().catch(async (error: unknown) => {
    if (chat_id && !chat) await api.deleteChat({ id: chat_id })
    throw error
  })
  if (options.detach) return report(invocation, { run_id }, () => run_id)
  await showRun(connection, invocation, run_id, options)
}

/** Shows a run that was just started, and then its report. */
export async function showRun(
  connection: Connection,
  invocation: Invocation,
  id: string,
  to: Conclusion = {},
): Promise<void> {
  const started = await connection.api.getRun({ id })
  await conclude(invocation, await watchRun(connection, invocation, started, { cancelOnInterrupt: true }), to)
}

export async function runs(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const project = await currentProjectIfAny(api, invocation)
  const items = await everyItem((page) => api.listRuns({ project_id: project?.id, ...page }))
  report(invocation, { items }, ({ items }) => {
    const rows = items.map(({ id, flow_name, band, status, waiting, verdict, created_at, input }) => {
      const state = waiting ? 'needs you' : verdict && verdict !== 'clear' ? verdict : status
      return [shortId(id), flow_name, band, state, ago(created_at), input.question.slice(0, 200)]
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
  options: Conclusion & { step?: string },
): Promise<void> {
  const connection = await connect(invocation)
  const found = await findRun(connection.api, invocation, typed)
  const ended =
    found.status === 'running' ? await watchRun(connection, invocation, found, { cancelOnInterrupt: false }) : found
  if (options.step === undefined) return conclude(invocation, ended, options)
  const steps = ended.steps.filter(({ step_id }) => step_id === options.step)
  const last = steps.at(-1)
  if (!last)
    throw new UsageError(`This run's steps are ${[...new Set(ended.steps.map(({ step_id }) => step_id))].join(', ')}.`)
  const texts = steps.map((step) => {
    const text = step.output ?? step.error?.message ?? `The step is ${step.status}.`
    return steps.length > 1 ? `# ${stepTitle(step)}\n\n${text}` : text
  })
  await deliverText(invocation, steps.length > 1 ? { items: steps } : last, texts.join('\n\n'), options)
}

export async function cancel(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await findRun(api, invocation, typed)
  report(invocation, await api.cancelRun({ id }), ({ status }) => `The run ${shortId(id)} is ${status}.`)
}

export async function retry(invocation: Invocation, typed: string | undefined, options: RunOptions): Promise<void> {
  const step_agents = pairsOf('--step-agent STEP=AGENT', options.stepAgent)
  const connection = await connect(invocation)
  const { id } = await findRun(connection.api, invocation, typed)
  await connection.api.retryRun({ id, agent: options.agent, step_agents })
  await showRun(connection, invocation, id, options)
}

export async function send(
  invocation: Invocation,
  typed: string,
  words: string[],
  options: { chat?: string; agent?: string; finding?: string[] },
): Promise<void> {
  const connection = await connect(invocation)
  const { api } = connection
  const { id } = await findRun(api, invocation, typed)
  const chat_id = options.chat === undefined ? invocation.chatId : (await findChat(api, options.chat)).id
  const finding_ids = options.finding && (await findFindings(api, id, options.finding))
  const sent = await api.sendReport({
    id,
    chat_id,
    finding_ids,
    text: words.join(' ') || undefined,
    agent: options.agent,
  })
  const task = await watchTurn(connection, invocation, { chatId: sent.chat_id, taskId: sent.task_id })
  report(invocation, resultOf(task), () => '')
  if (!invocation.chatId) note(color.dim(`Next: tenuto chat ${shortId(sent.chat_id)}`))
}

/** Prints the report. A run that did not complete fails the command, and so does a finding as severe as `failOn`. */
async function conclude(invocation: Invocation, ended: Run, to: Conclusion): Promise<void> {
  await deliverText(invocation, ended, ended.report ?? '', to)
  if (ended.status === 'completed') {
    const failing = to.failOn ? Severity.options.slice(0, Severity.options.indexOf(to.failOn) + 1) : []
    if (failing.some((severity) => ended.open_findings[severity] > 0)) process.exitCode = 1
    const listing = commandFor(invocation, `flow findings ${shortId(ended.id)}`)
    if (ended.verdict !== 'clear') warn(`${describeVerdict(ended.open_findings)}. ${listing} lists them.`)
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

function pairsOf(flag: string, pairs: string[] | undefined): Record<string, string> | undefined {
  const split = (pair: string): string[] => {
    const parts = /^([^=]+)=(.*)$/s.exec(pair)
    if (!parts) throw new UsageError(`Write ${flag}, not "${pair}".`)
    return parts.slice(1)
  }
  return pairs && Object.fromEntries(pairs.map(split))
}

export async function schema(): Promise<void> {
  const { flowJsonSchema } = await import('@tenuto/server')
  process.stdout.write(`${JSON.stringify(flowJsonSchema(), null, 2)}\n`)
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
