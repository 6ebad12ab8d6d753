import type { Api } from '@tenuto/client'
import { type Apply, type Discard, hasCode, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { findChat } from '../lookup/chat.ts'
import { currentProject } from '../lookup/project.ts'
import { report, success } from '../terminal/output.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { ago, count, shortId } from '../terminal/words.ts'

interface UndoOptions {
  discard?: boolean
  list?: boolean
  id?: string
  yes?: boolean
}

type Scope = { chat_id: string } | { project_id: string }

export async function undo(invocation: Invocation, typed: string | undefined, options: UndoOptions): Promise<void> {
  const { api } = await connect(invocation)
  const named = typed ?? invocation.chatId
  const scope: Scope =
    named === undefined
      ? { project_id: (await currentProject(api, invocation)).id }
      : { chat_id: (await findChat(api, named)).id }
  const noun = options.discard ? 'discard' : 'apply'
  const items: (Apply | Discard)[] = await (options.discard ? standingDiscards : standingApplies)(api, scope)
  if (options.list)
    return report(invocation, { items }, (shown) => listOf(shown.items) || `There is no ${noun} to undo.`)
  const lister = `tenuto undo --list${options.discard ? ' --discard' : ''}`
  const target = options.id === undefined ? items[0] : byPrefix(items, options.id, noun, lister)
  if (!target) throw new TenutoError('not_found', `There is no ${noun} to undo here.`)
  const undone = await (options.discard
    ? api.restoreDiscard({ id: target.id })
    : undoApply(api, invocation, target.id, options.yes))
  report(invocation, undone, ({ paths, chat_id }) => {
    const what = paths.length === 1 ? paths[0] : count(paths.length, 'file')
    const stay =
      'commits' in undone && undone.commits.length > 0 ? ' Its commits stay, so the undo is yours to commit.' : ''
    return success(`Undid the ${noun} of ${what}. The changes are staged again in the chat ${shortId(chat_id)}.${stay}`)
  })
}

async function undoApply(api: Api, invocation: Invocation, id: string, yes?: boolean): Promise<Apply> {
  try {
    return await api.undoApply({ id, confirm_branch: yes })
  } catch (error) {
    if (!hasCode(error, 'branch_changed') || yes) throw error
    await requireConsent(invocation, {}, error.message, error.code)
    return undoApply(api, invocation, id, true)
  }
}

async function standingApplies(api: Api, scope: Scope): Promise<Apply[]> {
  return (await everyItem((page) => api.listApplies({ ...scope, ...page }))).filter(
    ({ status }) => status === 'applied',
  )
}

async function standingDiscards(api: Api, scope: Scope): Promise<Discard[]> {
  const chats =
    'chat_id' in scope ? [{ id: scope.chat_id }] : await everyItem((page) => api.listChats({ ...scope, ...page }))
  const discards: Discard[] = []
  for (const { id } of chats) discards.push(...(await everyItem((page) => api.listDiscards({ id, ...page }))))
  return discards
    .filter(({ status }) => status === 'discarded')
    .sort((a, b) => b.created_at.localeCompare(a.created_at))
}

function listOf(items: (Apply | Discard)[]): string {
  const rows = items.map((item) => [
    shortId(item.id),
    shortId(item.chat_id),
    `${ago(item.created_at)}${'actor' in item && item.actor ? ` by ${item.actor.name}` : ''}`,
    item.paths.join(', '),
  ])
  return rows.length > 0 ? table(rows, { head: ['ID', 'CHAT', 'WHEN', 'FILES'], elastic: 3 }) : ''
}
