import { type Flow, kindOf, planSteps, type Step } from '@tenuto/conductor'
import { isSameAgent, type NewRun, type StepKind, TenutoError } from '@tenuto/contracts'
import { newId } from '../../base/ids.ts'
import { loadProject, type ProjectRow } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import type { RunRow, StepRow } from './run-row.ts'

type Dependencies = Pick<Kernel, 'sql' | 'pool' | 'settings'>

export type StepAgents = Pick<NewRun, 'agent' | 'step_agents'>

/** A step with the agent that will run it. One that is skipped, or of another kind, has none. */
interface AssignedStep {
  step: Step
  kind: StepKind
  skipped: boolean
  agent: string | null
  model: string | null
  chatId: string | null
}

export interface Assignment {
  agent: string
  model: string | null
  steps: AssignedStep[]
  osEnforced: boolean
}

/** Every agent is checked now, so that a run is refused at once instead of failing in its last wave. */
export async function assignAgents(
  deps: Dependencies,
  project: ProjectRow,
  flow: Flow,
  request: NewRun,
): Promise<Assignment> {
  const { pool } = deps
  const chosen = chosenAgents(flow, request)
  const plans = planSteps(flow, request.band, request.fast)
  const reading = { access: 'read_only', projectId: project.id } as const
  const main = await pool.choose({ agent: request.agent, model: request.model, ...reading })
  const assigned: Assignment = { agent: main.name, model: request.model ?? null, steps: [], osEnforced: true }
  for (const { step, skipped } of plans) {
    const kind = kindOf(step)
    if (skipped || kind !== 'agent') {
      assigned.steps.push({ step, kind, skipped, agent: null, model: null, chatId: null })
      continue
    }
    // A model's id means something only to the agent that it was named for.
    const agent = chosen.get(step.id) ?? step.agent ?? main.name
    const ownModel = isSameAgent(agent, step.agent ?? main.name) ? step.model : undefined
    const model = ownModel ?? (isSameAgent(agent, main.name) ? request.model : undefined)
    const { name, read_only } = await pool.choose({ agent, model, ...reading })
    assigned.osEnforced &&= read_only === 'os'
    assigned.steps.push({ step, kind, skipped, agent: name, model: model ?? null, chatId: newId() })
  }
  await requireAgents(deps, project, assigned.steps, 'started')
  return assigned
}

/** The rows that a retry runs again, with the agents that it names. A step that changes its agent loses its model. */
export async function reassignAgents(
  deps: Dependencies,
  run: RunRow,
  rows: StepRow[],
  choice: StepAgents,
): Promise<{ steps: StepRow[]; osEnforced: boolean }> {
  const chosen = chosenAgents(run.definition, choice)
  const done = [...chosen.keys()].find((id) => !rows.some(({ step_id }) => step_id === id))
  if (done !== undefined) {
    throw new TenutoError(
      'invalid_request',
      `A retry does not run the step "${done}" again, so it takes no other agent.`,
    )
  }
  const steps: StepRow[] = []
  let osEnforced = true
  for (const row of rows) {
    const agent = row.agent && (chosen.get(row.step_id) ?? choice.agent ?? row.agent)
    const found = agent ? await deps.pool.choose({ agent, access: 'read_only', projectId: run.project_id }) : null
    osEnforced &&= !found || found.read_only === 'os'
    steps.push(!found || found.name === row.agent ? row : { ...row, agent: found.name, details: { model: null } })
  }
  const uses = steps.map(({ agent, details }) => ({ agent, model: details.model }))
  await requireAgents(deps, await loadProject(deps.sql, run.project_id), uses, 'retried')
  return { steps, osEnforced }
}

function chosenAgents(flow: Flow, { step_agents = {} }: StepAgents): Map<string, string> {
  const agentSteps = flow.steps.filter((step) => kindOf(step) === 'agent').map((step) => step.id)
  const stray = Object.keys(step_agents).find((id) => !agentSteps.includes(id))
  if (stray === undefined) return new Map(Object.entries(step_agents))
  const message = `The flow ${flow.name} has no agent step "${stray}". Its agent steps are ${agentSteps.join(', ')}.`
  throw new TenutoError('invalid_request', message)
}

/** An agent that is signed out or does not start would fail the run only after others had been paid for. */
async function requireAgents(
  { pool, settings }: Dependencies,
  project: ProjectRow,
  steps: Pick<AssignedStep, 'agent' | 'model'>[],
  verb: string,
): Promise<void> {
  const uses = steps.flatMap(({ agent, model }) => (agent ? [{ agent, model }] : []))
  const place = { projectId: project.id, env: settings.read(project).env ?? {} }
  try {
    await pool.requireReady([...new Map(uses.map((use) => [JSON.stringify(use), use])).values()], place)
  } catch (error) {
    if (!(error instanceof TenutoError)) throw error
    throw new TenutoError(error.code, `The flow was not ${verb}. ${error.message}`, { cause: error })
  }
}
