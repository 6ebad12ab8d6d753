import { type MemoryChange, type MemoryPage, type Provenance, TenutoError } from '@tenuto/contracts'
import { applyDecision, type Writing } from '../entries/decisions.ts'
import { readHistory, removeDerived, retractForgotten } from '../entries/forget.ts'
import { findPage, putPage } from '../entries/page-row.ts'
import { type Decided, refuse } from '../entries/write-path.ts'
import { newId, notFound, requireProject } from '../rows.ts'
import { screen } from '../text/screen.ts'

export type PageChange = Extract<MemoryChange, { kind: 'page' }>

/** The write path for pages. `others` are changes to further pages that belong to the same decision. */
export async function proposePage(
  writing: Writing,
  page: MemoryPage,
  provenance: Provenance,
  { reason: given, others = [] }: { reason?: string; others?: PageChange[] } = {},
): Promise<Decided> {
  const { id, project_id, source, title: name } = page
  const flaw = screen([name, page.text, ...page.superseded].join('\n'))
  if (flaw) return refuse(writing, { project_id, provenance, name: `A ${source} page` }, `It holds ${flaw}.`)
  const before = await findPage(writing.sql, id)
  const outcome = before ? 'update' : 'add'
  const usual = page.text ? `It ${before ? 'revises a' : 'is a new'} page of the ${source}.` : 'A page links to it.'
  const reason = given ?? usual
  const changes = [...others, { kind: 'page', id, before, after: page } as const]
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

/** With it go the pages that were merged into it. One that a revert removed still has a history to forget. */
export async function forgetPage(writing: Writing, id: string): Promise<void> {
  const { sql } = writing
  const history = (await readHistory(sql, id)).filter((change) => change.kind === 'page')
  const last = history.findLast((change) => change.id === id)
  const page = (await findPage(sql, id)) ?? last?.after ?? last?.before
  if (!page) throw notFound('page', id)
  if (page.kind === 'note')
    throw new TenutoError('invalid_state', `That is a daily note. Delete memory/${page.title}.md from the workspace.`)
  if (page.source === 'journal' && page.kind !== 'diary')
    throw new TenutoError('invalid_state', 'That page is made from chats, and would be made again. Delete the chat.')
  const merged = await mergedInto(writing, id)
  for (const each of merged) await sql.batch(putPage(sql, each, null))
  for (const each of merged) await removeDerived(writing, each)
  if (page.kind === 'diary') await retractForgotten(writing, [page])
}

/** A page's id, and those of the pages that a decision removed while it wrote that one. */
async function mergedInto({ sql }: Writing, id: string): Promise<Set<string>> {
  const ids = new Set([id])
  for (const each of ids) {
    const merges = await sql<{ from: string }[]>`
      select changes->0->>'id' as from from memory_decisions
      where mentions @> ${[each]}::text[] and changes->-1->>'id' = ${each} and changes->0->>'after' is null
        and changes->0->>'kind' = 'page' and not exists (select from memory_pages where id = changes->0->>'id')`
    for (const { from } of merges) ids.add(from)
  }
  return ids
}
