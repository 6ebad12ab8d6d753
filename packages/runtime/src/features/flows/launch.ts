import type { AgentPool } from '@tenuto/agents'
import { type Flow, labelOf, planSteps, reviewsChanges, type Step } from '@tenuto/conductor'
import { isSameAgent, type NewRun, type StepKind, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { insertHiddenChat } from '../../engine/child-runs.ts'
import { titleFrom } from '../../engine/tasks.ts'
import type { Actor } from '../../store/actor.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import { loadFlow } from './catalogue.ts'
import type { RunDetails } from './run-row.ts'
import { type Target, TargetFinder } from './target.ts'

/** What commits together with a run, or not at all. */
export type Alongside = (runId: string) => ChatWrite

/** A step with the agent that will run it. One that is skipped or is code has none. */
interface CastStep {
  step: Step
  kind: StepKind
  skipped: boolean
  agent: string | null
  model: string | null
  chatId: string | null
}

interface Cast {
  agent: string
  model: string | null
  steps: CastStep[]
  osEnforced: boolean
}

/** Checks a request, takes its snapshot and commits the run with all its steps pending. Gives the run's id. */
export async function launchRun(deps: Kernel, request: NewRun, actor: Actor, alongside?: Alongside): Promise<string> {
  const { home, sql, log, events, pool } = deps
  const project = await loadProject(sql, request.project_id)
  const chat = request.chat_id === undefined ? null : await loadChat(sql, request.chat_id)
  if (chat && (chat.hidden || chat.project_id !== project.id)) {
    throw new TenutoError('invalid_request', "That chat is not one of this project's. Name another, or none.")
  }
  const flow = await loadFlow({ home, checkout: project.path }, request.flow_name)
  const agent = request.agent ?? chat?.agent ?? undefined
  const model = request.model ?? (chat && isSameAgent(agent, chat.agent) ? chat.model : null) ?? undefined
  const cast = await castSteps(pool, flow, { ...request, agent, model })
  await requireAgents(pool, cast, { projectId: project.id, env: deps.settings.read(project).env ?? {} })

  const id = newId()
  const finder = new TargetFinder(deps, project, id)
  const target = await (reviewsChanges(flow) ? finder.changes(request) : finder.files(request))
  const scope = { project_id: project.id, chat_id: chat?.id ?? null, depth: actor.hook_depth }
  const insert: ChatWrite = {
    announce: [{ type: 'flow.started', data: { ...scope, run_id: id, flow_name: flow.name } }],
    statements: () => [
      ...insertRun(sql, { id, request, actor, flow, cast, target }),
      ...(chat ? [sql`update chats set title = ${runTitle(request)} where id = ${chat.id} and title = ''`] : []),
    ],
  }
  const write = together(insert, alongside?.(id) ?? {})
  if (chat) {
    const text = `Started the flow ${flow.name} at band ${request.band}${target.reviewed ? `, on ${target.reviewed}` : ''}.`
    const notice = systemMessage(chat.id, { level: 'info', code: 'flow_started', text, refs: { run_id: id } })
    await log.write(chat.id, together(notice, write))
  } else {
    await events.commit(scope, write)
  }
  return id
}

/** The title of a chat that begins with a run or with its report. */
export function runTitle({ flow_name, input }: Pick<NewRun, 'flow_name' | 'input'>): string {
  return storable(titleFrom(`${flow_name} ${input.question.trim()}`))
}

/** Every agent is checked now, so that a run is refused at once instead of failing in its last wave. */
async function castSteps(pool: AgentPool, flow: Flow, request: NewRun): Promise<Cast> {
  const chosen = new Map(Object.entries(request.step_agents ?? {}))
  const agentSteps = flow.steps.filter((step) => !step.code).map((step) => step.id)
  const stray = [...chosen.keys()].find((id) => !agentSteps.includes(id))
  if (stray !== undefined) {
    const message = `The flow ${flow.name} has no agent step "${stray}". Its agent steps are ${agentSteps.join(', ')}.`
    throw new TenutoError('invalid_request', message)
  }
  const reading = { access: 'read_only', projectId: request.project_id } as const
  const main = await pool.choose({ agent: request.agent, model: request.model, ...reading })
  const cast: Cast = { agent: main.name, model: request.model ?? null, steps: [], osEnforced: true }
  for (const { step, skipped } of planSteps(flow, request.band, request.fast)) {
    const kind = step.code ? 'code' : 'agent'
    if (skipped || step.code) {
      cast.steps.push({ step, kind, skipped, agent: null, model: null, chatId: null })
      continue
    }
    // A model's id means something only to the agent that it was named for.
    const agent = chosen.get(step.id) ?? step.agent ?? main.name
    const ownModel = isSameAgent(agent, step.agent ?? main.name) ? step.model : undefined
    const model = ownModel ?? (isSameAgent(agent, main.name) ? request.model : undefined)
    const { name, read_only } = await pool.choose({ agent, model, ...reading })
    cast.osEnforced &&= read_only === 'os'
    cast.steps.push({ step, kind, skipped, agent: name, model: model ?? null, chatId: newId() })
  }
  return cast
}

/** An agent that is signed out or does not start would fail the run only after others had been paid for. */
async function requireAgents(
  pool: AgentPool,
  cast: Cast,
  place: Parameters<AgentPool['requireReady']>[1],
): Promise<void> {
  const uses = cast.steps.flatMap(({ agent, model }) => (agent ? [{ agent, model }] : []))
  try {
    await pool.requireReady([...new Map(uses.map((use) => [JSON.stringify(use), use])).values()], place)
  } catch (error) {
    if (!(error instanceof TenutoError)) throw error
    throw new TenutoError(error.code, `The flow was not started. ${error.message}`, { cause: error })
  }
}

function insertRun(
  sql: Sql,
  run: { id: string; request: NewRun; actor: Actor; flow: Flow; cast: Cast; target: Target },
): Statement[] {
  const { id, request, flow, cast } = run
  const { snapshot, reviewed, source } = run.target
  const { base, head, branch } = snapshot
  const details: RunDetails = { base, head, branch, reviewed, source }
  const hidden = { projectId: request.project_id, access: 'read_only' } as const
  const json = (value: unknown): string => JSON.stringify(storable(value))
  return [
    sql`insert into flow_runs (id, project_id, chat_id, flow_name, definition, band, fast, input, agent, model, snapshot,
        os_enforced, actor, details)
      values (${id}, ${request.project_id}, ${request.chat_id ?? null}, ${flow.name}, ${json(flow)}::text::json,
        ${request.band}, ${request.fast}::boolean, ${json(request.input)}::text::json, ${cast.agent}, ${cast.model},
        ${snapshot.commit}, ${cast.osEnforced}::boolean, ${json(run.actor)}::text::jsonb, ${json(details)}::text::jsonb)`,
    ...cast.steps.flatMap(({ step, kind, skipped, agent, model, chatId }, position) => [
      ...(chatId ? [insertHiddenChat(sql, { ...hidden, id: chatId, title: `${flow.name}: ${labelOf(step)}` })] : []),
      sql`insert into flow_steps (run_id, step_id, position, kind, agent, status, chat_id, details)
        values (${id}, ${step.id}, ${position}, ${kind}, ${agent}, ${skipped ? 'skipped' : 'pending'}, ${chatId},
          ${json({ model })}::text::jsonb)`,
    ]),
  ]
}
