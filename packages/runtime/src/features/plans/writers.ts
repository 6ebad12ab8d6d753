// Who changed a file during a turn in plan mode: the agent, or the user in an editor or a terminal.
import { createHash } from 'node:crypto'
import path from 'node:path'
import { PLAN_MODE, type ToolCall, type ToolKind } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { ancestorsOf, type Store } from '@tenuto/worktrees'
import { z } from 'zod'
import { placeIn } from '../../engine/permissions/paths.ts'
import { onlyReads } from '../../engine/plan/plan-mode.ts'
import type { ChatRow } from '../../store/chat-row.ts'
import { readReplyParts } from '../../store/reply.ts'
import type { TaskRow } from '../../store/task-row.ts'
import { SETUP_TITLE } from '../../workspace/live-worktrees.ts'
import { ownerOf } from '../../workspace/stage.ts'
import type { Kernel } from '../feature.ts'

const HARMLESS: ToolKind[] = ['read', 'search', 'think', 'fetch', 'switch_mode']
/** Stands for the whole worktree among the places that a call may have written. */
const ANYWHERE = ''
const WithCommand = z.object({ command: z.string() })

/** Notes a save from Tenuto's own editor, if the chat's agent is planning. */
export async function noteSave({ sql, layout }: Kernel, chatId: string, file: string): Promise<void> {
  const [task] = await sql<{ id: string; project_id: string }[]>`
    select tasks.id, project_id from tasks join chats on chats.id = chat_id
    where chat_id = ${chatId} and state = 'running' and tasks.mode = ${PLAN_MODE}`
  if (task) await layout.store(task.project_id).writeNote(ownerOf(chatId), saveNote(task.id, file), file)
}

export function wasSaved(store: Store, { id, chat_id }: TaskRow, file: string): boolean {
  return store.readNote(ownerOf(chat_id), saveNote(id, file)) !== null
}

function saveNote(taskId: string, file: string): string {
  return `saved-${taskId}-${createHash('sha256').update(path.normalize(file)).digest('hex')}`
}

/** Of the `changed` files, those that the agent could have written, and those among them that it is held to have. */
export async function agentsShare(
  { sql, pool }: Kernel,
  chat: ChatRow,
  task: TaskRow,
  changed: string[],
): Promise<{ possible: string[]; own: string[] }> {
  const agent = (await pool.list(chat.project_id)).find(({ name }) => name === task.agent)
  // The built-in agent asks before every write.
  if (agent?.backend === 'native') return { possible: [], own: [] }
  const parts = await readReplyParts(sql, task.id)
  const calls = parts.filter((part) => part.type === 'tool').filter(({ title }) => !title.startsWith(SETUP_TITLE))
  // Only a preset has a `sign_in`, and those report their calls. An agent that never does gives nothing to go by.
  const isPreset = agent?.backend === 'opencode' || Boolean(agent?.sign_in)
  if (calls.length === 0 && !isPreset && !(await reportsCalls(sql, task))) return { possible: changed, own: changed }
  const written = await Promise.all(calls.map((call) => placesWritten(call, chat)))
  const within = (lists: string[][]): string[] => {
    const places = new Set(lists.flat())
    return changed.filter((file) => [ANYWHERE, ...ancestorsOf(file), file].some((place) => places.has(place)))
  }
  // A command that was refused is reported like one that ran and failed.
  return { possible: within(written), own: within(written.filter((_, at) => calls[at]?.status !== 'failed')) }
}

/** Commands do not count, since Tenuto reports its own as calls. */
async function reportsCalls(sql: Sql, { chat_id, agent }: TaskRow): Promise<boolean> {
  const calls = await sql`
    select from messages join tasks on tasks.id = task_id, json_array_elements(parts::json) as part
    where tasks.chat_id = ${chat_id} and tasks.agent = ${agent} and part->>'type' = 'tool' and part->>'kind' <> 'execute'
    limit 1`
  return calls.length > 0
}

async function placesWritten(call: ToolCall, chat: ChatRow): Promise<string[]> {
  const { kind, title, status, input, paths = [] } = call
  const { worktree_path: cwd, folder } = chat
  if (HARMLESS.includes(kind) || (status === 'failed' && kind !== 'execute' && kind !== 'other')) return []
  if (kind === 'execute') {
    const request = { kind, title, command: WithCommand.safeParse(input).data?.command, input, options: [] }
    // A command can be judged only on the host that has the worktree.
    return cwd !== null && request.command && (await onlyReads(request, cwd, folder ?? undefined)) ? [] : [ANYWHERE]
  }
  // Some agents draft their plan in a file of their own, outside the worktree.
  const inside = ['', folder ?? ''].flatMap((from) => paths.flatMap((file) => placeOf(chat, from, file) ?? []))
  // A move may name only one of its ends.
  return kind === 'other' || paths.length === 0 || (kind === 'move' && inside.length > 0) ? [ANYWHERE] : inside
}

/** On a worker a path can be judged only by its words. A worktree's folder has the chat's id for a name on every host. */
function placeOf({ id, worktree_path: root }: ChatRow, folder: string, file: string): string | null {
  if (root !== null) return placeIn(root, path.join(root, folder), file)
  return path.resolve('/', id, folder, file).split(`/${id}/`)[1] ?? null
}
