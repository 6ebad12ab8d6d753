import { existsSync } from 'node:fs'
import { basename, extname, join } from 'node:path'
import { reviewsChanges } from '@tenuto/conductor'
import { firstWord, hasCode, NewRun, type RunInput, TenutoError } from '@tenuto/contracts'
import type { SlashCommand } from '../../services/input/input.ts'
import type { Actor } from '../../store/actor.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import { findFlow, flowPlaces, listFlows } from './catalogue.ts'
import { type Alongside, launchRun } from './launch.ts'

const RANGE = /^[^\s.]\S*\.\.\S*[^\s.]$/
const FLAG = /--(?:target[=\s]+|input[=\s]+([^\s=]+)=)(?:"([^"]*)"|(\S*))\s*/gy
const FILE_NAME = /\.(md|txt|rst|adoc|org)$/i

/** `/flow NAME`, and a command for each flow. A broken flow has one too, which says what to correct. */
export function addFlowCommands(kernel: Kernel, register: Registry): void {
  const start = (flow_name: string): SlashCommand['run'] => {
    return async (focus, { chat, actor, input: { agent, model }, takeAttachments }) => {
      const given = { project_id: chat.project_id, chat_id: chat.id, flow_name, agent, model, focus, input: {} }
      const request = NewRun.safeParse({ ...given, attachment_ids: takeAttachments() }).data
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
    const { flows, problems } = await listFlows(flowPlaces(kernel, path))
    const broken = problems.map(({ file, message }) => ({
      name: basename(file, extname(file)).normalize().toLowerCase(),
      description: `Cannot be launched: ${message}`,
    }))
    return [...flows, ...broken].map((flow) => ({ ...flow, source: 'flow', takes: '[focus]', run: start(flow.name) }))
  })
}

/**
 * Turns a typed focus into a question, a target and inputs. It may start with `--target X` and `--input NAME=VALUE`, for
 * any flow. For a flow that reviews changes, a leading range is a target too, and so is a single word if the repository has it.
 */
export async function launchTyped(
  kernel: Kernel,
  request: NewRun,
  actor: Actor,
  alongside?: Alongside,
): Promise<string> {
  const project = await loadProject(kernel.sql, request.project_id)
  const file = await findFlow(flowPlaces(kernel, project.path), request.flow_name)
  const launch = (input: RunInput): Promise<string> =>
    launchRun(kernel, project, file, { ...request, input }, actor, alongside)
  const input = request.focus === undefined ? request.input : readFlags(request.focus.trim(), request.input)
  const { question, target } = input
  if (!reviewsChanges(file.flow)) {
    return launch(input).catch((error: unknown) => {
      // Such as the plan that is to be reviewed.
      const isFile =
        hasCode(error, 'unknown_ref') && target && (FILE_NAME.test(target) || existsSync(join(project.path, target)))
      if (!isFile) throw error
      return launch({ ...input, target: undefined, question: `${target}\n\n${question}`.trim() })
    })
  }
  const [word, rest] = firstWord(question)
  const mayBeTarget = request.focus !== undefined && /^[^-].{0,499}$/.test(word) && (!rest || RANGE.test(word))
  if (target || !mayBeTarget) return launch(input)
  return launch({ ...input, question: rest, target: word }).catch((error: unknown) => {
    const isMistypedRange = !rest && RANGE.test(word)
    if (!hasCode(error, 'unknown_ref') || isMistypedRange) throw error
    return launch(input)
  })
}

/** What a program gave wins over what was typed. */
function readFlags(focus: string, given: RunInput): RunInput {
  const flags = [...focus.matchAll(FLAG)]
  const typed = flags.map(([, name = 'target', quoted, plain]) => [name, quoted ?? plain])
  const question = focus.slice(flags.reduce((length, [flag]) => length + flag.length, 0))
  const { target, ...inputs } = given
  return { ...Object.fromEntries(typed), ...inputs, ...(target && { target }), question }
}
