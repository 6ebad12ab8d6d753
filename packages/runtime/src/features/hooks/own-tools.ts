import { isDeepStrictEqual } from 'node:util'
import { type HookScope, TenutoError } from '@tenuto/contracts'
import { z } from 'zod'
import { newId } from '../../base/ids.ts'
import type { ToolWrapper } from '../../engine/agent-tools.ts'
import type { Kernel } from '../feature.ts'

/** Takes an external agent's calls of Tenuto's tools through the hooks. The built-in agent does that for all of its calls. */
export function hookOwnTools({ hooks, pool }: Pick<Kernel, 'hooks' | 'pool'>): ToolWrapper {
  return async (tool, given, { projectId, chatId, task, agent, access }, signal, run) => {
    const ofTask = { task_id: task?.id ?? null, task_kind: task?.kind ?? null }
    const scope: HookScope = { project_id: projectId, chat_id: chatId, agent_name: agent, ...ofTask }
    const isHooked = (await hooks.hooked(scope)).some((event) => event.startsWith('tool.'))
    if (!isHooked || (await pool.choose({ agent, access, projectId })).backend === 'native') return run(given)

    const names = { tool_call_id: newId(), tool_name: tool.name, tool_kind: 'other', title: tool.name } as const
    const call = { ...scope, ...names, input: given as unknown, can_block: true }
    let output: string
    try {
      call.input = (await hooks.fire('tool.pre_call', call, signal)).input
      output = await run(isDeepStrictEqual(call.input, given) ? given : fitted(tool.input, call.input))
    } catch (error) {
      // The agent is given no other error's words.
      if (!(error instanceof TenutoError)) throw error
      const failed = await hooks.fire('tool.error', { ...call, output: error.message }, signal)
      throw new TenutoError(error.code, failed.output, { cause: error })
    }
    return (await hooks.fire('tool.post_call', { ...call, output }, signal)).output
  }
}

function fitted(schema: z.ZodObject, input: unknown): Record<string, unknown> {
  const { data, error } = schema.safeParse(input)
  if (data) return data
  throw new TenutoError(
    'hook_failed',
    `Not run. A hook changed its input, which no longer fits: ${z.prettifyError(error)}`,
  )
}
