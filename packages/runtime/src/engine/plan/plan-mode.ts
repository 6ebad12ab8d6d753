import type { PermissionAnswer } from '@tenuto/agents'
import { optionTo, type PermissionAsk, PLAN_READY, type ToolKind } from '@tenuto/contracts'
import type { PlacedTurn, Turn } from '../agent-turn.ts'
import { judgeCommand } from '../permissions/shell/judge.ts'

const WRITING: ToolKind[] = ['edit', 'delete', 'move']
const READY =
  'The plan waits for you. /approve carries it out, /approve AGENT hands it to another agent, and /plan TEXT comments on it.'

type Ask = (request: PermissionAsk) => Promise<PermissionAnswer>

/** Narrows `ask` while a turn is planning, whatever the chat's permissions and grants would allow. */
export async function askWhilePlanning(
  { turn, cwd, folder }: Pick<PlacedTurn, 'turn' | 'cwd' | 'folder'>,
  request: PermissionAsk,
  ask: Ask,
): Promise<PermissionAnswer> {
  if (!turn.isPlanning || request.questions) return ask(request)
  const { kind } = request
  if (kind === 'switch_mode') return askToLeave(turn, request, ask)
  if (WRITING.includes(kind) || (kind === 'execute' && !(await onlyReads(request, cwd, folder))))
    return { optionId: optionTo('reject', request) }
  // Nothing says whether such a tool writes.
  return ask(kind === 'other' ? justOnce(request) : request)
}

/** For a turn that the agent has ended by itself. */
export function offerPlan({ isPlanning, chat, stream }: Turn): void {
  if (isPlanning && !chat.hidden) stream.emit({ type: 'notice', level: 'info', code: PLAN_READY, text: READY })
}

async function askToLeave(turn: Turn, request: PermissionAsk, ask: Ask): Promise<PermissionAnswer> {
  const answer = await ask(justOnce(request))
  if (!request.options.some(({ id, kind }) => id === answer.optionId && kind.startsWith('allow'))) return answer
  await turn.stream.commit({ statements: (sql) => [sql`update tasks set mode = null where id = ${turn.task.id}`] })
  turn.task.mode = null
  turn.isPlanning = false
  return answer
}

/** An agent's "always" would put it in a mode of its own in which it no longer asks. */
function justOnce(request: PermissionAsk): PermissionAsk {
  const hasOnce = request.options.some(({ kind }) => kind === 'allow_once')
  const options = request.options.filter(({ kind }) => !hasOnce || kind !== 'allow_always')
  return { ...request, options, each_time: true }
}

/** What would pass in a chat with no allowed commands and no grants. */
export async function onlyReads(request: PermissionAsk, cwd: string, folder?: string): Promise<boolean> {
  const rules = { cwd, folder, readsFreely: true, allowedCommands: [], granted: { exact: [], prefixes: [] } }
  return (await judgeCommand(request, rules)).isAllowed
}
