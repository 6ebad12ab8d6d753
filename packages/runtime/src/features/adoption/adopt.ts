import type { PastMessage, SessionSpec } from '@tenuto/agents'
import { type Adoption, type Chat, type NativeSession, replyText } from '@tenuto/contracts'
import { openCheckout } from '@tenuto/worktrees'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { titleFrom } from '../../engine/tasks.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { toChat } from '../../store/chat-row.ts'
import { loadProject } from '../../store/project-row.ts'
import { Layout } from '../../workspace/layout.ts'
import type { Kernel } from '../feature.ts'
import NOTICE from './notice.md?raw'

/** The `ref` of each message that came from the session. */
export const ADOPTED = 'adopted'
/** What opencode calls a session until a model has named it. */
const UNNAMED = /^New session - \d{4}-/

/** Those that Tenuto began itself, in Ask mode, are left out. */
export async function listNativeSessions(kernel: Kernel, projectId: string, agent?: string): Promise<NativeSession[]> {
  const sessions = await kernel.pool.listNativeSessions(await specOf(kernel, projectId, agent))
  const ours = await kernel.sql<{ native_id: string }[]>`
    select native_id from agent_sessions where native_id = any(${sessions.map(({ id }) => id)}::text[])`
  const ids = new Set(ours.map(({ native_id }) => native_id))
  return sessions.filter(({ id }) => !ids.has(id))
}

/** The chat gets a copy of the transcript, and its first turn a new session, so the original is never written to. */
export async function adopt(
  kernel: Kernel,
  projectId: string,
  { agent, session_id }: Adoption,
  create: () => Promise<Chat>,
): Promise<Chat> {
  const spec = await specOf(kernel, projectId, agent)
  const { title, messages } = await kernel.pool.readNativeSession(spec, session_id)
  const { id } = await create()
  const text = NOTICE.trim()
    .replace('{{agent}}', () => spec.agent)
    .replace('{{checkout}}', () => spec.cwd)
  const notice = systemMessage(id, { level: 'info', code: 'adopted', text, refs: { agent: spec.agent, session_id } })
  const name = titleFrom(title && !UNNAMED.test(title) ? title : replyText(messages[0]?.parts ?? []))
  try {
    return toChat(await kernel.log.write(id, together(copy(id, spec.agent, name, messages), notice)))
  } catch (error) {
    await kernel.chats.delete(id, true)
    throw error
  }
}

/** The agent is started as for Ask mode, so it cannot change the checkout, and nothing in the repo is trusted. */
async function specOf(
  { sql, pool, home, config, settings }: Kernel,
  projectId: string,
  agent?: string,
): Promise<SessionSpec> {
  const project = await loadProject(sql, projectId)
  const { name } = await pool.choose({ agent, access: 'read_only', projectId })
  const protectedPaths = new Layout(home, config.worktrees).protectedPaths(projectId, openCheckout(project))
  return {
    ...{ chatId: 'adoption', agent: name, projectId, access: 'read_only', mcpServers: {}, nativeId: null },
    ...{ cwd: project.path, group: `${projectId}-adoption`, groupRoot: project.path, protectedPaths },
    env: settings.read(project).env ?? {},
  }
}

function copy(chatId: string, agent: string, title: string, messages: PastMessage[]): ChatWrite {
  const rows = messages.map(({ role, parts, at }, index) => ({
    ...{ id: newId(), place: index + 1, role, parts, text: replyText(parts).trimEnd(), at: at?.toISOString() },
    speaker: role === 'assistant' ? agent : null,
  }))
  return {
    statements: (sql) => [
      sql`insert into messages (id, chat_id, position, role, text, parts, settled_seq, speaker, ref, created_at)
        select given.id, chats.id, 2 * (last_seq + place), role, text, parts, last_seq + place, speaker, ${ADOPTED},
          coalesce(at, now())
        from chats, json_to_recordset(${JSON.stringify(storable(rows))}::text::json)
          as given (id text, place bigint, role text, text text, parts json, speaker text, at timestamptz)
        where chats.id = ${chatId}`,
      sql`update chats set last_seq = last_seq + ${rows.length}, agent = ${agent},
        title = coalesce(nullif(title, ''), ${storable(title)}) where id = ${chatId}`,
    ],
  }
}
