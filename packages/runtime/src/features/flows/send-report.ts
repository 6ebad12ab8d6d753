import { listFindings } from '@tenuto/conductor'
import { type Chat, hasCode, MAX_MESSAGE_BYTES, TenutoError } from '@tenuto/contracts'
import { type Actor, through } from '../../store/actor.ts'
import type { Kernel } from '../feature.ts'
import { chosenFindings } from './findings/records.ts'
import { runTitle } from './launch.ts'
import { loadRunRow, type RunRow } from './run-row.ts'
import ACT_ON_FINDINGS from './send-findings.md?raw'
import ACT_ON_REPORT from './send-report.md?raw'

export interface Recipient {
  chat_id?: string
  text?: string
  agent?: string
  finding_ids?: string[]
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
  const subject = to.finding_ids ? `${listFindings(await chosenFindings(sql, run.id, to.finding_ids))}\n` : run.report
  if (subject === null) throw new TenutoError('invalid_state', `That run is ${run.status}, so it has no report.`)
  const text = `${subject}\n---\n\n${to.text?.trim() || (to.finding_ids ? ACT_ON_FINDINGS : ACT_ON_REPORT).trim()}`
  if (Buffer.byteLength(text) > MAX_MESSAGE_BYTES) {
    throw new TenutoError('too_large', 'The report is too long for a message. Export it and attach the file.')
  }
  const chatId = to.chat_id ?? (to.finding_ids && (await ownerOfCode(deps, run)))
  const agent = to.agent ?? (chatId ? undefined : run.agent)
  if (agent) await pool.choose({ agent, access: 'write', projectId: run.project_id })
  const chat = await (chatId ? chats.get(chatId) : chatFor(deps, run))
  if (chat.project_id !== run.project_id) {
    throw new TenutoError(
      'invalid_request',
      "That chat is in another project. Name one of this run's project, or none.",
    )
  }
  return { chat_id: chat.id, task_id: await tasks.send(chat.id, { text, agent }, through('flow', actor)) }
}

/** The chat whose files the run read, if it can still change them. */
async function ownerOfCode({ sql }: Kernel, { details: { source } }: RunRow): Promise<string | undefined> {
  if (source?.kind !== 'chat') return undefined
  const open = await sql`select from chats where id = ${source.chatId} and archived_at is null and access = 'write'`
  return open.length > 0 ? source.chatId : undefined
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
