import { basename, extname } from 'node:path'
import { reviewsChanges } from '@tenuto/conductor'
import { firstWord, hasCode, NewRun, type RunInput, TenutoError } from '@tenuto/contracts'
import type { SlashCommand } from '../../services/input/input.ts'
import type { Actor } from '../../store/actor.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import { listFlows, loadFlow } from './catalogue.ts'
import { type Alongside, launchRun } from './launch.ts'

const RANGE = /^[^\s.]\S*\.\.\S*[^\s.]$/

/** `/flow NAME`, and a command for each flow. A broken flow has one too, which says what to correct. */
export function addFlowCommands(kernel: Kernel, register: Registry): void {
  const start = (flow_name: string): SlashCommand['run'] => {
    return async (focus, { chat, actor, input: { agent, model } }) => {
      const given = { project_id: chat.project_id, chat_id: chat.id, flow_name, agent, model, focus, input: {} }
      const request = NewRun.safeParse(given).data
      if (!request) throw new TenutoError('invalid_request', 'That is too long for a flow. Name a file that holds it.')
      return { kind: 'run', run_id: await launchTyped(kernel, request, actor) }
    }
  }
  register.slashCommand({
    name: 'flow',
    takes: '<name> [focus]',
    description: 'Launch a flow by its name',
    run: (typed, call) => {
      const [name, focus] = firstWord(typed)
      return start(name)(focus, call)
    },
  })
  register.slashCommand(async (chat) => {
    const { path } = await loadProject(kernel.sql, chat.project_id)
    const { flows, problems } = await listFlows({ home: kernel.home, checkout: path })
    const broken = problems.map(({ file, message }) => ({
      name: basename(file, extname(file)).normalize().toLowerCase(),
      description: `Cannot be launched: ${message}`,
    }))
    return [...flows, ...broken].map((flow) => ({ ...flow, source: 'flow', takes: '[focus]', run: start(flow.name) }))
  })
}

/**
 * Turns a typed focus into a question and a target. `--target X` names one for any flow. For a flow that reviews changes,
 * so does a leading range, or a single word if the repository has it.
 */
export async function launchTyped(
  kernel: Kernel,
  request: NewRun,
  actor: Actor,
  alongside?: Alongside,
): Promise<string> {
  const launch = (input: RunInput): Promise<string> => launchRun(kernel, { ...request, input }, actor, alongside)
  if (request.focus === undefined) return launch(request.input)
  const question = request.focus.trim()
  const [, flagged, after = ''] = /^--target[=\s]+(\S+)\s*(.*)$/s.exec(question) ?? []
  if (request.input.target) return launch({ ...request.input, question })
  if (flagged) return launch({ question: after, target: flagged })

  const [word, rest] = firstWord(question)
  const mayBeTarget = /^[^-].{0,499}$/.test(word) && (!rest || RANGE.test(word))
  const { path } = await loadProject(kernel.sql, request.project_id)
  const flow = await loadFlow({ home: kernel.home, checkout: path }, request.flow_name)
  if (!mayBeTarget || !reviewsChanges(flow)) return launch({ question })
  return launch({ question: rest, target: word }).catch((error: unknown) => {
    const isMistypedRange = !rest && RANGE.test(word)
    if (!hasCode(error, 'unknown_ref') || isMistypedRange) throw error
    return launch({ question })
  })
}
