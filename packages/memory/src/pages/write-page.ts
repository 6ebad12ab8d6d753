import { type MemoryPage, type Provenance, TenutoError } from '@tenuto/contracts'
import { applyDecision, type Writing } from '../entries/decisions.ts'
import { removeDerived, retractForgotten } from '../entries/forget.ts'
import { findPage, putPage } from '../entries/page-row.ts'
import { type Decided, refuse } from '../entries/write-path.ts'
import { newId, notFound, requireProject } from '../rows.ts'
import { screen } from '../text/screen.ts'

/** The write path for pages. */
export async function proposePage(writing: Writing, page: MemoryPage, provenance: Provenance): Promise<Decided> {
  const { id, project_id, source, title: name } = page
  const flaw = screen([name, page.text, ...page.superseded].join('\n'))
  if (flaw) return refuse(writing, { project_id, provenance, name: `A ${source} page` }, `It holds ${flaw}.`)
  const before = await findPage(writing.sql, id)
  const outcome = before ? 'update' : 'add'
  const reason = page.text ? `It ${before ? 'revises a' : 'is a new'} page of the ${source}.` : 'A page links to it.'
  const changes = [{ kind: 'page', id, before, after: page } as const]
  const decision = await applyDecision(writing, { project_id, outcome, name, reason, provenance, changes })
  return { id, decision_id: decision.id, outcome, reason }
}

export async function writeDiary(writing: Writing, projectId: string, text: string, by: Provenance): Promise<Decided> {
  await requireProject(writing.sql, projectId)
  const messages = await writing.sql<{ id: string }[]>`
    select id from messages where task_id = ${by.task_id} order by position`
  const note: MemoryPage = {
    id: newId(),
    project_id: projectId,
    source: 'journal',
    kind: 'diary',
    title: `Diary of ${by.agent ?? 'the user'}`,
    text,
    superseded: [],
    source_ids: messages.map(({ id }) => id),
    drawn_from: by.chat_id ? [by.chat_id] : [],
    digest: '',
    dated_at: writing.now.toISOString(),
  }
  return proposePage(writing, note, by)
}

export async function forgetPage(writing: Writing, id: string): Promise<void> {
  const page = await findPage(writing.sql, id)
  if (!page) throw notFound('page', id)
  if (page.source === 'journal' && page.kind !== 'diary')
    throw new TenutoError('invalid_state', 'That page is made from chats, and would be made again. Delete the chat.')
  await writing.sql.batch(putPage(writing.sql, id, null))
  await removeDerived(writing, id)
  if (page.kind === 'diary') await retractForgotten(writing, [page])
}
