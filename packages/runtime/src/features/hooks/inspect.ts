import {
  type HookInfo,
  hookEvent,
  hookEventNames,
  isSameAgent,
  type RouteInput,
  type RouteOutput,
  type Routes,
  TenutoError,
} from '@tenuto/contracts'
import { inOrder, matches, runHook, sampleOf } from '@tenuto/hooks'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel } from '../feature.ts'
import { commandFields } from './commands.ts'
import type { FrontHooks } from './front-hooks.ts'

interface Dependencies extends Pick<Kernel, 'home' | 'sql' | 'sandbox'> {
  hooks: FrontHooks
}

export async function listHooks({ sql, hooks }: Dependencies, projectId?: string): Promise<HookInfo[]> {
  const declared = hooks.declared(projectId ? await loadProject(sql, projectId) : null)
  return inOrder(declared).map(({ timeout, command, args, env: _, pass_env: __, cwd: ___, ...shown }) => ({
    ...shown,
    owner: shown.owner ?? null,
    timeout_ms: timeout,
    command: [command, ...args],
  }))
}

export function listHookEvents(): RouteOutput<Routes['listHookEvents']>['items'] {
  return hookEventNames.map((event) => {
    const { when, fields, matchers, patch = {}, denial = null } = hookEvent(event)
    return { event, when, fields: Object.keys(fields), matchers: [...matchers], patch: Object.keys(patch), denial }
  })
}

/** Runs the hook whether or not its matcher fits the payload, and says which. */
export async function testHook(
  deps: Dependencies,
  { name, project_id, source, agent, owner, payload: given }: RouteInput<Routes['testHook']>,
): Promise<RouteOutput<Routes['testHook']>> {
  const project = project_id ? await loadProject(deps.sql, project_id) : null
  const hook = inOrder(deps.hooks.declared(project)).find(
    (each) =>
      each.name === name &&
      each.source === (source ?? each.source) &&
      (!agent || isSameAgent(each.agent, agent)) &&
      (!owner || each.owner === owner),
  )
  if (!hook) throw new TenutoError('not_found', `There is no hook "${name}". \`tenuto hooks list\` shows them.`)
  const sample = {
    project_id: project?.id ?? 'example',
    project_path: project?.path ?? 'example',
    chat_id: 'example',
    task_id: 'example',
    task_kind: 'turn',
    agent_name: hook.agent ?? 'example',
    at: new Date().toISOString(),
    ...sampleOf(hook),
    ...given,
    event: hook.event,
    depth: 0,
  }
  const payload = {
    ...sample,
    ...(await commandFields(sample)),
    ...('commands' in given && { commands: given.commands }),
  }
  const { isUnmet: _, ...result } = await runHook(deps, hook, payload)
  return { ...result, matches: matches(hook, payload), payload }
}
