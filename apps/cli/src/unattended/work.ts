import type { Api } from '@tenuto/client'
import type { WorkItem, WorkStatus } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { currentProject } from '../lookup/project.ts'
import { report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { fields, table } from '../terminal/table.ts'
import { ago, indent, shortId } from '../terminal/words.ts'

type Change = Omit<Parameters<Api['updateWork']>[0], 'id' | 'item_id'>

export async function list(invocation: Invocation, options: { done?: boolean }): Promise<void> {
  const items = await (await here(invocation)).read(options.done ? 'done' : undefined)
  report(invocation, { items, next_cursor: null }, (shown) => {
    const rows = shown.items.map((item) => [shortId(item.id), statusOf(item), item.added_by, printableLine(item.title)])
    if (rows.length === 0) return 'Nothing is listed. Add to it: tenuto work add "Update the dependencies"'
    return table(rows, { head: ['ID', 'STATUS', 'ADDED BY', 'TITLE'], elastic: 3 })
  })
}

export async function add(invocation: Invocation, words: string[], { detail }: { detail?: string }): Promise<void> {
  const { api, id } = await here(invocation)
  const added = await api.addWork({ id, title: words.join(' '), detail })
  report(invocation, added, (item) => success(`Added ${shortId(item.id)}.`))
}

export async function show(invocation: Invocation, typed: string): Promise<void> {
  report(invocation, (await find(invocation, typed)).item, (item) => {
    const facts = fields({
      Title: item.title,
      Status: statusOf(item),
      Added: `by ${item.added_by}, ${ago(item.created_at)}`,
    })
    return item.detail ? `${facts}\n\n${indent(item.detail)}` : facts
  })
}

export function edit(invocation: Invocation, typed: string, words: string[], { detail }: Change): Promise<void> {
  return change(invocation, typed, { title: words.join(' ') || undefined, detail })
}

export function done(invocation: Invocation, typed: string): Promise<void> {
  return change(invocation, typed, { status: 'done' })
}

export function reopen(invocation: Invocation, typed: string): Promise<void> {
  return change(invocation, typed, { status: 'open' })
}

export async function remove(invocation: Invocation, typed: string): Promise<void> {
  const { api, item } = await find(invocation, typed)
  report(invocation, await api.deleteWork({ id: item.project_id, item_id: item.id }), () => success('Deleted.'))
}

async function change(invocation: Invocation, typed: string, fields: Change): Promise<void> {
  const { api, item } = await find(invocation, typed)
  const changed = await api.updateWork({ ...fields, id: item.project_id, item_id: item.id })
  report(invocation, changed, ({ status }) => success(`Saved. It is ${status}.`))
}

async function here(
  invocation: Invocation,
): Promise<{ api: Api; id: string; read(status?: WorkStatus): Promise<WorkItem[]> }> {
  const { api } = await connect(invocation)
  const { id } = await currentProject(api, invocation)
  return { api, id, read: (status) => everyItem((page) => api.listWork({ ...page, id, status })) }
}

async function find(invocation: Invocation, typed: string): Promise<{ api: Api; item: WorkItem }> {
  const { api, read } = await here(invocation)
  const all = [...(await read()), ...(await read('done'))]
  return { api, item: byPrefix(all, typed, 'item', 'tenuto work list') }
}

function statusOf({ status, chat_id }: WorkItem): string {
  return chat_id ? `${status} in ${shortId(chat_id)}` : status
}
