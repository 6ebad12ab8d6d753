import { entityKey, type JournalKind, type MemoryPage } from '@tenuto/contracts'
import { linksOf } from '@tenuto/formats/markdown'
import type { Invocation } from '../action.ts'
import { everyItem } from '../connection/pages.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent, textFrom } from '../terminal/prompts.ts'
import { fields, table } from '../terminal/table.ts'
import { ago, count, dotted, indent, shortId } from '../terminal/words.ts'
import { exactlyOne, inProject } from './find.ts'

export async function journal(
  invocation: Invocation,
  { level, limit }: { level?: JournalKind; limit: number },
): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const pages = await api.listMemoryPages({ project_id, source: 'journal', kind: level, limit })
  report(invocation, pages, ({ items }) => items.map(pageLines).join('\n\n') || 'The journal has nothing here yet.')
}

export async function diary(invocation: Invocation, words: string[]): Promise<void> {
  const text = await textFrom(words, 'the note')
  const { api, project_id } = await inProject(invocation)
  report(invocation, await api.writeDiary({ project_id, text }), ({ id }) => success(`Noted as ${shortId(id)}.`))
}

export async function wiki(
  invocation: Invocation,
  words: string[],
  options: { forget?: boolean; yes?: boolean },
): Promise<void> {
  const title = words.join(' ')
  if (options.forget && !title) throw new UsageError('Name the page to forget.')
  const { api, project_id } = await inProject(invocation)
  const items = await everyItem((page) => api.listMemoryPages({ ...page, project_id, source: 'wiki' }))
  if (!title) return report(invocation, { items }, ({ items }) => contents(items))
  const isTitle = (other: string): boolean => entityKey(other) === entityKey(title)
  const page = exactlyOne(
    items.filter((each) => isTitle(each.title)),
    `page "${title}"`,
    'tenuto memory wiki',
  )
  if (options.forget) {
    await requireConsent(invocation, options, `This deletes the page "${page.title}", and cannot be reverted.`)
    return report(invocation, await api.forgetMemoryPage({ id: page.id }), () => success('Forgotten.'))
  }
  const linked_from = items.filter(({ text }) => linksOf(text).some(isTitle)).map((each) => each.title)
  report(invocation, { ...page, linked_from }, (page) => {
    const more = fields({
      Superseded: page.superseded.join('; '),
      'Linked from': page.linked_from.join(', '),
      Sources: page.source_ids.length > 0 ? `tenuto memory expand ${page.id}` : null,
    })
    return `${pageLines(page)}\n\n${more}`.trimEnd()
  })
}

function contents(pages: MemoryPage[]): string {
  const rows = pages.map(({ title, kind, text, dated_at }) => [title, text ? kind : color.dim('stub'), ago(dated_at)])
  return rows.length > 0 ? table(rows, { head: ['PAGE', 'KIND', 'CHANGED'] }) : 'No pages yet. Dreams write them.'
}

function pageLines({ id, kind, title, text, source_ids }: MemoryPage): string {
  return `${color.bold(title)}  ${color.dim(dotted(kind, count(source_ids.length, 'source'), id))}\n${indent(text || '(empty)')}`
}
