import type { Comment } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { connectToChat, likeliestChat } from '../lookup/chat.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { indent, shortId } from '../terminal/words.ts'
import { resultOf, watchTurn } from '../turns/watch.ts'
import { commandFor } from './hints.ts'
import { filesNamed } from './selection.ts'

interface InChat {
  chat?: string
}

export async function list(invocation: Invocation, options: InChat): Promise<void> {
  const { api, id } = await connectToChat(invocation, options.chat)
  const items = await everyItem((page) => api.listComments({ id, ...page }))
  report(invocation, { items }, (shown) => shown.items.map(commentLines).join('\n\n') || 'No comments are waiting.')
}

export async function add(
  invocation: Invocation,
  place: string,
  words: string[],
  options: InChat & { old?: boolean },
): Promise<void> {
  const [, name, line] = /^(.+):([1-9]\d{0,8})$/s.exec(place) ?? []
  if (!name) throw new UsageError(`Name the line as FILE:LINE, such as src/app.ts:12, not "${place}".`)
  const { api, chat } = await connectToChat(invocation, options.chat)
  const [file, another] = await filesNamed(api, chat, (await api.getChanges({ id: chat.id })).files, [name])
  if (!file || another) throw new UsageError(`"${name}" is a folder. Name one file.`)
  const side = options.old || file.operation === 'delete' ? 'old' : 'new'
  const comment = await api.addComment({
    id: chat.id,
    path: file.path,
    line: Number(line),
    side,
    text: words.join(' '),
  })
  report(invocation, comment, (shown) => {
    return `${commentLines(shown)}\n${color.dim(`${commandFor(invocation, 'comment send')} sends your comments to the agent.`)}`
  })
}

export async function remove(invocation: Invocation, typed: string, options: InChat): Promise<void> {
  const { api, id } = await connectToChat(invocation, options.chat)
  const comments = await everyItem((page) => api.listComments({ id, ...page }))
  const comment = byPrefix(comments, typed, 'comment', 'tenuto comment')
  await api.deleteComment({ id: comment.id })
  report(invocation, comment, ({ path, line }) => success(`Deleted the comment on ${path}:${line}`))
}

export async function send(
  invocation: Invocation,
  words: string[],
  options: InChat & { agent?: string },
): Promise<void> {
  const connection = await connect(invocation)
  const { id } = await likeliestChat(connection.api, invocation, options.chat)
  const { task_id } = await connection.api.sendComments({
    id,
    text: words.join(' ') || undefined,
    agent: options.agent,
  })
  report(invocation, resultOf(await watchTurn(connection, invocation, { chatId: id, taskId: task_id })), () => '')
}

function commentLines({ id, path, line, side, outdated, quote, text }: Comment): string {
  const remarks = `${side === 'old' ? ' (before)' : ''}${outdated ? color.yellow(' (outdated)') : ''}`
  const place = `${color.bold(`${path}:${line}`)}${remarks}  ${color.dim(shortId(id))}`
  return [place, color.dim(indent(quote, '  │ ')), indent(text)].join('\n')
}
