import { type Chat, hasCode, MAX_MESSAGE_BYTES, TenutoError } from '@tenuto/contracts'
import { type Actor, through } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'
import { runTitle } from './launch.ts'
import { loadRunRow, type RunRow } from './run-row.ts'
import ACT_ON_REPORT from './send-report.md?raw'

export interface Recipient {
  chat_id?: string
  text?: string
  agent?: string
}

/** The report comes first and the instruction last. Whatever could refuse the message is checked before a chat is made. */
export async function sendReport(
  deps: Kernel,
  runId: string,
  to: Recipient,
  actor: Actor,
): Promise<{ chat_id: string; task_id: string }> {
  const { sql, pool, chats, tasks } = deps
  const run = await loadRunRow(sql, runId)
  if (run.report === null) throw new TenutoError('invalid_state', `That run is ${run.status}, so it has no report.`)
  const text = `${run.report}\n---\n\n${to.text?.trim() || ACT_ON_REPORT.trim()}`
  if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) {
    throw new TenutoError('too_large', 'The report is too long for a message. Export it and attach the file.')
  }
  const agent = to.agent ?? (to.chat_id ? undefined : run.agent)
  if (agent) await pool.choose({ agent, access: 'write', projectId: run.project_id })
  const chat = await (to.chat_id ? chats.get(to.chat_id) : chatFor(deps, run))
  if (chat.project_id !== run.project_id) {
    throw new TenutoError(
      'invalid_request',
      "That chat is in another project. Name one of this run's project, or none.",
    )
  }
  return { chat_id: chat.id, task_id: await tasks.send(chat.id, { text, agent }, through('flow', actor)) }
}

/** A new chat with the code that the report is about, or with the checkout if that chat or branch is gone. */
async function chatFor({ chats, changes }: Kernel, run: RunRow): Promise<Chat> {
  const { source, branch } = run.details
  const plain = { project_id: run.project_id, title: runTitle(run) }
  try {
    if (source?.kind === 'revision' && branch) return await chats.create({ ...plain, base: branch })
    const read = source?.kind === 'chat' ? await chats.get(source.chatId) : null
    if (read && read.changed_files > 0 && read.access === 'write') {
      return await changes.fork(read.id, { title: plain.title })
    }
    return await chats.create({ ...plain, base: read?.base ?? undefined })
  } catch (error) {
    if (!hasCode(error, 'not_found', 'unknown_ref')) throw error
    return chats.create(plain)
  }
}
