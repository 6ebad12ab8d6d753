import { describeMatcher, type HookInfo, type HookRun } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { findChat } from '../lookup/chat.ts'
import { currentProject, currentProjectIfAny } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { table } from '../terminal/table.ts'
import { ago, dotted, indent } from '../terminal/words.ts'

type Outcome = HookRun['outcome']

const { green, yellow, red, dim } = color
const COLORS = { applied: green, denied: yellow, failed: red, skipped: dim, dropped: red, rejected: red }

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const project = await currentProjectIfAny(api, invocation)
  report(invocation, await api.listHooks({ project_id: project?.id, limit: 500 }), ({ items }) =>
    items.length === 0
      ? 'No hooks. Declare one under [[hooks]] in config.toml; `tenuto hooks events` lists the events.'
      : table(items.map(hookRow), { head: ['NAME', 'EVENT', 'MODE', 'SOURCE', 'PRIORITY', 'RUNS'], elastic: 5 }),
  )
}

export async function events(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.listHookEvents({ limit: 500 }), ({ items }) =>
    table(
      items.map(({ event, denial, patch, when }) => [
        event,
        denial ? ['deny', ...patch].join(', ') : dim('observe'),
        when,
      ]),
      { head: ['EVENT', 'A HOOK CAN', 'WHEN'], elastic: 2 },
    ),
  )
}

export async function runs(
  invocation: Invocation,
  name: string | undefined,
  { chat, outcome, limit }: { chat?: string; outcome?: Outcome; limit: number },
): Promise<void> {
  const { api } = await connect(invocation)
  const chat_id = chat === undefined ? undefined : (await findChat(api, chat)).id
  report(invocation, await api.listHookRuns({ name, chat_id, outcome, limit }), ({ items }) =>
    items.length === 0 ? 'No runs.' : describeRuns(items),
  )
}

/** An exit code says little, so the latest failure's own words follow the table. */
function describeRuns(runs: HookRun[]): string {
  const list = table(runs.map(runRow), { head: ['WHEN', 'NAME', 'EVENT', 'OUTCOME', 'TOOK', 'REASON'], elastic: 5 })
  const failure = runs.find(({ outcome }) => outcome === 'failed')
  if (!failure?.output.trim()) return list
  return `${list}\n\n${dim(`When ${failure.name} last failed, it printed:`)}\n${indent(failure.output.trimEnd())}`
}

/** Fails if the hook did, or if its answer would not be taken. A denial is an answer. */
export async function test(invocation: Invocation, name: string, options: { payload?: string }): Promise<void> {
  const payload = parsePayload(options.payload ?? '{}')
  const { api } = await connect(invocation)
  const project = await currentProjectIfAny(api, invocation)
  const result = await api.testHook({ name, project_id: project?.id, payload })
  if (result.outcome !== 'applied' && result.outcome !== 'denied') process.exitCode = 1
  report(invocation, result, ({ outcome, reason, duration_ms, matches, output, payload }) =>
    [
      dotted(COLORS[outcome](outcome), `${duration_ms} ms`, ...(reason ? [reason] : [])),
      !matches && yellow('Its matcher does not fit this payload, so a real event like it would not run it.'),
      `${dim('Input: ')} ${JSON.stringify(payload)}`,
      output && `${dim('Output:')} ${output.trimEnd()}`,
    ]
      .filter(Boolean)
      .join('\n'),
  )
}

export async function remove(invocation: Invocation, name: string): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  report(invocation, await api.removeApprovedHook({ id, name }), () => success('Removed.'))
}

function parsePayload(text: string): Record<string, unknown> {
  try {
    if (text.trim().startsWith('{')) return JSON.parse(text)
  } catch {
    // Refused below, like any other text that is no object.
  }
  throw new UsageError(`--payload takes a JSON object, such as '{"command": "make clean"}'.`)
}

function hookRow(hook: HookInfo): string[] {
  const { name, event, mode, required, source, agent, owner, priority, command } = hook
  const condition = describeMatcher(hook)
  const runs = `${condition && `if ${condition}: `}${command.join(' ')}`
  const from = agent ? `agent ${agent}` : owner ? `${source} ${owner}` : source
  return [name, event, required ? 'sync, required' : mode, from, String(priority), printableLine(runs)]
}

function runRow({ created_at, name, event, outcome, duration_ms, reason }: HookRun): string[] {
  return [ago(created_at), name, event, COLORS[outcome](outcome), `${duration_ms} ms`, printableLine(reason ?? '')]
}
