import type { Api } from '@tenuto/client'
import { type Message, type Subagent, senderOf, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyPage } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { connectToChat } from '../lookup/chat.ts'
import { color, print, report } from '../terminal/output.ts'
import { printable } from '../terminal/printable.ts'
import { type Destination, deliver } from '../terminal/save.ts'
import { table } from '../terminal/table.ts'
import { ago, count, dotted, indent, shortId, usageWords } from '../terminal/words.ts'
import { ReplyView } from '../turns/reply-view.ts'

/** A task of a chat, numbered from 1. */
export interface Turn
  extends Pick<Message, 'actor' | 'agent' | 'origin' | 'state' | 'text' | 'changed_files' | 'created_at'> {
  number: number
  id: string
}

export async function turns(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api, chat } = await connectToChat(invocation, typed)
  report(invocation, { items: await readTurns(api, chat.id) }, ({ items }) => {
    const rows = items.map(({ number, agent, state, changed_files, created_at, text, origin, actor }) => {
      const sender = senderOf(origin) ?? actor?.name
      const message = `${sender ? `From ${sender}: ` : ''}${text.slice(0, 200)}`
      return [`${number}`, agent ?? '', state ?? '', `${changed_files || ''}`, ago(created_at), message]
    })
    const head = ['TURN', 'AGENT', 'STATE', 'FILES', 'SENT', 'MESSAGE']
    return rows.length > 0 ? table(rows, { head, right: [0, 3], elastic: 5 }) : 'This chat has no turns yet.'
  })
}

export async function show(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api, chat } = await connectToChat(invocation, typed)
  const items = await readMessages(api, chat.id)
  if (invocation.json) report(invocation, { ...chat, items }, () => '')
  else printMessages(items)
}

export async function toolCall(invocation: Invocation, id: string): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.getToolCall({ id }), ({ input, diffs, output }) =>
    [input && JSON.stringify(input, null, 2), diffs && JSON.stringify(diffs, null, 2), output]
      .filter(Boolean)
      .join('\n\n'),
  )
}

export function printMessages(messages: Message[]): void {
  for (const message of messages) {
    const sender = senderOf(message.origin) ?? (message.actor && printable(message.actor.name))
    if (message.role !== 'user') new ReplyView({ replay: true }).finish(message)
    else if (sender) print(`\n${color.bold(`From ${sender}:`)}\n${indent(printable(message.text), color.dim('│ '))}`)
    else print(`\n${indent(printable(message.text), color.cyan('› '))}`)
  }
}

export async function readTurns(api: Api, chatId: string): Promise<Turn[]> {
  const messages = await readMessages(api, chatId)
  const replies = new Map(messages.filter(({ role }) => role === 'assistant').map((reply) => [reply.task_id, reply]))
  const asked = messages.filter(({ role, task_id }) => role === 'user' && task_id)
  return asked.map(({ task_id, actor, agent, origin, state, text, created_at }, at) => {
    const changed_files = replies.get(task_id)?.changed_files ?? 0
    return { number: at + 1, id: task_id ?? '', actor, agent, origin, state, text, changed_files, created_at }
  })
}

/** By its number, as `last`, or by the start of its task's id. */
export async function findTurn(api: Api, chatId: string, typed: string): Promise<Turn> {
  const all = await readTurns(api, chatId)
  const lister = `tenuto chats turns ${shortId(chatId)}`
  const isLast = typed.toLowerCase() === 'last'
  if (!isLast && !/^\d{1,5}$/.test(typed)) return byPrefix(all, typed, 'turn', lister)
  const turn = isLast ? all.at(-1) : all[Number(typed) - 1]
  if (!turn)
    throw new TenutoError('not_found', `There is no turn ${typed}; the chat has ${all.length}. See \`${lister}\`.`)
  return turn
}

export async function attachment(invocation: Invocation, id: string, to: Destination): Promise<void> {
  const { api } = await connect(invocation)
  await deliver(invocation, (await api.getAttachment({ id })).stream(), to)
}

async function readMessages(api: Api, id: string): Promise<Message[]> {
  return (await everyPage((page) => api.listMessages({ id, ...page }))).reverse().flat()
}

export async function subagents(invocation: Invocation, typed?: string): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  report(invocation, await api.listSubagents({ id }), ({ items }) =>
    items.length === 0
      ? 'No agent in this chat has delegated.'
      : table(items.map(rowOf), { head: ['AGENT', 'STATE', 'WORK', 'TASK'], elastic: 3 }),
  )
}

function rowOf({ agent, depth, state, needs_you, timed_out, access, changed_files, usage, title }: Subagent): string[] {
  const work = dotted(access === 'write' ? count(changed_files, 'file') : 'read-only', ...usageWords(usage))
  return ['  '.repeat(depth - 1) + agent, needs_you ? 'needs you' : timed_out ? 'timed out' : state, work, title]
}
