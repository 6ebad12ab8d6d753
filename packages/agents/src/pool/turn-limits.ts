import { optionTo, type PermissionAsk, type ToolKind } from '@tenuto/contracts'
import type { AgentEvent, Prompt, PromptResult } from '../session.ts'
import { isInEveryList } from '../tool-names.ts'

/** The built-in agent's tools that do what a kind of call does. */
const TOOLS: Partial<Record<ToolKind, string[]>> = {
  read: ['read'],
  search: ['grep', 'glob'],
  edit: ['edit', 'write'],
  delete: ['edit', 'write'],
  move: ['edit', 'write'],
  execute: ['shell'],
  fetch: ['web_fetch'],
  think: ['plan'],
}

/**
 * Holds an agent whose loop is its own to a prompt's limits. A request for a tool that is not listed is refused, and the
 * turn is ended as a round of tool calls begins that is one too many.
 */
export async function withinLimits(
  prompt: Prompt,
  send: (prompt: Prompt) => Promise<PromptResult>,
): Promise<PromptResult> {
  if (!prompt.limits) return send(prompt)
  const { tools, steps } = prompt.limits
  const spent = new AbortController()
  const open = new Set<string>()
  let rounds = 0

  function emit(event: AgentEvent): void {
    if (event.type === 'tool_call' && open.size === 0 && steps !== null && ++rounds > steps) spent.abort()
    if (event.type === 'tool_call' || event.type === 'tool_update') {
      if (event.status === 'completed' || event.status === 'failed') open.delete(event.tool_call_id)
      else open.add(event.tool_call_id)
    }
    prompt.emit(event)
  }

  const ask: Prompt['ask'] = async (request) =>
    namesOf(request).some((name) => isInEveryList(tools, { name, fullName: name }))
      ? prompt.ask(request)
      : { optionId: optionTo('reject', request) }

  const result = await send({ ...prompt, emit, ask, signal: AbortSignal.any([prompt.signal, spent.signal]) })
  if (!spent.signal.aborted || prompt.signal.aborted) return result
  prompt.emit({
    type: 'notice',
    level: 'warning',
    code: 'step_limit',
    text: `Stopped at the limit of ${steps} steps for one turn.`,
  })
  return { ...result, state: 'completed' }
}

/** A call of an MCP server's tool has that tool's name as its title. */
function namesOf({ kind, title, questions }: PermissionAsk): string[] {
  if (questions) return ['question']
  return title.startsWith('mcp__') && kind !== 'execute' ? [title] : (TOOLS[kind] ?? [title.split(' ', 1).join()])
}
