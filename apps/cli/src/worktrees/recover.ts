import type { SetAsideWork } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { ago, count, shortId } from '../terminal/words.ts'

interface Options {
  list?: boolean
  drop?: boolean
  yes?: boolean
}

/** It looks in every project, since the database that lost the work may not tell the user where it was. */
export async function recover(invocation: Invocation, typed: string | undefined, options: Options): Promise<void> {
  if (options.list && typed !== undefined) throw new UsageError('Pass --list or an id, not both.')
  if (options.drop && typed === undefined) throw new UsageError('Name the work to drop. --list shows the ids.')
  const { api } = await connect(invocation)
  const projects = await everyItem(api.listProjects)
  const lists = await Promise.all(projects.map(({ id }) => api.listSetAsideWork({ id })))
  const items = lists.flatMap((list) => list.items)
  if (typed === undefined) {
    const nameOf = (work: SetAsideWork): string => projects.find(({ id }) => id === work.project_id)?.name ?? ''
    return report(invocation, { items }, () => describe(items, nameOf))
  }
  const work = byPrefix(items, typed, 'piece of work', 'tenuto recover --list')
  const named = { id: work.project_id, work_id: work.id }
  if (options.drop) {
    await requireConsent(invocation, options, `This deletes the work in ${count(work.paths.length, 'file')} for good.`)
    await api.dropSetAsideWork(named)
    return report(invocation, work, () => success(`Dropped ${shortId(work.id)}`))
  }
  report(invocation, await api.recoverWork(named), ({ id }) =>
    success(`Made a chat of it. \`tenuto diff ${shortId(id)}\` shows its changes.`),
  )
}

function describe(items: SetAsideWork[], nameOf: (work: SetAsideWork) => string): string {
  if (items.length === 0) return 'No work is set aside.'
  const rows = items.map((work) =>
    [shortId(work.id), nameOf(work), work.branch ?? '', ago(work.updated_at), work.paths.join(', ')].map(printableLine),
  )
  const listing = table(rows, { head: ['ID', 'PROJECT', 'BRANCH', 'CHANGED', 'FILES'], elastic: 4 })
  return `${listing}\n\n\`tenuto recover ID\` makes a chat of one.`
}
