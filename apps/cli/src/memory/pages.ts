import type { JournalKind, MemoryPage } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { color, report, success } from '../terminal/output.ts'
import { textFrom } from '../terminal/prompts.ts'
import { count, dotted, indent, shortId } from '../terminal/words.ts'
import { inProject } from './find.ts'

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

export function pageLines({ id, kind, title, text, source_ids }: MemoryPage): string {
  return `${color.bold(title)}  ${color.dim(dotted(kind, count(source_ids.length, 'source'), id))}\n${indent(text || '(empty)')}`
}
