import { type Chat, type ChatOutcome, type ChatStatus, OUTCOME_NAMES, routeAddresses, shorten } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { streamDownload } from '../connection/api.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { connectToChat, findChat, titleOf } from '../lookup/chat.ts'
import { currentProject, currentProjectIfAny } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { type Destination, deliver } from '../terminal/save.ts'
import { table } from '../terminal/table.ts'
import { ago, count, shortId } from '../terminal/words.ts'
import { findTurn } from './history.ts'

interface ListOptions {
  all?: boolean
  archived?: boolean
  outcome?: ChatOutcome
}

const STATUS: Record<ChatStatus, string> = {
  idle: color.dim('idle'),
  working: color.cyan('working'),
  needs_you: color.yellow('needs you'),
  failed: color.red('failed'),
  archived: color.dim('archived'),
}

export function list(invocation: Invocation, options: ListOptions): Promise<void> {
  return search(invocation, [], options)
}

export async function search(
  invocation: Invocation,
  words: string[],
  { all, archived, outcome }: ListOptions,
): Promise<void> {
  const { api } = await connect(invocation)
  const project = all ? null : await currentProjectIfAny(api, invocation)
  const query = { project_id: project?.id, archived, outcome, refresh: true, search: words.join(' ') || undefined }
  const chats = await everyItem((page) => api.listChats({ ...query, ...page }))
  const projects = project ? [] : await everyItem(api.listProjects)
  report(invocation, { items: chats }, ({ items }) => {
    if (items.length === 0)
      return query.search || archived || outcome ? 'No chat matches.' : 'No chats yet. Try `tenuto chat`.'
    const head = ['ID', 'TITLE', 'STATUS', 'AGENT', 'OUTCOME', 'CHANGES', 'CHECKS', 'USED', project ? '' : 'PROJECT']
    const nameOf = (chat: Chat): string => printableLine(projects.find(({ id }) => id === chat.project_id)?.name ?? '')
    return table(
      items.flatMap((chat) => [
        [...rowOf(chat), nameOf(chat)],
        ...(chat.excerpt ? [['', color.dim(`…${shorten(chat.excerpt, 60)}`)]] : []),
      ]),
      { head, right: [5], elastic: 1 },
    )
  })
}

function rowOf(chat: Chat): string[] {
  const { id, status, agent, outcome, changed_files, updated_at } = chat
  const checks = changed_files > 0 && chat.checks !== 'none' ? chat.checks : ''
  const work = [OUTCOME_NAMES[outcome], `${changed_files || ''}`, checks === 'failed' ? color.red(checks) : checks]
  const state = status === 'working' && chat.waits_until ? color.dim('waiting') : STATUS[status]
  return [shortId(id), titleOf(chat), state, agent ?? '', ...work, ago(updated_at)]
}

export async function rename(invocation: Invocation, typed: string, words: string[]): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  report(invocation, await api.updateChat({ id, title: words.join(' ') }), ({ title }) =>
    success(`Renamed to "${title}"`),
  )
}

export async function archive(
  invocation: Invocation,
  typed: string[],
  { force, outcome }: { force?: boolean; outcome?: ChatOutcome },
): Promise<void> {
  if (typed.length > 0 === Boolean(outcome)) throw new UsageError('Name the chats, or pass --outcome.')
  const { api } = await connect(invocation)
  const project_id = outcome && (await currentProject(api, invocation)).id
  const chats = outcome
    ? await everyItem((page) => api.listChats({ project_id, outcome, ...page }))
    : await Promise.all(typed.map((each) => findChat(api, each)))
  const tell = (chat: Chat): string =>
    success(`Archived "${titleOf(chat)}". \`tenuto chats unarchive ${shortId(chat.id)}\` brings it back.`)
  if (chats[0] && typed.length === 1) return report(invocation, await api.archiveChat({ id: chats[0].id, force }), tell)
  const answers = []
  for (const chat of chats) answers.push(await api.archiveChats({ id: chat.project_id, chat_ids: [chat.id], force }))
  const [archived, refused] = [answers.flatMap((each) => each.archived), answers.flatMap((each) => each.refused)]
  report(invocation, { archived, refused }, (result) => {
    for (const { chat_id, message } of result.refused) warn(`${shortId(chat_id)}: ${message}`)
    return chats.length > 0 ? result.archived.map(tell).join('\n') : 'No chat matches.'
  })
  if (refused.length > 0) process.exitCode = 1
}

export async function unarchive(invocation: Invocation, typed: string): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  report(invocation, await api.unarchiveChat({ id }), (chat) => success(`"${titleOf(chat)}" is back.`))
}

export async function remove(
  invocation: Invocation,
  typed: string,
  options: { force?: boolean; yes?: boolean },
): Promise<void> {
  const { api, chat } = await connectToChat(invocation, typed)
  await requireConsent(invocation, options, `This deletes the chat "${titleOf(chat)}" for good.`)
  await api.deleteChat({ id: chat.id, force: options.force })
  report(invocation, chat, (deleted) => success(`Deleted "${titleOf(deleted)}"`))
}

export async function exportChat(
  invocation: Invocation,
  typed: string | undefined,
  options: Destination & { format?: 'markdown' | 'json' },
): Promise<void> {
  const { endpoint, id } = await connectToChat(invocation, typed)
  const wantsJson = options.output ? /\.json$/i.test(options.output) : invocation.json
  const format = options.format ?? (wantsJson ? 'json' : 'markdown')
  const isOwnJson = format === 'json' && !options.output
  const content = await streamDownload(endpoint(), routeAddresses.exportChat, { id, format })
  await deliver({ json: invocation.json && !isOwnJson }, content, options)
}

export async function stop(invocation: Invocation, typed: string): Promise<void> {
  const { api, chat } = await connectToChat(invocation, typed)
  report(invocation, await api.stopChat({ id: chat.id }), ({ task_ids, ended_command }) => {
    if (task_ids.length > 0) return success(`Stopped ${count(task_ids.length, 'turn')}.`)
    return ended_command ? success('Stopped its check or set-up.') : 'Nothing is running in this chat.'
  })
}

export async function handoff(
  invocation: Invocation,
  typed: string | undefined,
  options: { turn: string },
): Promise<void> {
  const { api, chat } = await connectToChat(invocation, typed)
  const { id } = await findTurn(api, chat.id, options.turn)
  const none = 'No hand-off: the agent had missed nothing, or reads the chat itself.'
  report(invocation, await api.getHandoff({ id }), ({ text }) => text ?? none)
}
