import { HookConfig, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import type { Caller } from '../../engine/agent-tools.ts'
import { loadProject, type ProjectRow } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import type { Proposals } from '../proposals/proposals.ts'
import { type ApprovedHooks, type Declaration, nameTaken } from './approved.ts'
import type { FrontHooks } from './front-hooks.ts'
import { listHookEvents, listHooks } from './inspect.ts'

interface Dependencies extends Pick<Kernel, 'home' | 'sql' | 'sandbox' | 'tools'> {
  hooks: FrontHooks
  approved: ApprovedHooks
  proposals: Proposals
}

/** A person must be able to read all of it. */
const LONGEST_DECLARATION = 20_000

/** It takes no variables, so that a proposal cannot ask for the daemon's secrets. */
const Proposed = z.object({
  name: z.string().trim(),
  event: z.string(),
  command: z.string(),
  args: z.array(z.string()).optional(),
  mode: z.enum(['sync', 'async']).optional(),
  required: z.boolean().optional(),
  timeout: z.string().optional(),
  matcher: z.looseObject({}).optional(),
  reason: z.string().max(2000),
})

export function addHookTools(deps: Dependencies): void {
  const { sql, tools, hooks, approved, proposals } = deps
  const offeredTo = ({ access }: Caller): boolean => access === 'write'
  const propose = proposals.define<Declaration>('hook', (hook, { projectId }) => approved.add(projectId, hook))

  tools.add({
    name: 'hook_list',
    needs: 'read project',
    readOnly: true,
    description: "List this project's hooks, or else the events that a hook can have.",
    input: z.object({ events: z.boolean().optional() }),
    offeredTo,
    async run({ events }, { projectId }) {
      // A command's arguments may hold a secret.
      const inForce = (await listHooks(deps, projectId)).map(({ command: _, ...hook }) => hook)
      return (events ? listHookEvents() : inForce).map((item) => JSON.stringify(item)).join('\n') || 'There are none.'
    },
  })
  tools.add({
    name: 'hook_propose',
    needs: 'write project',
    description: 'Ask the user to approve a command that runs on an event, and reads it as JSON.',
    input: Proposed,
    offeredTo,
    async run({ reason, ...given }, { projectId, chatId, agent }) {
      const hook = checked(given)
      const project = await loadProject(sql, projectId)
      if (hooks.declared(project).some(({ name }) => name === hook.name)) throw nameTaken(hook.name)
      const title = `Add the hook "${hook.name}"`
      await propose({ projectId, chatId, agent, title, reason, preview: previewOf(hook, project), data: hook })
      return 'The user has been asked. Nothing runs until they approve.'
    },
  })
}

function checked(given: object): Declaration {
  const { error } = HookConfig.safeParse(given)
  if (error) throw new TenutoError('invalid_request', `${z.prettifyError(error)}\nhook_list gives the events.`)
  if (JSON.stringify(given).length <= LONGEST_DECLARATION) return given as Declaration
  throw new TenutoError('too_large', `A proposed hook has at most ${LONGEST_DECLARATION} characters. Shorten it.`)
}

function previewOf(hook: Declaration, { path, confined }: ProjectRow): string {
  const reach = confined ? 'confined for as long as the project is' : "as the daemon's user and outside the sandbox"
  const lines = Object.entries(hook).map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
  const effect = `At each ${hook.event} in this project, this runs in ${path}, ${reach}.`
  return [effect, 'A script that it names runs as it is at that time.', '', ...lines].join('\n')
}
